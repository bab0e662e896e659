/* What the readers of the formats share. Reading stops at the first fault: the functions that note
 * one give false, so that it can be handed straight up. */
#ifndef FRESHET_SCHEMA_IMPORT_IMPORTER_H
#define FRESHET_SCHEMA_IMPORT_IMPORTER_H

#include "schema/import/import.h"
#include "schema/read/reader.h"

enum kind { KIND_ANY = -1, KIND_SECTIONS, KIND_SERIES, KIND_STORAGE, KIND_RATING, KINDS };

extern const char *const kind_names[KINDS + 1];

enum time_unit { SECONDS, MINUTES, HOURS, DAYS, SERIAL_DATES, TIME_UNITS };

extern const char *const time_unit_names[TIME_UNITS + 1];

/* The request's options, checked. A choice that was not given is -1, and a number NAN. */
struct import_settings {
    const struct units *units; /* may be NULL */
    enum kind kind;
    int date_order, decimal_comma, time_unit, chainage_upstream;
    double manning, datum;
    double zone; /* seconds ahead of UTC */
};

struct importer {
    const struct import_request *request;
    struct import_settings settings;
    struct imported result;
    char *text; /* UTF-8 with a line feed at the end of each line; readers may cut it up */
    const struct units *units; /* of the result */
    size_t section_count;
    json_t *warning_counts; /* by code */
    struct arena arena;
};

/* A format is a file that exports one of these. */
struct import_format {
    const char *name;
    bool (*recognise)(const char *text); /* not asked of the last format */
    bool (*read)(struct importer *importer);
    unsigned options; /* a bit for each that it takes, beside units, kind and encoding */
};

extern const struct import_format format_hecras, format_mascaret, format_table;

#define PRINTS(place) __attribute__((format(printf, place, (place) + 1)))

/* A line of 0 means the whole file. */
bool import_fault(struct importer *importer, size_t line, const char *format, ...) PRINTS(3);
/* A fault that an option settles. Takes the reference to `choices`, a list of strings. */
bool import_ask(struct importer *importer, size_t line, enum import_option option, json_t *choices,
                const char *format, ...) PRINTS(5);
bool import_out_of_memory(struct importer *importer);
void import_warn(struct importer *importer, size_t line, const char *code, const char *format, ...)
    PRINTS(4);
/* A warning of something assumed. `advice` follows "Give <option> ". */
void import_assume(struct importer *importer, const char *code, enum import_option option,
                   const char *advice, const char *format, ...) PRINTS(5);
json_t *list_of_words(const char *const *words);

/* Starts the result. Its units are those asked for, or else the file's `own`. */
bool import_begin(struct importer *importer, enum kind kind, const struct units *own);
/* Adds [x, y] to a list, without the round-off that converting or adding has left. */
void add_pair(json_t *list, double x, double y);
json_t *tidy_number(double value);
double pair_at(json_t *list, size_t row, size_t column);

/* Holds the result to the rules of a scenario. `check` reads it; `lines` has the line of each item
 * of the list that stands at the pointer `list`. */
bool import_verify(struct importer *importer, void (*check)(struct reader *, const struct node *),
                   const char *list, json_t *lines);

/* The lines of a text, which is cut up as they are taken. */
struct lines {
    char *rest;
    size_t number; /* of the line last taken */
};

/* NULL at the end. */
char *lines_next(struct lines *lines);
/* What follows a beginning, in any letter case; NULL if the text does not begin so. */
char *after(const char *text, const char *beginning);
/* Likewise for the first line that, but for blanks, begins so. */
const char *find_line(const char *text, const char *beginning);

#endif
