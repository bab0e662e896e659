/* Flow across a step, where bed or shape changes at once. Water keeps its energy on the way into
 * the opening that the two sides share, but for any contraction loss, and loses Borda and Carnot's
 * head where it leaves it. The opening chokes at critical flow, and is a wall to water that cannot
 * reach it. */
#ifndef FRESHET_SOLVER_HYDRAULICS_STEP_H
#define FRESHET_SOLVER_HYDRAULICS_STEP_H

#include "solver/hydraulics/boundary.h"

struct step {
    struct blend sides[2]; /* the cells upstream and downstream of it */
    double sills[2];       /* the opening's height above each side's bed */
    struct blend opening;
    double height;      /* of the opening; finite at a conduit (portal.h) */
    double contraction; /* the share of the gain in velocity head that is lost on the way in */
};

bool step_build(struct step *step, const struct grid *grid, size_t face, struct arena *arena);
/* The discharge, and the water against each side of the step, from the water that approaches.
 * At a shore a scheme may see a side's bed lifted above the true one. */
double step_solve(struct step *step, const struct water sides[2], const double lifts[2],
                  struct water edges[2]);

#endif
