/* The state, and the parts of a step, that the schemes of the papers share. Such a scheme's state
 * begins with a `struct cells`, so most of its descriptor can be the functions here. */
#ifndef FRESHET_SOLVER_SCHEMES_CELLS_H
#define FRESHET_SOLVER_SCHEMES_CELLS_H

#include "solver/schemes/joints.h"
#include "solver/schemes/sources.h"

struct cells {
    const struct model *model;
    const struct grid *grid;
    size_t count;
    struct flow flow;
    struct joints joints;
    struct sources sources;
    /* For each cell */
    struct blend *sections;
    double *top_width, *conveyance;
    double *eddy;       /* see eddies.h; 1/m */
    double *quickening; /* the most by which its storage makes waves faster; 1 or more */
    double *force;      /* on its water, other than through its faces, m4/s2 */
    /* For each face */
    struct blend *faces;
    bool *jointed;
    double *flux;
    double
        *push[2]; /* the flux of momentum on each side, less what that side accounts for itself */
    double last_step;
};

/* A zeroed state of `size` bytes that begins with its cells; NULL when memory runs out. */
void *cells_create(struct channel *channel, size_t size, struct arena *arena);
const struct flow *cells_flow(const void *state);
const struct joints *cells_joints(const void *state);
void cells_load(void *state, const double *stored, const double *momentum);
double cells_longest_step(void *state, double most, struct period period);

#define CELLS_INTERFACE                                             \
    .flow = cells_flow, .joints = cells_joints, .load = cells_load, \
    .longest_step = cells_longest_step

/* The rise of the level from the cell upstream of a face to the one downstream. */
static inline double cells_level_rise(const struct cells *cells, size_t face)
{
    const double *depth = cells->flow.depth + face, *rise = cells->grid->rise + face;
    return depth[0] - depth[-1] + (rise[0] + rise[-1]) / 2;
}

/* The section in which a cell meets one of its faces: at a joint, its own. */
static inline struct blend *cells_end_section(const struct cells *cells, size_t i, enum end end)
{
    return cells->jointed[i + end] ? &cells->sections[i] : &cells->faces[i + end];
}

/* A cell's conveyance at a depth, less what its eddies take. */
double cells_conveyance(const struct cells *cells, size_t i, double depth);
/* Begins a step: finds the eddies and the lateral flows, and gives what these bring. */
struct exchange cells_begin_step(struct cells *cells, double seconds, struct period period);
/* Works out everything else of a cell from what it stores and its momentum. A scheme that takes no
 * dry beds breaks down if the cell is dry. */
void cells_derive(struct cells *cells, size_t i);
/* The draining time step: no face passes water for longer than its cell has any. */
void cells_limit_outflow(struct cells *cells, double seconds);

enum friction { FRICTION_INCLUDED, FRICTION_TO_APPLY };

/* Ends a step: tells the joints what has passed, and applies fluxes, forces and lateral flows. */
void cells_update(struct cells *cells, enum friction friction, double seconds, struct period period,
                  struct exchange *exchange);

#endif
