/* The faces that the kernel cannot treat: the two ends of the channel, steps and structures. Slopes
 * are not taken across such a joint, and its fluxes come from scalar code. */
#ifndef FRESHET_SOLVER_MUSCL_JOINTS_H
#define FRESHET_SOLVER_MUSCL_JOINTS_H

#include "solver/schemes/muscl/kernel.h"
#include "solver/step.h"

struct joint {
    size_t face;
    bool has_cell[2];          /* upstream and downstream of it */
    struct terminal *terminal; /* one of these three */
    struct site *site;
    struct step *step;
    /* From the last step, for each side that has a cell: */
    struct approach approach; /* the water at the end of that cell, half a step on */
    struct water cell[2];     /* the cell's own water when the step began */
    struct site_flow flow;    /* all have its `edge` */
};

struct joints {
    struct joint *all; /* by face; the first and last are the ends */
    size_t count;
};

bool joints_build(struct joints *joints, struct channel *channel, struct arena *arena);
/* The joint on a face, which must have one. */
const struct joint *joints_on(const struct joints *joints, size_t face);
/* Sets the joints to a state that has just been loaded. */
void joints_load(struct joints *joints, const struct muscl_fields *fields);
/* Gives the cells beside the block's joints one-sided differences. */
void joints_differ(const struct joints *joints, const struct muscl_fields *fields,
                   struct muscl_block *block);
/* Replaces the kernel's fluxes at the block's joints. */
void joints_flux(struct joints *joints, const struct muscl_fields *fields,
                 const struct muscl_block *block, struct period period);
/* After the fluxes are final: tells ends and structures what has passed them. */
void joints_pass(struct joints *joints, const struct muscl_fields *fields, double seconds,
                 struct period period, struct exchange *exchange);
double joints_longest_step(const struct joints *joints, const struct muscl_fields *fields,
                           double step, struct period period);
/* The water beside a joint, carried on to the time that the cells have reached. */
struct approach joint_approach_now(const struct joint *joint, const struct flow *flow);

#endif
