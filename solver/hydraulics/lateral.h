/* Lateral inflows and withdrawals, shared out among the cells. */
#ifndef FRESHET_SOLVER_HYDRAULICS_LATERAL_H
#define FRESHET_SOLVER_HYDRAULICS_LATERAL_H

#include "solver/geometry/grid.h"

struct span lateral_span(const struct grid *grid, const struct inflow *inflow);
/* Adds to each cell's rate, m2/s, the inflows (sign 1) or the withdrawals (sign -1) of a period.
 * Gives their total, m3/s. */
double lateral_add(const struct grid *grid, struct period period, double sign, double *rates);
/* The longest step, up to `step`, in which water poured on dry ground does not outrun
 * the Courant number. */
double lateral_longest_step(const struct grid *grid, double step, struct period period);

#endif
