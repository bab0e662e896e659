/* Runs a scenario and puts its results into chunks. */
#ifndef FRESHET_SCHEMA_RESULTS_COMPUTE_H
#define FRESHET_SCHEMA_RESULTS_COMPUTE_H

#include "schema/results/chunk.h"
#include "schema/scenario.h"

enum compute_status { COMPUTE_DONE, COMPUTE_STOPPED, COMPUTE_FAILED };

/* Writes the CHUNK_LAYOUT, for the caller to store before the run. The run puts it again. */
void compute_layout(const struct scenario *scenario, struct buffer *out);

/* The last chunks are put but not published, so that the caller can publish them together with the
 * outcome. After a failure `error` is {code, message, x, time}, for the caller to free. */
enum compute_status compute_scenario(const struct scenario *scenario, const struct chunk_sink *sink,
                                     json_t **error);

#endif
