/* Watches a run for results that physics rules out. A run can balance its volume and still be
 * nonsense. The bounds are wide enough for reflected bores and the fronts of dam breaks. */
#ifndef FRESHET_SOLVER_RECORD_BOUNDS_H
#define FRESHET_SOLVER_RECORD_BOUNDS_H

#include "solver/record/envelope.h"
#include "solver/simulation.h"

/* The worst that has been seen; `amount` is 0 until a bound breaks. */
struct excess {
    double amount, x, time;
};

struct bounds {
    const struct simulation *simulation;
    const double *initial_depth; /* in the cells */
    const struct envelope *cells;
    double *fed; /* for each cell: the sum of the greatest lateral inflows into it, m3/s */
    double *peak, *peak_time; /* for each cell: its greatest discharge so far, and about when */
    double deepest;           /* of all the water so far */
    double source_energy; /* the highest energy level that any water has started or entered with */
    struct excess growth; /* of a peak on its way, as a share of what has come in */
    struct excess energy; /* above the source's, m */
};

/* Gives false when memory runs out. */
bool bounds_start(struct bounds *bounds, const struct simulation *simulation,
                  const double *initial_depth, const struct envelope *cells, struct arena *arena);
/* To be called after each step. It looks at the cells only now and then. */
void bounds_watch(struct bounds *bounds);

#endif
