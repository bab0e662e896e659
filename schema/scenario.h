/* Reads a scenario: parses it, checks it, fills in its defaults and makes the solver's model.
 * scenario.schema.json describes the same format, and tests hold the two together. */
#ifndef FRESHET_SCHEMA_SCENARIO_H
#define FRESHET_SCHEMA_SCENARIO_H

#include "schema/buffer.h"
#include "schema/limits.h"
#include "schema/study/plan.h"
#include "schema/units.h"
#include "solver/base/arena.h"
#include "solver/model.h"

#include <stdint.h>

enum scenario_status {
    SCENARIO_OK,
    SCENARIO_MALFORMED,
    SCENARIO_TOO_LARGE,
    SCENARIO_INVALID,
    SCENARIO_NO_MEMORY
};

struct scenario {
    struct model model;
    struct plan plan;
    struct units units;
    int64_t start_time; /* ms since 1970 */
    const char *name;
    struct buffer text; /* as it was given, in UTF-8 */
    json_t *document;   /* with every default filled in */
    json_t *warnings;   /* [{code, message}] */

    json_error_t syntax; /* when malformed; when too large, its line and text */
    json_t *faults;      /* when invalid: [{pointer, detail}] */
    size_t fault_count;  /* may be more than are listed */
    struct arena arena;
};

/* `now` is the default start time. The scenario is to be freed whatever the status. */
enum scenario_status scenario_read(struct scenario *scenario, const char *bytes, size_t size,
                                   int64_t now, const struct limits *limits);
/* The same from a parsed document, whose reference it takes. `text` stays empty. */
enum scenario_status scenario_take(struct scenario *scenario, json_t *document, int64_t now,
                                   const struct limits *limits);
void scenario_free(struct scenario *scenario);

/* A rough guess at the seconds that all its runs will take to compute. */
double scenario_cost(const struct scenario *scenario);
/* What /v1/schemes serves. */
json_t *scenario_schemes(void);

#endif
