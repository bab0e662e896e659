/* The steady flow of a reach under the boundaries of second 0, by the standard step method: a
 * subcritical pass up from the end that holds the level, a supercritical pass down from the other,
 * and a jump wherever the second loses the contest of momentum. */
#ifndef FRESHET_SOLVER_START_BACKWATER_H
#define FRESHET_SOLVER_START_BACKWATER_H

#include "solver/scheme.h"

struct reach {
    const struct channel *channel;
    struct span cells;
    struct terminal ends[2];
};

/* Sets the reach's cells, which stay dry if neither end sets a level. Gives false when memory runs
 * out. */
bool backwater_compute(struct reach *reach, double *stored, double *discharge);

#endif
