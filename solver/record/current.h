/* The speed of the water that moves. A scheme spreads the discharge over all the water in a
 * section, which understates velocity and hazard where some of it is ineffective. Results are
 * therefore reported for the flow area. */
#ifndef FRESHET_SOLVER_RECORD_CURRENT_H
#define FRESHET_SOLVER_RECORD_CURRENT_H

#include "solver/scheme.h"

/* What one cell's section does to the current. It keeps the pieces that it used last. */
struct narrowing {
    size_t cell;
    bool possible;
    bool switching;  /* an ineffective area is coming to flow */
    size_t switches; /* how often the water has come to such a level */
    struct outline_piece wet;
    struct conveyance_piece flowing;
};

struct current {
    double gain; /* the wetted area over the flow area */
    double celerity;
};

struct narrowing narrowing_of(const struct grid *grid, size_t cell);
/* For a narrowing that is possible, and a depth above 0. */
struct current narrowing_at(struct narrowing *narrowing, const struct grid *grid, double depth);

/* The flow at a scheme's points, as it is reported. */
struct currents {
    const struct grid *grid;
    struct points points;
    struct narrowing *narrowings; /* for each point; NULL if no water can be ineffective */
    struct flow flow;
};

/* Gives false when memory runs out. */
bool currents_start(struct currents *currents, const struct grid *grid, struct points points,
                    struct arena *arena);
/* Brings `flow` up to the scheme's last step. */
void currents_update(struct currents *currents);

#endif
