/* HEC-RAS geometry text. Lines are "Key=values", or rows of numbers that belong to the key above.
 * Each reach lists its nodes going downstream: cross-sections, and the structures between them. */
#ifndef FRESHET_SCHEMA_IMPORT_HECRAS_HECRAS_H
#define FRESHET_SCHEMA_IMPORT_HECRAS_HECRAS_H

#include "schema/import/importer.h"

/* fields.c */

struct ras_line {
    char *text; /* empty in a description */
    size_t number;
};

/* Some lines of the file. */
struct ras_lines {
    struct ras_line *first, *end;
};

/* What follows "key=" on a line; NULL if it has another key. */
char *ras_value(const struct ras_line *line, const char *key);
/* The first line with that key; NULL if there is none. */
struct ras_line *ras_find(struct ras_lines lines, const char *key);

struct ras_item {
    char text[100];
};

/* The k-th of some values with commas between, trimmed; empty if there are fewer. */
struct ras_item ras_item(const char *values, size_t k);
/* The same as a number, which is NAN if it is blank. Gives false after a fault. */
bool ras_number(struct importer *importer, const struct ras_line *line, const char *values,
                size_t k, double *number);

/* The rows below a key whose first value counts them. A blank is NAN. */
struct ras_block {
    size_t rows;
    double *values;
};

bool ras_block(struct importer *importer, const struct ras_line *key, const struct ras_line *end,
               size_t columns, struct ras_block *block);
/* A block of [station, elevation], as a list. */
bool ras_points(struct importer *importer, const struct ras_line *key, const struct ras_line *end,
                json_t *points);

struct ras_node {
    struct ras_lines lines; /* the first is its heading */
    const char *station;    /* a label, and not a distance */
};

/* section.c: fills in a section that has its name and place. */
bool ras_read_section(struct importer *importer, const struct ras_node *node, json_t *section);
/* weir.c: adds the structure that stands between a section and the next, `length` further on. */
bool ras_read_weir(struct importer *importer, const struct ras_node *node, json_t *section,
                   double length, json_t *structures);

#endif
