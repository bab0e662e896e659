/* What is particular to the USGS's RDB files. They are tables whose headers are codes, so one that
 * has been through a spreadsheet is read all the same. */
#ifndef FRESHET_SCHEMA_IMPORT_TABLE_USGS_H
#define FRESHET_SCHEMA_IMPORT_TABLE_USGS_H

#include "schema/import/table/table.h"

/* The plain header that a code stands for, such as that of 02_00060; any other is copied. */
void usgs_title(const char *code, char *title, size_t room);
/* Whether a row gives the columns' widths and types, as in "5s 15s 20d". */
bool usgs_is_format_row(const struct sheet *sheet, size_t row);
/* Refuses a file of several sites, and warns of daily values. */
bool usgs_check_series(const struct input_table *table, const struct table_column *column);

enum { MOST_OFFSETS = 3 };

/* A rating that is straight in the logarithms of discharge and of gage height less an offset. */
struct expansion {
    size_t count;                                       /* 0 for any other table */
    double offsets[MOST_OFFSETS], breaks[MOST_OFFSETS]; /* ft; each holds up to its break */
};

struct expansion usgs_expansion(const char *text);
/* Adds the rows that straight lines need between two rows of [level, discharge]. A gage height's
 * level is `zero` plus `foot` times it. */
void usgs_expand(const struct expansion *expansion, const double low[2], const double high[2],
                 double foot, double zero, json_t *table);

#endif
