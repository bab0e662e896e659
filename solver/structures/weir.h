/* A rectangular weir's flow, which dams have a use for too. */
#ifndef FRESHET_SOLVER_STRUCTURES_WEIR_H
#define FRESHET_SOLVER_STRUCTURES_WEIR_H

#include "solver/structures/structure.h"

double weir_flow(const struct weir *weir, const double levels[2]);

#endif
