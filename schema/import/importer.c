#include "schema/import/importer.h"

#include "schema/json_write.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_OF_A_CODE = 200, MOST_CHOICES_SHOWN = 20 };

const char *const kind_names[KINDS + 1] = {"sections", "series", "storage", "rating"};
const char *const time_unit_names[TIME_UNITS + 1] = {"s", "min", "h", "d", "serial"};
const char *const import_option_names[IMPORT_OPTIONS + 1] = {IMPORT_OPTION_NAMES("")};

static void write_message(struct buffer *out, size_t line, const char *format, va_list arguments)
{
    char detail[800];
    vsnprintf(detail, sizeof detail, format, arguments);
    if (line)
        buffer_printf(out, "Line %zu: ", line);
    buffer_text(out, detail);
}

static void write_option(struct buffer *out, const struct importer *importer,
                         enum import_option option)
{
    buffer_printf(out, importer->request->as_flags ? " Give --%s" : " Give the parameter \"%s\"",
                  import_option_names[option]);
}

/* Frees the message. */
static json_t *remark(const char *key, struct buffer *message, size_t line, const char *option)
{
    json_t *json = json_pack("{so so* ss*}", key, lenient_string(buffer_string(message)), "line",
                             line ? json_integer((json_int_t)line) : NULL, "option", option);
    buffer_free(message);
    return json;
}

static bool fail(struct importer *importer, json_t *fault)
{
    if (importer->result.status != IMPORT_OK) {
        json_decref(fault);
        return false;
    }
    importer->result.status = fault ? IMPORT_BAD_FILE : IMPORT_NO_MEMORY;
    importer->result.fault = fault;
    return false;
}

bool import_fault(struct importer *importer, size_t line, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    write_message(&message, line, format, arguments);
    va_end(arguments);
    return fail(importer, remark("detail", &message, line, NULL));
}

bool import_ask(struct importer *importer, size_t line, enum import_option option, json_t *choices,
                const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    write_message(&message, line, format, arguments);
    va_end(arguments);
    write_option(&message, importer, option);
    size_t count = json_array_size(choices);
    for (size_t i = 0; i < count && i < MOST_CHOICES_SHOWN; i++)
        buffer_printf(&message, "%s\"%s\"",
                      i == 0           ? (option == IMPORT_AS ? " with " : " as ")
                      : i + 1 == count ? " or "
                                       : ", ",
                      json_string_value(json_array_get(choices, i)));
    buffer_text(&message, count > MOST_CHOICES_SHOWN ? " or another." : ".");
    json_t *fault = remark("detail", &message, line, import_option_names[option]);
    json_object_set_new(fault, "choices", choices);
    return fail(importer, fault);
}

bool import_out_of_memory(struct importer *importer)
{
    return fail(importer, NULL);
}

static void add_warning(struct importer *importer, const char *code, json_t *remarked)
{
    json_int_t count = json_integer_value(json_object_get(importer->warning_counts, code)) + 1;
    json_object_set_new(importer->warning_counts, code, json_integer(count));
    json_t *warning = json_pack("{ss}", "code", code);
    json_object_update_new(warning, remarked);
    if (count == MOST_OF_A_CODE)
        json_object_set_new(warning, "message",
                            json_sprintf("%s Any more warnings of this kind are left out.",
                                         json_string_value(json_object_get(warning, "message"))));
    if (count <= MOST_OF_A_CODE)
        json_array_append(importer->result.warnings, warning);
    json_decref(warning);
}

void import_warn(struct importer *importer, size_t line, const char *code, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    write_message(&message, line, format, arguments);
    va_end(arguments);
    add_warning(importer, code, remark("message", &message, line, NULL));
}

void import_assume(struct importer *importer, const char *code, enum import_option option,
                   const char *advice, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    write_message(&message, 0, format, arguments);
    va_end(arguments);
    write_option(&message, importer, option);
    buffer_printf(&message, " %s.", advice);
    add_warning(importer, code, remark("message", &message, 0, import_option_names[option]));
}

json_t *list_of_words(const char *const *words)
{
    json_t *list = json_array();
    for (; *words; words++)
        json_array_append_new(list, json_string(*words));
    return list;
}

bool import_begin(struct importer *importer, enum kind kind, const struct units *own)
{
    enum kind asked = importer->settings.kind;
    if (asked != KIND_ANY && asked != kind)
        return import_ask(importer, 0, IMPORT_AS, list_of_words(WORDS(kind_names[kind])),
                          "This file cannot be read as \"%s\".", kind_names[asked]);
    importer->units = importer->settings.units ? importer->settings.units : own;
    importer->result.kind = kind_names[kind];
    importer->result.part = json_pack("{ss}", "units", importer->units->name);
    return importer->result.part || import_out_of_memory(importer);
}

json_t *tidy_number(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.13g", value);
    return number_or_null(strtod(text, NULL) + 0.0);
}

void add_pair(json_t *list, double x, double y)
{
    json_array_append_new(list, json_pack("[oo]", tidy_number(x), tidy_number(y)));
}

double pair_at(json_t *list, size_t row, size_t column)
{
    return json_number_value(json_array_get(json_array_get(list, row), column));
}

bool import_verify(struct importer *importer, void (*check)(struct reader *, const struct node *),
                   const char *list, json_t *lines)
{
    struct arena scratch = {0};
    struct units units = *importer->units;
    struct reader reader = {&scratch,     &units, json_array(),
                            json_array(), 0,      importer->request->limits};
    /* Reading fills in defaults, which the result is not to have. */
    struct node root = {.json = json_deep_copy(importer->result.part)};
    if (root.json)
        check(&reader, &root);
    json_t *first = json_array_get(reader.faults, 0);
    const char *pointer = json_string_value(json_object_get(first, "pointer"));
    if (!root.json || scratch.failed) {
        import_out_of_memory(importer);
    } else if (pointer) {
        const char *item = after(pointer, list);
        json_t *line = item && *item ? json_array_get(lines, strtoul(item + 1, NULL, 10)) : NULL;
        import_fault(importer, (size_t)json_integer_value(line), "%s (At %s of the result.)",
                     json_string_value(json_object_get(first, "detail")), pointer);
    }
    json_decref(root.json);
    json_decref(reader.faults);
    json_decref(reader.warnings);
    arena_free(&scratch);
    return importer->result.status == IMPORT_OK;
}

char *lines_next(struct lines *lines)
{
    char *line = lines->rest, *end = strchr(line, '\n');
    if (!end)
        return NULL;
    *end = '\0';
    lines->rest = end + 1;
    lines->number++;
    return line;
}

char *after(const char *text, const char *beginning)
{
    size_t length = strlen(beginning);
    return strncasecmp(text, beginning, length) == 0 ? (char *)text + length : NULL;
}

const char *find_line(const char *text, const char *beginning)
{
    for (; *text; text += strcspn(text, "\n")) {
        text += strspn(text, " \t\n");
        if (after(text, beginning))
            return after(text, beginning);
    }
    return NULL;
}
