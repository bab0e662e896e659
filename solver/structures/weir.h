/* A rectangular weir, which gates and dams have a use for too. */
#ifndef FRESHET_SOLVER_STRUCTURES_WEIR_H
#define FRESHET_SOLVER_STRUCTURES_WEIR_H

#include "solver/structures/structure.h"

double weir_flow(const struct weir *weir, const double levels[2]);
/* Adds the water over a weir to a gap. */
struct gap weir_widen(struct gap gap, const struct weir *weir, double level);
/* The gap over a flank. */
struct gap weir_flank_gap(const struct flank *flank, double level);

#endif
