/* Reads a scenario: parses it, checks it, fills in its defaults and makes the solver's model.
 * scenario.schema.json describes the same format, and tests hold the two together. */
#ifndef FRESHET_SCHEMA_SCENARIO_H
#define FRESHET_SCHEMA_SCENARIO_H

#include "schema/units.h"
#include "solver/arena.h"
#include "solver/model.h"

#include <stdint.h>

enum scenario_status { SCENARIO_OK, SCENARIO_MALFORMED, SCENARIO_INVALID, SCENARIO_NO_MEMORY };

struct scenario {
    struct model model;
    struct units units;
    int64_t start_time; /* ms since 1970 */
    const char *name;
    json_t *document; /* with every default filled in */
    json_t *warnings; /* [{code, message}] */

    json_error_t syntax; /* when malformed */
    json_t *faults;      /* when invalid: [{pointer, detail}] */
    size_t fault_count;  /* may be more than are listed */
    struct arena arena;
};

/* `now` is the default start time. The scenario is to be freed whatever the status. */
enum scenario_status scenario_read(struct scenario *scenario, const char *text, size_t size,
                                   int64_t now);
void scenario_free(struct scenario *scenario);

/* How many bytes of byte-order mark the text begins with. */
size_t scenario_mark_size(const char *text, size_t size);
/* What /v1/schemes serves. */
json_t *scenario_schemes(void);

#endif
