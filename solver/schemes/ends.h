/* The water at the two ends of each cell, from which the explicit finite-volume schemes find their
 * fluxes. Each face sees both sides over one bed, and each cell takes back the pressure of its own
 * side, so that still water stays still. */
#ifndef FRESHET_SOLVER_SCHEMES_ENDS_H
#define FRESHET_SOLVER_SCHEMES_ENDS_H

#include "solver/schemes/cells.h"

struct cell_end {
    double level; /* above the face's bed */
    double lift;  /* how far the bed is taken to be above that */
    double velocity;
};

typedef struct cell_end cell_ends[2];

/* The differences of level, or of an array, behind and ahead of a cell. Across a joint there is
 * none, and the gentler of the next two on the cell's own side stands in. */
void ends_differences(const struct cells *cells, const double *values, size_t i, double found[2]);
/* Sets the levels of a cell `depth` deep whose surface rises by `dlevel` across it. No end is left
 * less than dry: the surface is flattened, and what that cannot mend lifts the bed. */
void ends_tilt(const struct cells *cells, size_t i, double depth, double dlevel, cell_ends ends);
/* The water on both sides of a face, over the higher of the two beds. */
void ends_meet(cell_ends *ends, size_t face, struct water sides[2]);
/* Sets a face's fluxes from those of water and momentum through it. */
void ends_set_flux(struct cells *cells, size_t face, const struct water sides[2], double discharge,
                   double force);
/* With the other faces' fluxes set: the joints', the weight of each cell's water, and the update.
 */
void ends_finish_step(struct cells *cells, cell_ends *ends, double seconds, struct period period,
                      struct exchange *exchange);

/* A face on a flood plain levels a cell that is still within its banks far faster than the cell's
 * own waves would. This step allows for that. */
double ends_longest_step(void *state, double most, struct period period);

#define ENDS_INTERFACE                                              \
    .flow = cells_flow, .joints = cells_joints, .load = cells_load, \
    .longest_step = ends_longest_step

#endif
