/* The greatest values along the channel. */
#include "schema/results/document_type.h"

#include "schema/results/summary.h"

static enum document_status plan(struct document *document)
{
    size_t points, *columns = &document->table.column_count;
    document_points(document, &points);
    *columns =
        envelope_column_count(json_is_true(json_object_get(document->layout, "incremental_rise")));
    document->parts =
        document->query.format == FORMAT_JSON ? *columns : parts_for(points, PART_ROWS);
    return DOCUMENT_OK;
}

static const double *column_values(struct document *document, size_t column, size_t *points)
{
    const double *values = document_points(document, points);
    if (column < 2)
        return values + column * *points;
    values = document_numbers(document, (struct chunk_key){.kind = CHUNK_ENVELOPE},
                              (column - 1) * *points);
    return values ? values + (column - 2) * *points : NULL;
}

static int digits_of(const struct document *document, size_t column)
{
    return column == 0 ? document->fine_digits : document->query.digits;
}

static void write_hazards(const double *values, size_t points, struct buffer *out)
{
    buffer_text(out, ",\"hazard\":[");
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
    if (column == HAZARD_COLUMN)
        write_hazards(values, points, out);
    else
        document_array(out, envelope_columns[column].key, values, points,
                       digits_of(document, column));
    buffer_text(out, column + 1 == document->parts ? "}" : "");
}

static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    struct table *table = &document->table;
    size_t points = 0, columns = table->column_count;
    const double *values[ENVELOPE_COLUMNS];
    for (size_t column = 0; column < columns; column++)
        if (!(values[column] = column_values(document, column, &points)))
            return;
    for (size_t i = part * PART_ROWS; i < points && i < (part + 1) * PART_ROWS; i++) {
        for (size_t column = 0; column < columns; column++) {
            if (column == HAZARD_COLUMN)
                table_text(table, out, hazard_name(values[column][i]));
            else
                table_number(table, out, values[column][i], digits_of(document, column));
        }
    }
}

const struct document_type document_envelope = {true, envelope_columns, ENVELOPE_COLUMNS,
                                                plan, write_envelope,   write_rows};
