/* The lateral flows of a step, cell by cell. */
#ifndef FRESHET_SOLVER_SCHEMES_SOURCES_H
#define FRESHET_SOLVER_SCHEMES_SOURCES_H

#include "solver/scheme.h"

struct sources {
    const struct grid *grid;
    const struct levees *levees;
    struct span spilled; /* where `rate` holds what spills over them */
    size_t *cells;       /* those that have an inflow or a withdrawal */
    size_t count;
    double *rate;  /* into each cell, m2/s; from isa_array */
    double *asked; /* by withdrawals */
    bool withdrawing;
};

bool sources_build(struct sources *sources, const struct channel *channel, struct arena *arena);
/* Sets the rates to the inflows of a period and what spills over levees. Gives the total of the
 * inflows, m3/s. */
double sources_pour(struct sources *sources, struct period period);
/* Then takes off as much of the withdrawals as the cells will hold after the fluxes. With no `flux`
 * it takes them whole. */
void sources_draw(struct sources *sources, struct span cells, const double *stored,
                  const double *flux, double seconds, struct exchange *exchange);

#endif
