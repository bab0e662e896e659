/* A structure's part of the summary. For a dam that is the breach and the reasoning behind it. */
#ifndef FRESHET_SCHEMA_RESULTS_SUMMARY_STRUCTURE_H
#define FRESHET_SCHEMA_RESULTS_SUMMARY_STRUCTURE_H

#include "schema/units.h"
#include "solver/run.h"
#include "solver/structures/site.h"

/* Appends any doubts to `warnings`. */
json_t *structure_json(const struct units *units, const struct outcome *outcome, size_t index,
                       json_t *warnings);

#endif
