/* How quickly the outflow of a breach changes, judged before the run. */
#ifndef FRESHET_SCHEMA_READ_BREACH_TIME_H
#define FRESHET_SCHEMA_READ_BREACH_TIME_H

#include "solver/base/arena.h"
#include "solver/model.h"

/* Roughly how many seconds the sharpest breach's peak lasts: the longer of the time in which it
 * forms and the time in which its greatest flow would empty the pool. Infinite if there is no
 * breach. The model must have no faults. Marks the arena as failed when memory runs out. */
double breach_peak_seconds(const struct model *model, struct arena *arena);

#endif
