/* The faces that the kernel cannot treat: the two ends of the channel, and steps. Slopes are not
 * taken across such a joint, and its fluxes come from scalar code. */
#ifndef FRESHET_SOLVER_MUSCL_JOINTS_H
#define FRESHET_SOLVER_MUSCL_JOINTS_H

#include "solver/schemes/muscl/kernel.h"
#include "solver/step.h"

struct joint {
    size_t face;
    struct terminal *terminal; /* one of these two */
    struct step *step;
    /* From the last step, for each side that has a cell: */
    struct water inner[2]; /* the water at the end of that cell, half a step on */
    struct water cell[2];  /* the cell's own water when the step began */
    struct water edge[2];  /* the water against the joint */
};

struct joints {
    struct joint *all; /* by face; the first and last are the ends */
    size_t count;
};

bool joints_build(struct joints *joints, struct channel *channel, struct arena *arena);
/* Gives the cells beside the block's joints one-sided differences. */
void joints_differ(const struct joints *joints, const struct muscl_fields *fields,
                   struct muscl_block *block);
/* Replaces the kernel's fluxes at the block's joints. */
void joints_flux(struct joints *joints, const struct muscl_fields *fields,
                 const struct muscl_block *block, struct period period);
/* The water inside a joint on one side, carried on to the time that the cells have reached. */
struct water joint_inner_now(const struct joint *joint, const struct flow *flow, enum end side);

#endif
