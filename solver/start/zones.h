/* The initial state that a model's zones describe. */
#ifndef FRESHET_SOLVER_START_ZONES_H
#define FRESHET_SOLVER_START_ZONES_H

#include "solver/geometry/grid.h"

/* Adds the zones' water to the cells, which start empty. Where zones overlap the later one holds,
 * and a cell that is partly covered gets that part of the water. */
void zones_fill(const struct grid *grid, double *stored, double *discharge);

#endif
