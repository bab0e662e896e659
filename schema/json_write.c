#include "schema/json_write.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER_ROOM = 32, QUICK_DIGITS = 14 };

static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* size times 10^power, for powers from -22 to 44. */
static double scaled(double size, int power)
{
    if (power < 0)
        return size / powers_of_ten[-power];
    return power > 22 ? size * 1e22 * powers_of_ten[power - 22] : size * powers_of_ten[power];
}

static char *place_point(char *to, const char *figures, int count, int exponent)
{
    int whole = exponent < -4 ? 1 : exponent + 1;
    if (whole <= 0) {
        memcpy(to, "0.0000", 6);
        to += 2 - whole;
    }
    for (int i = 0; i < count || i < whole; i++) {
        if (i == whole && i > 0)
            *to++ = '.';
        *to++ = (char)(i < count ? figures[i] : '0');
    }
    if (exponent < -4) {
        const char tail[] = {'e', '-', (char)('0' + -exponent / 10), (char)('0' + -exponent % 10)};
        memcpy(to, tail, sizeof tail);
        to += sizeof tail;
    }
    return to;
}

/* Rounds to an integer of `digits` figures and writes that. Sizes run from 1e-25 to 1e15. */
static char *format_quickly(char *to, double size, int digits)
{
    int binary;
    frexp(size, &binary);
    int exponent = (int)((binary - 1) * 0.30102999566398 + 100) - 100; /* right, or one short */
    double rounded = scaled(size, digits - 1 - exponent) + 0.5;
    while (rounded >= powers_of_ten[digits])
        rounded = scaled(size, digits - 1 - ++exponent) + 0.5;
    uint64_t integer = (uint64_t)rounded;
    char figures[QUICK_DIGITS] = {0};
    for (int i = digits; i-- > 0; integer /= 10)
        figures[i] = (char)('0' + integer % 10);
    while (digits > 1 && figures[digits - 1] == '0')
        digits--;
    return place_point(to, figures, digits, exponent);
}

static char *format_number(char *to, double value, int digits)
{
    double size = fabs(value);
    if (size == 0) {
        *to = '0';
        return to + 1;
    }
    if (!isfinite(value))
        return to + snprintf(to, NUMBER_ROOM, "null");
    if (digits <= QUICK_DIGITS && size > 1e-25 && size < 1e15) {
        *to = '-';
        return format_quickly(to + (value < 0), size, digits);
    }
    int length = snprintf(to, NUMBER_ROOM, "%.*g", digits == EXACT_DIGITS ? 15 : digits, value);
    if (digits == EXACT_DIGITS && strtod(to, NULL) != value)
        length = snprintf(to, NUMBER_ROOM, "%.17g", value);
    return to + length;
}

void write_number(struct buffer *out, double value, int digits)
{
    write_numbers(out, &value, 1, 1, digits);
}

void write_numbers(struct buffer *out, const double *values, size_t count, size_t stride,
                   int digits)
{
    char *to = buffer_reserve(out, count * NUMBER_ROOM);
    if (!to)
        return;
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            *to++ = ',';
        to = format_number(to, values[i * stride], digits);
    }
    out->size = (size_t)(to - out->data);
}

void write_string(struct buffer *out, const char *text)
{
    buffer_text(out, "\"");
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        buffer_add(out, text, plain);
        text += plain;
        if (*text)
            buffer_printf(out, *text < ' ' ? "\\u%04x" : "\\%c", *text), text++;
    }
    buffer_text(out, "\"");
}

struct style {
    int digits;
    bool spaced;
    int depth; /* of indenting; negative for none */
};

static bool is_nested(json_t *value)
{
    const char *key;
    size_t index;
    json_t *item;
    json_object_foreach (value, key, item)
        if (json_is_object(item) || json_is_array(item))
            return true;
    json_array_foreach (value, index, item)
        if (json_is_object(item) || (json_is_array(item) && json_array_size(value) > 5))
            return true;
    return false;
}

static void separate(struct buffer *out, bool first, struct style style)
{
    buffer_text(out, first ? "" : ",");
    if (style.depth >= 0)
        buffer_printf(out, "\n%*s", 2 * style.depth, "");
    else if (style.spaced && !first)
        buffer_text(out, " ");
}

static void write_value(struct buffer *out, json_t *value, struct style style);

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the JSON, which its parser bounds */
static void write_members(struct buffer *out, json_t *value, struct style style)
{
    struct style inner = style;
    inner.depth = style.depth >= 0 && is_nested(value) ? style.depth + 1 : -1;
    const char *key;
    size_t index = 0;
    json_t *item;
    json_object_foreach (value, key, item) {
        separate(out, index++ == 0, inner);
        write_string(out, key);
        buffer_text(out, style.spaced ? ": " : ":");
        write_value(out, item, inner);
    }
    json_array_foreach (value, index, item) {
        separate(out, index == 0, inner);
        write_value(out, item, inner);
    }
    if (inner.depth >= 0)
        separate(out, true, style);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void write_value(struct buffer *out, json_t *value, struct style style)
{
    if (json_is_object(value) || json_is_array(value)) {
        buffer_text(out, json_is_object(value) ? "{" : "[");
        write_members(out, value, style);
        buffer_text(out, json_is_object(value) ? "}" : "]");
    } else if (json_is_string(value)) {
        write_string(out, json_string_value(value));
    } else if (json_is_integer(value)) {
        buffer_printf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    } else if (json_is_real(value)) {
        write_number(out, json_real_value(value), style.digits);
    } else {
        buffer_text(out, json_is_true(value) ? "true" : json_is_false(value) ? "false" : "null");
    }
}

void write_json(struct buffer *out, json_t *value, int digits)
{
    write_value(out, value, (struct style){digits, false, -1});
}

void write_json_indented(struct buffer *out, json_t *value)
{
    write_value(out, value, (struct style){EXACT_DIGITS, true, 0});
}

json_t *number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *lenient_string(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    struct buffer ascii = {0};
    for (; *text; text++)
        buffer_add(&ascii, (unsigned char)*text < 128 ? text : "?", 1);
    string = json_string(buffer_string(&ascii));
    buffer_free(&ascii);
    return string;
}
