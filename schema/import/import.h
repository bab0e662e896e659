/* Turns an engineer's file into part of a scenario. The format is told from the content. What is in
 * doubt is asked for or warned of, and never guessed in silence. */
#ifndef FRESHET_SCHEMA_IMPORT_IMPORT_H
#define FRESHET_SCHEMA_IMPORT_IMPORT_H

#include "schema/limits.h"

#include <jansson.h>
#include <stdbool.h>

enum import_option {
    IMPORT_UNITS,
    IMPORT_AS,
    IMPORT_REACH,
    IMPORT_MANNING,
    IMPORT_CHAINAGE,
    IMPORT_COLUMN,
    IMPORT_DATUM,
    IMPORT_DATES,
    IMPORT_ZONE,
    IMPORT_TIME_UNIT,
    IMPORT_DECIMAL,
    IMPORT_ENCODING,
    IMPORT_OPTIONS,
};

/* In that order; for a list of flags each is given a `prefix`. */
#define IMPORT_OPTION_NAMES(prefix)                                                         \
    prefix "units", prefix "as", prefix "reach", prefix "manning", prefix "chainage",       \
        prefix "column", prefix "datum", prefix "dates", prefix "zone", prefix "time-unit", \
        prefix "decimal", prefix "encoding"

extern const char *const import_option_names[IMPORT_OPTIONS + 1];

struct import_request {
    const char *bytes;
    size_t size;
    const char *options[IMPORT_OPTIONS]; /* NULL where not given */
    bool as_flags;                       /* messages spell options as flags, not as parameters */
    const char *project;                 /* the .prj file beside it; may be NULL */
    size_t project_size;
    const struct limits *limits;
};

enum import_status { IMPORT_OK, IMPORT_BAD_OPTION, IMPORT_BAD_FILE, IMPORT_NO_MEMORY };

struct imported {
    enum import_status status;
    json_t *part;         /* of a scenario */
    const char *kind;     /* sections, series, storage or rating */
    const char *quantity; /* of a series: discharge, level or depth; NULL if no header says */
    json_t *warnings;     /* [{code, message}], with `line` and `option` where they apply */
    json_t *fault;        /* {detail}, likewise, and with the option's `choices` */
};

/* The result is to be freed whatever its status. */
struct imported import_file(const struct import_request *request);
void imported_free(struct imported *imported);

#endif
