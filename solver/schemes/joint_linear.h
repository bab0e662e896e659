/* A joint's equations with their derivatives. These are found by differences, so that every
 * boundary and structure serves the implicit schemes as it is. */
#ifndef FRESHET_SOLVER_SCHEMES_JOINT_LINEAR_H
#define FRESHET_SOLVER_SCHEMES_JOINT_LINEAR_H

#include "solver/schemes/blocks.h"
#include "solver/schemes/joints.h"

/* How a scheme meets a joint on one side, given the area and discharge of its nearest point. */
struct coupling {
    void (*approach)(void *scheme, struct joint *joint, enum end side, struct pair water);
    struct pair (*balance)(void *scheme, struct joint *joint, enum end side, struct pair water);
    void *scheme;
};

/* The balance on each side that has a cell. The joint is left solved for `water`. */
void joint_linearise(struct joint *joint, const struct coupling *coupling,
                     const struct pair water[2], struct period period, struct linear balances[2]);

#endif
