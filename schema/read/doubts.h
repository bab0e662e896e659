/* Warnings about a valid scenario that can be given before it runs. */
#ifndef FRESHET_SCHEMA_READ_DOUBTS_H
#define FRESHET_SCHEMA_READ_DOUBTS_H

#include "solver/model.h"

#include <jansson.h>

/* These append {code, message} objects to the array. The first names sections by their index, so it
 * comes before structures add any. */
void doubt_sections(const struct model *model, json_t *warnings);
void doubt_water(const struct model *model, json_t *warnings);

#endif
