#include "schema/read/reader.h"

#include "schema/json_write.h"
#include "schema/suggest.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_FAULTS = 1000, MOST_ROWS = 1000000, LONGEST_TEXT = 1000, DEEPEST = 16 };

const struct measure measure_x = {"the distance along the channel", LENGTH, -1e8, 1e8, false};
const struct measure measure_elevation = {"the elevation", ELEVATION, -1e5, 1e5, false};
const struct measure measure_depth = {"the depth", LENGTH, 0, 1e4, false};
const struct measure measure_discharge = {"the discharge", DISCHARGE, -1e9, 1e9, false};
const struct measure measure_time = {"the time", TIME, -1e10, 1e10, false};

struct node node_key(const struct node *parent, const char *key)
{
    return (struct node){json_object_get(parent->json, key), parent, key, 0};
}

struct node node_item(const struct node *parent, size_t index)
{
    return (struct node){json_array_get(parent->json, index), parent, NULL, index};
}

void node_default(struct node *node, json_t *value)
{
    if (node->json)
        json_decref(value);
    else if (json_object_set_new(node->parent->json, node->key, value) == 0)
        node->json = value;
}

static void write_pointer(struct buffer *out, const struct node *node)
{
    const struct node *path[DEEPEST];
    size_t depth = 0;
    for (; node->parent && depth < DEEPEST; node = node->parent)
        path[depth++] = node;
    while (depth-- > 0) {
        const char *key = path[depth]->key;
        buffer_printf(out, key ? "/" : "/%zu", path[depth]->index);
        for (; key && *key; key++) {
            if (*key == '~' || *key == '/')
                buffer_text(out, *key == '~' ? "~0" : "~1");
            else
                buffer_add(out, key, 1);
        }
    }
}

