/* The interface of a numerical scheme. Each is a folder or file under schemes/ that exports one
 * constant descriptor, and a line in scheme.c. The caller owns the time loop. */
#ifndef FRESHET_SOLVER_SCHEME_H
#define FRESHET_SOLVER_SCHEME_H

#include "solver/channel.h"
#include "solver/lateral.h"

/* The water at a scheme's points. The arrays come from isa_array and stay where they are. */
struct flow {
    double *area;
    double *momentum;  /* the cell's mean of area times velocity, m3/s */
    double *discharge; /* the flux through its section, which is what is reported */
    double *depth, *velocity, *celerity;
    /* The cells that the last step may have changed. Each span starts on a whole GROUP. */
    struct span *changed;
    size_t changed_count;
};

struct scheme {
    const char *name;
    const char *description;
    double default_cfl, largest_cfl;

    /* The scheme's state, which lives in the arena; NULL when memory runs out. */
    void *(*create)(struct channel *channel, struct arena *arena);
    const struct flow *(*flow)(const void *state);
    void (*load)(void *state, const double *area, const double *momentum);
    /* The longest stable step, up to `most`, under the boundary values from the start of the
     * period on. NaN if the state is not finite. */
    double (*longest_step)(void *state, double most, struct period period);
    /* Advances by `seconds` under the boundary values of the period. An instant holds them fixed.
     */
    struct exchange (*advance)(void *state, double seconds, struct period period);
    /* The water at the very end of the channel, at the time that the state has reached. */
    struct passage (*end_passage)(void *state, enum end end, double time);
    /* The same at a structure. */
    struct site_flow (*site_flow)(void *state, struct site *site, double time);
};

/* The water at one end of a cell, carried on from the cells on its other side. */
struct water flow_at_end(const struct grid *grid, const struct flow *flow, size_t cell,
                         enum end end);

extern const struct scheme scheme_muscl;

/* The schemes in turn; NULL after the last. */
const struct scheme *scheme_at(size_t index);
/* The one that "auto" stands for. */
const struct scheme *scheme_suited_to(const struct model *model);

#endif
