/* The steady flow under the boundaries of second 0, by the standard step method: a subcritical
 * pass up from the end that holds the level, a supercritical pass down from the other, and a jump
 * wherever the second loses the contest of momentum. It is the first guess for settle.c. */
#ifndef FRESHET_SOLVER_BACKWATER_H
#define FRESHET_SOLVER_BACKWATER_H

#include "solver/scheme.h"

/* Whether the boundaries and inflows define a steady flow at all. */
bool backwater_exists(const struct model *model);
/* Gives false when memory runs out. */
bool backwater_compute(struct channel *channel, double *area, double *discharge);

#endif
