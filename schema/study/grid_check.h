/* Estimates the numerical error of each gauge's peaks and arrival from runs on other grids. */
#ifndef FRESHET_SCHEMA_STUDY_GRID_CHECK_H
#define FRESHET_SCHEMA_STUDY_GRID_CHECK_H

#include "schema/results/chunk.h"
#include "schema/scenario.h"

/* Adds `grid_check` to the summary and to its gauges, and warns of what has not converged. Gives
 * false if the runs' rows cannot be read. */
bool grid_check_conclude(const struct scenario *scenario, struct chunk_source source,
                         json_t *summary);

#endif
