/* A structure during a run: its place on the grid, its pool, its breach and its peaks. */
#ifndef FRESHET_SOLVER_STRUCTURES_SITE_H
#define FRESHET_SOLVER_STRUCTURES_SITE_H

#include "solver/hydraulics/boundary.h"
#include "solver/structures/structure.h"

/* What passes a site. Arrays are by enum end. */
struct site_flow {
    double discharge;
    double level[2];
    struct water edge[2]; /* against it; nothing on the side of a level pool */
    /* While a steady start is sought, a dam holds its pool's level whatever it passes. This is then
     * what the pool takes from the channel upstream; otherwise it is the discharge. */
    double taken;
};

/* The channel's water beside a site, over beds that a scheme may see lifted. */
struct approach {
    struct water water[2];
    double lift[2];
};

struct site {
    const struct structure *structure;
    const struct grid *grid;
    size_t face;
    struct blend sides[2]; /* the cells' sections */
    struct blend section;  /* that of its face, on the upstream side */
    double beds[2];
    bool intact;  /* its breach is left out of this run */
    bool running; /* the initial state has been found */

    double volume; /* in its level pool */
    struct failure failure;
    bool formed; /* a step has been taken with the breach at its full size */
    struct site_flow last;
    double last_time; /* that `last` stands for */
    double max_discharge, peak_time, max_level[2];
};

struct site site_make(const struct grid *grid, size_t index, bool intact);
/* The structure's equation, at the site's present state. */
double site_excess(const struct site *site, struct passing passing);

/* The share of the channel's area on one side, under `level`, that the structure leaves open. It is
 * infinite where a dam has gone whole. */
double site_openness(struct site *site, enum end side, double level, double time);

/* The cells of the pool that stands behind a site at `level`. */
struct span site_pool(const struct site *site, double level);

/* The flow during a period, which may be an instant. Changes nothing. */
struct site_flow site_solve(struct site *site, const struct approach *approach,
                            struct period period);
/* Takes in the flow at second 0, or what has passed during a step, which goes into the exchange if
 * it crosses the model's edge. May begin the breach. */
void site_pass(struct site *site, struct site_flow flow, struct period period,
               struct exchange *exchange);
/* The longest step, up to `step`, that follows the structure's changes and in which the waves
 * that they send keep to the Courant number. */
double site_longest_step(struct site *site, double courant, double step, struct period period);
/* The failure, or if there has been none, the one that there would have been. */
struct failure site_failure(const struct site *site);

static inline bool site_has_failed(const struct site *site)
{
    return site->failure.breach != NULL;
}

#endif
