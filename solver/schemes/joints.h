/* The faces at which the channel does not simply go on: its two ends, steps and structures. Every
 * scheme treats them alike: it says what water approaches a joint, and is told what passes. */
#ifndef FRESHET_SOLVER_SCHEMES_JOINTS_H
#define FRESHET_SOLVER_SCHEMES_JOINTS_H

#include "solver/hydraulics/step.h"
#include "solver/scheme.h"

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
    const struct grid *grid;
    const struct flow *flow;
};

bool joints_build(struct joints *joints, struct channel *channel, const struct flow *flow,
                  struct arena *arena);
/* The index of the first joint at or after a face. */
size_t joints_from(const struct joints *joints, size_t face);
/* Sets the joints to a state that has just been loaded. */
void joints_load(struct joints *joints);

static inline size_t joint_cell(const struct joint *joint, enum end side)
{
    return joint->face - (side == UPSTREAM);
}

struct blend *joint_section(struct joint *joint, enum end side);
/* Sets the water that approaches from one side, over a bed that is lifted so far. */
void joint_set(struct joint *joint, enum end side, const struct flow *flow, struct water water,
               double lift);
/* Sets its `flow`, and changes nothing else. */
void joint_solve(struct joint *joint, struct period period);
/* The discharge that a solved joint has on one side. */
double joint_discharge(const struct joint *joint, enum end side);
/* The flux of momentum on one side, less the pressure of the water that approaches. */
double joint_push(struct joint *joint, enum end side);
/* Once the fluxes (by face) are final: tells ends and structures what has passed them. That is
 * for the joint downstream of each of the cells, and upstream of the channel's first. */
void joints_pass(struct joints *joints, struct span cells, const double *flux, double seconds,
                 struct period period, struct exchange *exchange);

/* The longest step, up to `step`, in which the waves from the joints keep to a Courant number. */
double joints_longest_step(const struct joints *joints, double courant, double step,
                           struct period period);
/* What passes an end or a structure at the time that the cells have reached. */
struct passage joints_end_passage(const struct joints *joints, enum end end, double time);
struct site_flow joints_site_flow(const struct joints *joints, struct site *site, double time);

#endif
