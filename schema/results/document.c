#include "schema/results/document_type.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct document_query document_whole(void)
{
    return (struct document_query){FORMAT_JSON, DEFAULT_DIGITS, NAN, NULL, -INFINITY, INFINITY,
                                   0,           SIZE_MAX,       true};
}

static const struct buffer *fetch(struct document *document, struct chunk_key key)
{
    bool of_plains = key.kind == CHUNK_PLAIN_SAMPLES || key.kind == CHUNK_PLAIN_ENVELOPE;
    struct cached_chunk *slot =
        &document->cache[key.kind == CHUNK_POINTS ? 0 : 1 + 2 * key.series + of_plains];
    if (slot->key.kind != key.kind || slot->key.index != key.index) {
        slot->key = key;
        if (document->source.get(document->source.context, key, &slot->data) != CHUNK_FOUND)
            document->failed = true;
    }
    return document->failed ? NULL : &slot->data;
}

const double *document_numbers(struct document *document, struct chunk_key key, size_t count)
{
    const struct buffer *chunk = fetch(document, key);
    document->failed |= !chunk || chunk->size < count * sizeof(double);
    return document->failed ? NULL : (const double *)chunk->data;
}

const double *document_points(struct document *document, size_t *count)
{
    static const double none = 0;
    bool begun = document->profile_count > 0 || document->sample_count > 0;
    const struct buffer *chunk =
        begun ? fetch(document, (struct chunk_key){.kind = CHUNK_POINTS}) : NULL;
    *count = chunk ? chunk->size / (2 * sizeof(double)) : 0;
    return chunk ? (const double *)chunk->data : &none;
}

json_t *document_json(struct document *document, enum chunk_kind kind, size_t index)
{
    json_t *json = chunk_get_json(document->source, (struct chunk_key){kind, 0, index});
    document->failed |= !json;
    return json;
}

bool document_has_plains(const struct document *document)
{
    return json_is_true(json_object_get(document->layout, "plains"));
}

void document_add_columns(struct document *document, const struct column *columns, size_t count)
{
    struct table *table = &document->table;
    struct column *all = ARENA_NEW(&document->arena, struct column, table->column_count + count);
    document->failed |= !all;
    if (!all)
        return;
    memcpy(all, table->columns, table->column_count * sizeof *all);
    memcpy(all + table->column_count, columns, count * sizeof *all);
    table->columns = all;
    table->column_count += count;
}

static bool read_extent(struct document *document)
{
    struct buffer chunk = {0};
    double extent[EXTENT_FIELDS] = {0};
    enum chunk_found found = document->source.get(document->source.context,
                                                  (struct chunk_key){.kind = CHUNK_EXTENT}, &chunk);
    if (found == CHUNK_FOUND && chunk.size >= sizeof extent)
        memcpy(extent, chunk.data, sizeof extent);
    buffer_free(&chunk);
    document->profile_count = (size_t)extent[0];
    document->sample_count = (size_t)extent[1];
    document->complete = extent[2] == 1;
    return found != CHUNK_UNREADABLE;
}

enum document_status document_open(struct document **opened, const struct document_type *type,
                                   struct chunk_source source, const struct document_query *query)
{
    struct document *document = *opened = malloc(sizeof *document);
    if (!document)
        return DOCUMENT_UNREADABLE;
    *document = (struct document){type, source, *query,
                                  .fine_digits = query->digits > DEFAULT_DIGITS ? query->digits
                                                                                : DEFAULT_DIGITS,
                                  .table = {query->format, type->columns, type->column_count, 0}};
    document->layout = document_json(document, CHUNK_LAYOUT, 0);
    document->units = units_named(json_string_value(json_object_get(document->layout, "units")));
    size_t slots = 3 + 2 * (json_array_size(json_object_get(document->layout, "gauges")) +
                            json_array_size(json_object_get(document->layout, "structures")));
    document->cache = calloc(slots, sizeof *document->cache);
    if (!document->units || !document->cache || !read_extent(document))
        return DOCUMENT_UNREADABLE;
    document->cache_count = slots;
    if (type == &document_ensemble &&
        !json_integer_value(json_object_get(document->layout, "members")))
        return DOCUMENT_NO_ENSEMBLE;
    if (type->needs_success && !(document->complete && query->succeeded))
        return DOCUMENT_UNFINISHED;
    enum document_status status = type->plan(document);
    if (query->format != FORMAT_JSON)
        document->parts += 2; /* the table's beginning and end */
    return document->failed ? DOCUMENT_UNREADABLE : status;
}

enum document_status document_write(struct document *document, struct buffer *out, size_t enough)
{
    while (out->size < enough && !document_is_written(document)) {
        size_t part = document->next_part++;
        if (document->query.format == FORMAT_JSON)
            document->type->write_json(document, part, out);
        else if (part == 0)
            table_begin(&document->table, out, document->units);
        else if (document_is_written(document))
            table_end(&document->table, out);
        else
            document->type->write_rows(document, part - 1, out);
        if (document->failed || out->failed)
            return DOCUMENT_UNREADABLE;
    }
    return DOCUMENT_OK;
}

bool document_is_written(const struct document *document)
{
    return document->next_part == document->parts;
}

void document_close(struct document *document)
{
    if (!document)
        return;
    for (size_t i = 0; i < document->cache_count; i++)
        buffer_free(&document->cache[i].data);
    free(document->cache);
    free(document->chosen);
    json_decref(document->layout);
    json_decref(document->held);
    arena_free(&document->arena);
    free(document);
}

void document_heading(const struct document *document, struct buffer *out)
{
    json_t *units = units_json(document->units);
    buffer_text(out, "{\"units\":");
    write_json(out, units, DEFAULT_DIGITS);
    buffer_printf(out, ",\"complete\":%s", document->complete ? "true" : "false");
    json_decref(units);
}

void document_array(struct buffer *out, const char *key, const double *values, size_t count,
                    int digits)
{
    buffer_printf(out, ",\"%s\":[", key);
    write_numbers(out, values, count, 1, digits);
    buffer_text(out, "]");
}

void document_cell(struct document *document, struct buffer *out, json_t *value)
{
    if (json_is_number(value))
        table_number(&document->table, out, json_number_value(value), document->query.digits);
    else
        table_text(&document->table, out, json_string_value(value));
}
