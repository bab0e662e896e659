/* Draws an ensemble's percentiles from the chunks of its members, in little memory. */
#ifndef FRESHET_SCHEMA_STUDY_ENSEMBLE_H
#define FRESHET_SCHEMA_STUDY_ENSEMBLE_H

#include "schema/results/chunk.h"
#include "schema/scenario.h"

/* Puts the ensemble and its bands, and adds to the summary's warnings. Gives false if it is stopped
 * or cannot read or write; or, with an `error`, if no member has succeeded. */
bool ensemble_conclude(const struct scenario *scenario, const double *band_x,
                       struct chunk_source source, const struct chunk_sink *sink, json_t *summary,
                       json_t **error);

#endif
