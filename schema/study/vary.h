/* Changes the numbers that an input's path names. */
#ifndef FRESHET_SCHEMA_STUDY_VARY_H
#define FRESHET_SCHEMA_STUDY_VARY_H

#include "schema/study/plan.h"

#include <jansson.h>

/* How many numbers an input would change. A factor also takes a table, for its second column. */
size_t vary_count(json_t *document, const struct input *input);
/* `filled` is the document with its defaults, from which it takes what it lacks on the way. Gives
 * false when memory runs out. */
bool vary_apply(json_t *document, json_t *filled, const struct input *input, double value);

#endif
