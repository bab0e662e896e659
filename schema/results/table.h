/* Writes a result as a flat table: CSV for spreadsheets, or an array of objects for dashboards. */
#ifndef FRESHET_SCHEMA_RESULTS_TABLE_H
#define FRESHET_SCHEMA_RESULTS_TABLE_H

#include "schema/buffer.h"
#include "schema/units.h"

enum format { FORMAT_JSON, FORMAT_CSV, FORMAT_ROWS };

struct column {
    const char *key;
    enum quantity quantity;
};

/* Cells are written in order, row after row. */
struct table {
    enum format format;
    const struct column *columns;
    size_t column_count;
    size_t cells; /* written so far */
};

void table_begin(struct table *table, struct buffer *out, const struct units *units);
/* NAN and NULL leave the cell empty. */
void table_number(struct table *table, struct buffer *out, double value, int digits);
void table_text(struct table *table, struct buffer *out, const char *text);
void table_end(struct table *table, struct buffer *out);

#endif
