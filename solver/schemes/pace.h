/* The length of a step that follows the Courant number. */
#ifndef FRESHET_SOLVER_SCHEMES_PACE_H
#define FRESHET_SOLVER_SCHEMES_PACE_H

#include "solver/schemes/joints.h"

/* For a scheme's `longest_step`, from its fastest wave, in cells a second, and its last step (0
 * before the first). */
double pace_step(const struct joints *joints, double fastest, double last_step, double most,
                 struct period period);

#endif
