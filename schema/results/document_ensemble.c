/* An ensemble: its percentiles, its bands, and a row for each member. As a table it is those rows.
 */
#include "schema/results/document_type.h"

#include "schema/results/summary.h"
#include "schema/study/member.h"
#include "schema/study/statistics.h"
#include "solver/base/numeric.h"

#include <string.h>

static const struct column first_columns[] = {
    {"member", PLAIN}, {"status", PLAIN}, {"error", PLAIN}, {"warnings", PLAIN}};

static json_t *places_of(const struct document *document, size_t kind)
{
    return json_object_get(document->held, place_kinds[kind].key);
}

static size_t place_count(const struct document *document)
{
    return json_array_size(places_of(document, GAUGES)) +
           json_array_size(places_of(document, STRUCTURES));
}

static void add_column(struct document *document, struct buffer *list, const char *name,
                       struct column column)
{
    struct buffer key = {0};
    buffer_printf(&key, "%s%s%s", name, *name ? " " : "", column.key);
    column.key = arena_text(&document->arena, buffer_string(&key));
    buffer_add(list, &column, sizeof column);
    list->failed |= key.failed;
    buffer_free(&key);
}

/* A structure's columns are marked, since a gauge may have the same name. */
static void name_columns(struct document *document)
{
    struct buffer list = {0};
    json_t *item;
    size_t index;
    buffer_add(&list, first_columns, sizeof first_columns);
    json_array_foreach (json_object_get(document->held, "inputs"), index, item)
        add_column(document, &list, "",
                   (struct column){json_string_value(json_object_get(item, "path")), PLAIN});
    for (const struct place_kind *kind = place_kinds; kind < place_kinds + PLACE_KINDS; kind++) {
        json_array_foreach (json_object_get(document->held, kind->key), index, item) {
            struct buffer name = {0};
            buffer_printf(&name, "%s%s", json_string_value(json_object_get(item, "name")),
                          kind == place_kinds ? "" : " (structure)");
            for (size_t k = 0; k < kind->measure_count; k++)
                add_column(document, &list, buffer_string(&name), kind->measures[k].column);
            buffer_free(&name);
        }
    }
    struct column *columns = arena_alloc(&document->arena, list.size, 1);
    document->failed |= list.failed || document->arena.failed;
    if (!document->failed) {
        document->table.columns = memcpy(columns, list.data, list.size);
        document->table.column_count = list.size / sizeof *columns;
    }
    buffer_free(&list);
}

static enum document_status plan(struct document *document)
{
    size_t members = (size_t)json_integer_value(json_object_get(document->layout, "members"));
    document->held = document_json(document, CHUNK_ENSEMBLE, 0);
    document->first =
        (size_t)json_integer_value(json_object_get(document->layout, "runs")) - members;
    document->count = members < document->query.max_rows ? members : document->query.max_rows;
    document->parts = document->count;
    if (document->query.format == FORMAT_JSON)
        document->parts += place_count(document) + 3;
    else
        name_columns(document);
    return DOCUMENT_OK;
}

static void write_head(struct document *document, struct buffer *out)
{
    const char *key;
    json_t *value;
    document_heading(document, out);
    json_object_foreach (document->held, key, value) {
        if (strcmp(key, "time") != 0 && strcmp(key, "x") != 0) {
            buffer_printf(out, ",\"%s\":", key);
            write_json(out, value, document->query.digits);
        }
    }
    buffer_text(out, ",\"hydrographs\":{\"time\":");
    write_json(out, json_object_get(document->held, "time"), document->fine_digits);
    buffer_text(out, ",\"gauges\":[");
}

static void write_band(struct document *document, struct buffer *out, const char *key, size_t index,
                       const char *along)
{
    size_t length = json_array_size(json_object_get(document->held, along));
    const double *band = document_numbers(document, (struct chunk_key){CHUNK_BAND, 0, index},
                                          BAND_PERCENTILES * length);
    buffer_printf(out, ",\"%s\":", key);
    for (size_t k = 0; band && k < BAND_PERCENTILES; k++) {
        buffer_printf(out, "%s\"%s\":[", k ? "]," : "{", percentile_names[1 + k]);
        write_numbers(out, band + k * length, length, 1, document->query.digits);
    }
    buffer_text(out, "]}");
}

