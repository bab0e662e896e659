/* The flow along the land behind a levee, by the local inertial equations: those of Saint-Venant
 * without the momentum that the water carries along, as slow water on a plain allows. Discharges
 * are on the faces, and never above critical. */
#ifndef FRESHET_SOLVER_LEVEES_ROUTING_H
#define FRESHET_SOLVER_LEVEES_ROUTING_H

#include "solver/levees/land.h"

struct flow;

double routing_longest_step(const struct land *land, const struct grid *grid);
/* Takes one step, and derives the cells anew. Gives what has left the model, m3. */
double routing_advance(struct land *land, const struct grid *grid, const struct flow *river,
                       double seconds);

#endif
