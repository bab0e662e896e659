/* The greatest values along the channel. */
#include "schema/document_type.h"

#include "schema/summary.h"

enum { HAZARD = ENVELOPE_COLUMNS - 1 };

static enum document_status plan(struct document *document)
{
    size_t points;
    document_points(document, &points);
    document->parts =
        document->query.format == FORMAT_JSON ? ENVELOPE_COLUMNS : parts_for(points, PART_ROWS);
    return DOCUMENT_OK;
}

static const double *column_values(struct document *document, size_t column, size_t *points)
{
    const double *values = document_points(document, points);
    if (column < 2)
        return values + column * *points;
    values = document_numbers(document, (struct chunk_key){.kind = CHUNK_ENVELOPE},
                              ENVELOPE_VALUES * *points);
    return values ? values + (column - 2) * *points : NULL;
}

static int digits_of(const struct document *document, size_t column)
{
    return column == 0 ? document->fine_digits : document->query.digits;
}

static void write_envelope(struct document *document, size_t column, struct buffer *out)
{
    size_t points;
    const double *values = column_values(document, column, &points);
    if (!values)
        return;
    if (column == 0)
        document_heading(document, out);
    if (column < HAZARD) {
        document_array(out, envelope_columns[column].key, values, points,
                       digits_of(document, column));
        return;
    }
    buffer_text(out, ",\"hazard\":[");
    for (size_t i = 0; i < points; i++) {
        buffer_text(out, i ? "," : "");
        if (hazard_name(values[i]))
            write_string(out, hazard_name(values[i]));
        else
            buffer_text(out, "null");
    }
    buffer_text(out, "]}");
}

static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    size_t points;
    const double *values[ENVELOPE_COLUMNS];
    for (size_t column = 0; column < ENVELOPE_COLUMNS; column++)
        values[column] = column_values(document, column, &points);
    for (size_t i = part * PART_ROWS; values[HAZARD] && i < points && i < (part + 1) * PART_ROWS;
         i++) {
        for (size_t column = 0; column < HAZARD; column++)
            table_number(&document->table, out, values[column][i], digits_of(document, column));
        table_text(&document->table, out, hazard_name(values[HAZARD][i]));
    }
}

const struct document_type document_envelope = {true, envelope_columns, ENVELOPE_COLUMNS,
                                                plan, write_envelope,   write_rows};
