/* Warnings about a valid scenario that can be given before it runs. */
#ifndef FRESHET_SCHEMA_READ_DOUBTS_H
#define FRESHET_SCHEMA_READ_DOUBTS_H

#include "solver/model.h"

#include <jansson.h>

/* Appends {code, message} objects to the array. */
void find_doubts(const struct model *model, json_t *warnings);

#endif
