/* A table with a header: of sections, a series, storage or a rating. */
#ifndef FRESHET_SCHEMA_IMPORT_TABLE_TABLE_H
#define FRESHET_SCHEMA_IMPORT_TABLE_TABLE_H

#include "schema/import/table/heading.h"
#include "schema/import/table/sheet.h"

enum { MOST_COLUMNS = 256 };

struct table_column {
    struct heading heading;
    size_t index;
    double factor; /* to the result's units; 0 while the column is not in use */
};

struct input_table {
    struct importer *importer;
    struct sheet sheet;
    size_t header_line; /* 0 if there is no header */
    struct table_column *columns;
    size_t column_count;
    size_t *rows; /* of the sheet that hold data */
    size_t count;
    bool decimal_comma;
};

/* layout.c: finds the header and the rows of data. */
bool table_lay_out(struct input_table *table);

/* columns.c */

#define ROLES(...) ((const enum role[]){__VA_ARGS__, ROLE_NONE})

const char *table_cell(const struct input_table *table, size_t row,
                       const struct table_column *column);
size_t table_line(const struct input_table *table, size_t row);
/* The first column of the first of these roles that has one; NULL if none has. */
struct table_column *table_find(const struct input_table *table, const enum role *roles);
/* The same, but the user's choice comes first, and is asked for if two columns have that role. */
bool table_choose(const struct input_table *table, const enum role *roles,
                  struct table_column **column);
/* The column that the user named; NULL if none. */
struct table_column *table_named(const struct input_table *table);
json_t *table_titles(const struct input_table *table, enum role role);
/* Starts the result from these columns, which may be NULL: settles their units and the decimal
 * mark. The first to name a unit sets the system. */
bool table_use(struct input_table *table, enum kind kind, struct table_column *const *columns,
               size_t count);
/* A cell in the result's units, with any datum added. With `optional`, one that has no value is NAN
 * and no fault. */
bool table_value(const struct input_table *table, size_t row, const struct table_column *column,
                 bool optional, double *value);

/* survey.c, series.c and curve.c */
bool table_has_sections(const struct input_table *table);
bool table_read_sections(struct input_table *table);
bool table_read_series(struct input_table *table);
bool table_read_curve(struct input_table *table, enum kind kind);

/* times.c */

struct times {
    double *seconds; /* for each row */
    bool dated;      /* since 1970, and not since the start */
};

bool table_read_times(const struct input_table *table, struct times *times);

#endif