static void write_place(struct document *document, size_t place, struct buffer *out)
{
    size_t gauges = json_array_size(places_of(document, GAUGES));
    size_t kind = place < gauges ? GAUGES : STRUCTURES,
           index = place < gauges ? place : place - gauges;
    buffer_text(out, index ? ",{\"name\":" : "{\"name\":");
    write_json(out, json_object_get(json_array_get(places_of(document, kind), index), "name"),
               DEFAULT_DIGITS);
    for (size_t k = 0; k < 2; k++)
        write_band(document, out, place_kinds[kind].hydrographs[k], 2 * place + k, "time");
    buffer_text(out, "}");
}

static void write_envelope(struct document *document, struct buffer *out)
{
    buffer_text(out, "]},\"envelope\":{\"x\":");
    write_json(out, json_object_get(document->held, "x"), document->fine_digits);
    for (size_t k = 0; k < ENVELOPE_BANDS; k++)
        write_band(document, out, envelope_columns[envelope_bands[k]].key,
                   2 * place_count(document) + k, "x");
    buffer_text(out, "},\"rows\":[");
}

/* With its warnings as codes: their messages would be most of the document. */
static json_t *read_row(struct document *document, size_t member)
{
    json_t *row = document_json(document, CHUNK_ROW, document->first + member),
           *codes = json_array(), *warning;
    size_t index;
    json_array_foreach (json_object_get(row, "warnings"), index, warning)
        json_array_append(codes, json_object_get(warning, "code"));
    json_object_set_new(row, "warnings", codes);
    return row;
}

/* The parts are the head, each place's bands, the envelope's, each row, and the end. */
static void write_ensemble(struct document *document, size_t part, struct buffer *out)
{
    size_t places = place_count(document);
    if (part == 0) {
        write_head(document, out);
    } else if (part <= places) {
        write_place(document, part - 1, out);
    } else if (part == places + 1) {
        write_envelope(document, out);
    } else if (part + 1 < document->parts) {
        json_t *row = read_row(document, part - places - 2);
        buffer_text(out, part > places + 2 ? "," : "");
        write_json(out, row, document->query.digits);
        json_decref(row);
    } else {
        buffer_text(out, "]}");
    }
    if (part == json_array_size(places_of(document, GAUGES)))
        buffer_text(out, "],\"structures\":[");
}

static void write_rows(struct document *document, size_t member, struct buffer *out)
{
    json_t *row = read_row(document, member), *item;
    struct buffer codes = {0};
    size_t index;
    table_number(&document->table, out, (double)member + 1, DEFAULT_DIGITS);
    document_cell(document, out, json_object_get(row, "status"));
    document_cell(document, out, json_object_get(json_object_get(row, "error"), "message"));
    json_array_foreach (json_object_get(row, "warnings"), index, item)
        buffer_printf(&codes, "%s%s", index ? " " : "", json_string_value(item));
    table_text(&document->table, out, buffer_string(&codes));
    json_array_foreach (json_object_get(row, "values"), index, item)
        document_cell(document, out, item);
    for (size_t kind = 0; kind < PLACE_KINDS; kind++) {
        json_t *places = json_object_get(row, place_kinds[kind].key);
        for (size_t i = 0; i < json_array_size(places_of(document, kind)); i++)
            for (size_t k = 0; k < place_kinds[kind].measure_count; k++)
                document_cell(document, out,
                              json_object_get(json_array_get(places, i),
                                              place_kinds[kind].measures[k].column.key));
    }
    buffer_free(&codes);
    json_decref(row);
}

const struct document_type document_ensemble = {true, first_columns,  COUNT_OF(first_columns),
                                                plan, write_ensemble, write_rows};
