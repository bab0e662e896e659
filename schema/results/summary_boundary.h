/* The doubt about gauges that stand near a boundary which the scenario did not give. */
#ifndef FRESHET_SCHEMA_RESULTS_SUMMARY_BOUNDARY_H
#define FRESHET_SCHEMA_RESULTS_SUMMARY_BOUNDARY_H

#include "schema/scenario.h"
#include "solver/run.h"

/* Appends a warning if there is such a gauge. */
void doubt_boundary(const struct scenario *scenario, const struct outcome *outcome,
                    json_t *warnings);

#endif
