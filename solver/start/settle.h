/* Turns a nearly steady state into the scheme's own steady state, so that a run starts without a
 * wobble. Marching there would take as long as water takes to pass down the river. Instead Newton's
 * method is applied to the scheme's step as a black box, damped by a pseudo time step that grows as
 * the residual falls. */
#ifndef FRESHET_SOLVER_START_SETTLE_H
#define FRESHET_SOLVER_START_SETTLE_H

#include "solver/scheme.h"

/* How far from steady the result is: the greatest error of discharge, as a share of the flow. */
struct unsteadiness {
    double share;
    double x;
};

/* Asked between rounds whether to go on. */
struct patience {
    bool (*keep_going)(void *context);
    void *context;
};

/* Works on the state that the scheme has loaded. Gives false when memory runs out. */
bool settle(const struct channel *channel, void *state, struct patience patience,
            struct unsteadiness *left);

/* The same for an implicit scheme, whose steps can simply be made long. */
bool settle_by_marching(const struct channel *channel, void *state, struct patience patience,
                        struct unsteadiness *left);

#endif
