/* Text split into rows and cells, at the separator that suits it. Empty rows are left out. */
#ifndef FRESHET_SCHEMA_IMPORT_TABLE_SHEET_H
#define FRESHET_SCHEMA_IMPORT_TABLE_SHEET_H

#include "schema/buffer.h"
#include "schema/import/importer.h"

struct sheet_row {
    size_t line;
    size_t first;  /* its first cell among all */
    size_t cells;  /* with any empty ones at its end */
    size_t filled; /* without them */
};

struct sheet {
    char separator; /* a space stands for any run of blanks */
    size_t count;
    const struct sheet_row *rows;
    struct buffer text, starts, row_list;
};

/* The sheet is to be freed either way. */
bool sheet_read(struct sheet *sheet, struct importer *importer);
void sheet_free(struct sheet *sheet);
/* Trimmed; empty beyond the row's end. */
const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column);
/* How many of a row's cells are numbers, dates or times. */
size_t sheet_values(const struct sheet *sheet, size_t row);

#endif
