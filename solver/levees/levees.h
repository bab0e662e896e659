/* Water passes each levee's crest as over a weir, in either direction, and runs along the land
 * behind it. That is worked out before each step of the river, whose scheme then takes what has
 * spilled as a lateral flow. So all schemes share it. */
#ifndef FRESHET_SOLVER_LEVEES_LEVEES_H
#define FRESHET_SOLVER_LEVEES_LEVEES_H

#include "solver/levees/land.h"

struct flow;

struct levees {
    const struct grid *grid;
    struct land lands[2]; /* by enum bank */
    /* For each cell of the river; NULL if there is no levee. Outside `spilling` they are 0. */
    double *spill;  /* what comes into it over the levees in this step, m2/s */
    double *unpaid; /* what was to leave it and was not there, m2; the scheme sets this */
    struct span spilling;
};

/* Gives false when memory runs out. */
bool levees_build(struct levees *levees, const struct grid *grid, struct arena *arena);
/* Moves the water behind the levees on, and sets `spill`. Gives what has left the model, m3. */
double levees_advance(struct levees *levees, const struct flow *river, double seconds);
/* After the river's step: takes back from the land what the river could not give. */
void levees_settle_up(struct levees *levees);
/* While water spills, an implicit scheme's step must be short enough to follow that. */
double levees_longest_step(const struct levees *levees, const struct flow *river);
/* Of the water behind them, m3. */
double levees_volume(const struct levees *levees);

#endif
