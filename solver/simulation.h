/* One flow, from its initial state on, a step at a time. A run has one, and a second if it is to be
 * compared with the same flood behind intact dams. */
#ifndef FRESHET_SOLVER_SIMULATION_H
#define FRESHET_SOLVER_SIMULATION_H

#include "solver/run.h"
#include "solver/schemes/joints.h"
#include "solver/start/initial.h"
#include "solver/start/settle.h"

struct simulation {
    const struct model *model;
    struct channel channel;
    void *state; /* the scheme's */
    const struct flow *flow;
    const struct joints *joints;
    const struct nodes *nodes; /* NULL unless the scheme has them */
    struct unsteadiness start;
    struct drowned_levees drowned;
    double initial_volume;
    struct exchange exchange; /* since second 0 */
    struct period step;       /* the last one; it ends at the present time */
    size_t steps;
    double longest; /* next step; NAN if the state is not finite */
};

/* `keep_going` is asked now and then while a steady start is sought. Gives false when memory runs
 * out. The simulation must stay where it is. */
bool simulation_start(struct simulation *simulation, const struct model *model, bool intact,
                      struct patience patience, struct arena *arena);
struct period simulation_next_step(const struct simulation *simulation);
void simulation_advance(struct simulation *simulation, struct period step);

struct points simulation_points(const struct simulation *simulation);
/* Of the channel, the land behind its levees and the pools, from second 0 until now. */
struct volume simulation_balance(const struct simulation *simulation);
/* The first cell that is not finite, or else the fastest. */
double simulation_place_of_trouble(const struct simulation *simulation);

#endif