void reader_fault(struct reader *reader, const struct node *node, const char *format, ...)
{
    if (reader->fault_count++ >= MOST_FAULTS)
        return;
    char detail[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    struct buffer pointer = {0};
    write_pointer(&pointer, node);
    json_array_append_new(reader->faults, json_pack("{ss so}", "pointer", buffer_string(&pointer),
                                                    "detail", lenient_string(detail)));
    buffer_free(&pointer);
}

void reader_warn(struct reader *reader, const struct node *node, const char *code,
                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *detail = json_vsprintf(format, arguments);
    va_end(arguments);
    struct buffer pointer = {0};
    write_pointer(&pointer, node);
    json_array_append_new(reader->warnings,
                          json_pack("{ss ss++}", "code", code, "message", buffer_string(&pointer),
                                    ": ", json_string_value(detail)));
    buffer_free(&pointer);
    json_decref(detail);
}

double reader_shown(const struct reader *reader, enum quantity quantity, double value)
{
    return from_si(reader->units, quantity, value);
}

static const char *kind_of(json_t *json)
{
    static const char *const kinds[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list",  [JSON_STRING] = "text in quotes",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null"};
    return kinds[json_typeof(json)];
}

static bool expect(struct reader *reader, const struct node *node, bool fits, const char *meaning,
                   const char *form)
{
    if (!node->json)
        reader_fault(reader, node, "\"%s\" is missing. Give %s, as %s.", node->key, meaning, form);
    else if (!fits)
        reader_fault(reader, node, "This is %s. Give %s, as %s.", kind_of(node->json), meaning,
                     form);
    return fits;
}

bool read_object(struct reader *reader, const struct node *node, const char *meaning)
{
    return expect(reader, node, json_is_object(node->json), meaning, "an object");
}

static void refuse_word(struct reader *reader, const struct node *node, const char *verdict,
                        const char *word, const char *const *known)
{
    struct buffer advice = {0};
    if (reader->fault_count < MOST_FAULTS)
        suggest_word(&advice, word, known);
    reader_fault(reader, node, "\"%.60s\" %s. %s", word, verdict, buffer_string(&advice));
    buffer_free(&advice);
}

void read_keys(struct reader *reader, const struct node *node, const char *const *known)
{
    const char *key;
    json_t *value;
    json_object_foreach (node->json, key, value) {
        struct node member = {value, node, key, 0};
        if (word_index(key, known) < 0)
            refuse_word(reader, &member, "is an unknown key here", key, known);
    }
}

size_t read_array(struct reader *reader, const struct node *node, const char *meaning, size_t least,
                  size_t most)
{
    if (!expect(reader, node, json_is_array(node->json), meaning, "a list"))
        return 0;
    size_t count = json_array_size(node->json);
    if (count >= least && count <= most)
        return count;
    reader_fault(reader, node, "The list has %zu. Give %s: at %s %zu.", count, meaning,
                 count < least ? "least" : "most", count < least ? least : most);
    return 0;
}

double read_number(struct reader *reader, const struct node *node, const struct measure *measure)
{
    const char *symbol = reader->units->of[measure->quantity].symbol;
    if (!json_is_number(node->json)) {
        char form[32];
        snprintf(form, sizeof form, "a number%s%s", *symbol ? " in " : "", symbol);
        expect(reader, node, false, measure->meaning, form);
        return NAN;
    }
    double given = json_number_value(node->json);
    double value = to_si(reader->units, measure->quantity, given);
    bool low = measure->above_least ? value <= measure->least : value < measure->least;
    if (!low && value <= measure->most)
        return value;
    reader_fault(reader, node, "%.10g is out of range. Give %s, which must be %s %.6g%s%s.", given,
                 measure->meaning,
                 !low                   ? "at most"
                 : measure->above_least ? "above"
                                        : "at least",
                 reader_shown(reader, measure->quantity, low ? measure->least : measure->most),
                 *symbol ? " " : "", symbol);
    return NAN;
}

size_t read_count(struct reader *reader, const struct node *node, const char *meaning, size_t least,
                  size_t most)
{
    struct measure measure = {meaning, PLAIN, (double)least, (double)most, false};
    double value = read_number(reader, node, &measure);
    if (value == floor(value))
        return (size_t)value;
    if (!isnan(value))
        reader_fault(reader, node, "%.10g has a fraction. Give %s, as a whole number.", value,
                     meaning);
    return 0;
}

const char *read_text(struct reader *reader, const struct node *node, const char *meaning)
{
    if (!expect(reader, node, json_is_string(node->json), meaning, "text in quotes"))
        return NULL;
    const char *text = json_string_value(node->json);
    size_t characters = 0;
    for (const char *byte = text; *byte; byte++)
        characters += (*byte & 0xc0) != 0x80;
    if (characters <= LONGEST_TEXT)
        return arena_text(reader->arena, text);
    reader_fault(reader, node, "This is too long. Give %s in at most %d characters.", meaning,
                 LONGEST_TEXT);
    return NULL;
}

bool read_flag_or(struct reader *reader, const struct node *object, const char *key, bool fallback)
{
    struct node node = node_key(object, key);
    node_default(&node, json_boolean(fallback));
    return expect(reader, &node, json_is_boolean(node.json), "yes or no", "true or false") &&
           json_is_true(node.json);
}

int read_choice(struct reader *reader, const struct node *node, const char *const *choices)
{
    const char *word = json_string_value(node->json);
    int index = word ? word_index(word, choices) : -1;
    if (!node->json)
        refuse_word(reader, node, "is missing", node->key, choices);
    else if (!word)
        refuse_word(reader, node, "must be a word in quotes", node->key, choices);
    else if (index < 0)
        refuse_word(reader, node, "is not known", word, choices);
    return index;
}

static void read_row(struct reader *reader, const struct node *row, struct table_form form,
                     double *x, double *y)
{
    *x = *y = NAN;
    if (json_array_size(row->json) != 2) {
        reader_fault(reader, row, "Give this row as a list of two numbers: %s, then %s.",
                     form.first->meaning, form.second->meaning);
        return;
    }
    struct node first = node_item(row, 0), second = node_item(row, 1);
    *x = read_number(reader, &first, form.first);
    *y = read_number(reader, &second, form.second);
    if (row->index > 0 && !form.any_order && *x <= x[-1])
        reader_fault(reader, &first,
                     "%.10g follows %.10g. Order the rows so that %s rises from each to the next.",
                     json_number_value(first.json),
                     reader_shown(reader, form.first->quantity, x[-1]), form.first->meaning);
}

struct series read_table(struct reader *reader, const struct node *node, struct table_form form)
{
    char meaning[200];
    snprintf(meaning, sizeof meaning, "rows of [%s, %s]", form.first->meaning,
             form.second->meaning);
    size_t faults = reader->fault_count;
    size_t count = read_array(reader, node, meaning, form.least_rows, MOST_ROWS);
    double *values = ARENA_NEW(reader->arena, double, 2 * count);
    for (size_t i = 0; values && i < count; i++) {
        struct node row = node_item(node, i);
        read_row(reader, &row, form, values + i, values + count + i);
    }
    if (!values || reader->fault_count > faults)
        return (struct series){0};
    return (struct series){count, values, values + count};
}

struct series read_curve(struct reader *reader, const struct node *node,
                         const struct measure *measure)
{
    static const struct measure level = {"the level", ELEVATION, -1e5, 1e5, false};
    size_t faults = reader->fault_count;
    struct series table = read_table(reader, node, (struct table_form){&level, measure, 2, false});
    for (size_t i = 1; i < table.count; i++) {
        struct node row = node_item(node, i), value = node_item(&row, 1);
        if (table.y[i] < table.y[i - 1] || (i + 1 == table.count && table.y[i] == table.y[i - 1]))
            reader_fault(reader, &value,
                         "%.10g follows %.10g, but %s must rise with the level. Check "
                         "this row, and that the level comes first.",
                         json_number_value(value.json),
                         reader_shown(reader, measure->quantity, table.y[i - 1]), measure->meaning);
    }
    return reader->fault_count == faults ? table : (struct series){0};
}

struct series read_series(struct reader *reader, const struct node *node,
                          const struct measure *along, const struct measure *value)
{
    if (json_is_array(node->json))
        return read_table(reader, node, (struct table_form){along, value, 1, false});
    if (!expect(reader, node, json_is_number(node->json), value->meaning,
                along->quantity == TIME ? "a number or rows of [seconds, value]"
                                        : "a number or rows of [distance, value]"))
        return (struct series){0};
    double *row = ARENA_NEW(reader->arena, double, 2), number = read_number(reader, node, value);
    if (!row || isnan(number))
        return (struct series){0};
    row[1] = number;
    return (struct series){1, row, row + 1};
}

double read_key(struct reader *reader, const struct node *object, const char *key,
                const struct measure *measure)
{
    struct node node = node_key(object, key);
    return read_number(reader, &node, measure);
}

double read_key_or(struct reader *reader, const struct node *object, const char *key,
                   const struct measure *measure, double fallback)
{
    struct node node = node_key(object, key);
    node_default(&node, number_or_null(fallback));
    /* A default that is NAN comes from a value that has had its own fault. */
    return isnan(fallback) && json_is_null(node.json) ? NAN : read_number(reader, &node, measure);
}

double read_key_or_si(struct reader *reader, const struct node *object, const char *key,
                      const struct measure *measure, double fallback)
{
    return read_key_or(reader, object, key, measure,
                       reader_shown(reader, measure->quantity, fallback));
}

double read_key_if(struct reader *reader, const struct node *object, const char *key,
                   const struct measure *measure)
{
    return json_object_get(object->json, key) ? read_key(reader, object, key, measure) : NAN;
}

const char *read_own_name(struct reader *reader, const struct node *object, const char *meaning,
                          json_t *names)
{
    struct node node = node_key(object, "name");
    const char *name = read_text(reader, &node, meaning);
    if (name && (!*name || json_object_get(names, name)))
        reader_fault(reader, &node, "This name is %s. Give each a name of its own.",
                     *name ? "already taken" : "empty");
    if (name)
        json_object_set_new(names, name, json_true());
    return name;
}

bool read_not_both(struct reader *reader, const struct node *object, const char *first,
                   const char *second)
{
    struct node node = node_key(object, second);
    if (!node.json || !json_object_get(object->json, first))
        return true;
    reader_fault(reader, &node, "Give either \"%s\" or \"%s\", not both.", first, second);
    return false;
}
