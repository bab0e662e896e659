/* The greatest values along the channel. */
#include "schema/results/document_type.h"

#include "schema/results/plains.h"
#include "schema/results/summary.h"

/* The columns before any of the plains. */
static size_t own_columns(const struct document *document)
{
    return envelope_column_count(
        json_is_true(json_object_get(document->layout, "incremental_rise")));
}

static bool is_hazard(const struct document *document, size_t column)
{
    size_t own = own_columns(document);
    return column < own ? column == HAZARD_COLUMN : plain_peak_is_hazard(column - own);
}

static enum document_status plan(struct document *document)
{
    size_t points, *columns = &document->table.column_count;
    document_points(document, &points);
    *columns = own_columns(document);
    if (document_has_plains(document))
        document_add_columns(document, plain_peak_columns, PLAIN_PEAKS);
    document->parts =
        document->query.format == FORMAT_JSON ? *columns : parts_for(points, PART_ROWS);
    return DOCUMENT_OK;
}

static const double *column_values(struct document *document, size_t column, size_t *points)
{
    const double *values = document_points(document, points);
    if (column < 2)
        return values + column * *points;
    bool of_plains = column >= own_columns(document);
    size_t index = column - (of_plains ? own_columns(document) : 2);
    values = document_numbers(
        document, (struct chunk_key){.kind = of_plains ? CHUNK_PLAIN_ENVELOPE : CHUNK_ENVELOPE},
        (index + 1) * *points);
    return values ? values + index * *points : NULL;
}

static int digits_of(const struct document *document, size_t column)
{
    return column == 0 ? document->fine_digits : document->query.digits;
}

static void write_hazards(const char *key, const double *values, size_t points, struct buffer *out)
{
    buffer_printf(out, ",\"%s\":[", key);
    for (size_t i = 0; i < points; i++) {
        buffer_text(out, i ? "," : "");
        if (hazard_name(values[i]))
            write_string(out, hazard_name(values[i]));
        else
            buffer_text(out, "null");
    }
    buffer_text(out, "]");
}

static void write_envelope(struct document *document, size_t column, struct buffer *out)
{
    size_t points;
    const double *values = column_values(document, column, &points);
    if (!values)
        return;
    if (column == 0)
        document_heading(document, out);
    const char *key = document->table.columns[column].key;
    if (is_hazard(document, column))
        write_hazards(key, values, points, out);
    else
        document_array(out, key, values, points, digits_of(document, column));
    buffer_text(out, column + 1 == document->parts ? "}" : "");
}

static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    struct table *table = &document->table;
    size_t points = 0, columns = table->column_count;
    const double *values[ENVELOPE_COLUMNS + PLAIN_PEAKS];
    bool hazards[ENVELOPE_COLUMNS + PLAIN_PEAKS];
    for (size_t column = 0; column < columns; column++) {
        hazards[column] = is_hazard(document, column);
        if (!(values[column] = column_values(document, column, &points)))
            return;
    }
    for (size_t i = part * PART_ROWS; i < points && i < (part + 1) * PART_ROWS; i++) {
        for (size_t column = 0; column < columns; column++) {
            if (hazards[column])
                table_text(table, out, hazard_name(values[column][i]));
            else
                table_number(table, out, values[column][i], digits_of(document, column));
        }
    }
}

const struct document_type document_envelope = {true, envelope_columns, ENVELOPE_COLUMNS,
                                                plan, write_envelope,   write_rows};
