/* A step at which a closed conduit begins, ends or changes. The wave relations of an open channel
 * do not hold where water touches a roof, so the flow is found as for a culvert: the water that
 * approaches must have the energy to pass the entrance, and to overcome the water beyond it. */
#ifndef FRESHET_SOLVER_HYDRAULICS_PORTAL_H
#define FRESHET_SOLVER_HYDRAULICS_PORTAL_H

#include "solver/hydraulics/step.h"

/* As step_solve. `sills` are the opening's heights above the beds that the two waters stand on. */
double portal_solve(struct step *step, const struct water sides[2], const double sills[2],
                    struct water edges[2]);

/* For the first guess at a steady flow: the energy above its bed that water needs to enter a
 * conduit from a wide channel, given the water just inside. */
double portal_entrance_energy(struct blend *conduit, double discharge, double depth_inside);

#endif
