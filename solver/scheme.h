/* The interface of a numerical scheme. Each is a folder or file under schemes/ that exports one
 * constant descriptor, and a line in scheme.c. The caller owns the time loop. */
#ifndef FRESHET_SOLVER_SCHEME_H
#define FRESHET_SOLVER_SCHEME_H

#include "solver/channel.h"
#include "solver/hydraulics/lateral.h"

enum breakdown { BREAKDOWN_NONE, BREAKDOWN_RAN_DRY, BREAKDOWN_NO_CONVERGENCE };

/* The water at a scheme's points. The arrays come from isa_array and stay where they are. */
struct flow {
    double *stored;    /* all the water in a metre of river, m2; this is what is conserved */
    double *area;      /* of the water that moves; the same array unless the grid is compound */
    double *momentum;  /* the cell's mean of area times velocity, m3/s */
    double *discharge; /* the flux through its section, which is what is reported */
    double *depth, *velocity, *celerity;
    /* The cells that the last step may have changed. Each span starts on a whole GROUP. */
    struct span *changed;
    size_t changed_count;
    enum breakdown breakdown; /* after one, longest_step gives NaN */
    double breakdown_x;
    double blow, blow_x; /* the highest head in a conduit that lasted a single step, m */
};

/* A hydraulic jump that has been fitted between nodes. */
struct jump {
    double x, depth_before, depth_after;
};

struct nodes {
    size_t count;
    double *x, *bed;
    struct flow flow; /* without stored, area and momentum */
    struct jump *jumps;
    size_t jump_count;
};

/* Where results are reported: at a scheme's nodes, or else its cells. */
struct points {
    size_t count;
    const double *x, *bed;
    const struct flow *flow;
    bool plains; /* whether the channel and the plains are reported apart */
};

/* What a scheme can take, beyond a wet prism with any boundaries. */
enum {
    TAKES_CHANGING_SHAPE = 1,
    TAKES_SURVEYS = 2,
    TAKES_STEPS = 4,
    TAKES_INFLOWS = 8,
    TAKES_STRUCTURES = 16,
    TAKES_STEADY_START = 32,
    TAKES_RIVERS = 63, /* all of the above */
    TAKES_DRY_BEDS = 64,
    TAKES_CONDUITS = 128,
};

/* A number in a range, or with `choices` (which end with NULL) the index of a word. */
struct scheme_option {
    const char *name, *meaning;
    double usual, least, most;
    const char *const *choices;
};

struct scheme {
    const char *name;
    const char *description;
    bool for_comparison; /* kept to be measured against, not for real work */
    bool implicit;       /* its step may be given, and a steady start is marched to */
    bool first_order;
    double longest_march; /* of an implicit scheme's steps towards a steady start, as a Courant
                             number */
    unsigned takes;
    double default_cfl, largest_cfl;
    struct scheme_option options[SCHEME_OPTIONS]; /* the model has their values in this order */

    /* The scheme's state, which lives in the arena; NULL when memory runs out. */
    void *(*create)(struct channel *channel, struct arena *arena);
    const struct flow *(*flow)(const void *state);
    void (*load)(void *state, const double *stored, const double *momentum);
    /* The longest stable step, up to `most`, under the boundary values from the start of the
     * period on. NaN if the state is not finite. */
    double (*longest_step)(void *state, double most, struct period period);
    /* Advances by `seconds` under the boundary values of the period. An instant holds them fixed.
     */
    struct exchange (*advance)(void *state, double seconds, struct period period);
    const struct joints *(*joints)(const void *state);
    /* If it keeps its water at nodes, those; its `flow` is then their mean over each cell. */
    const struct nodes *(*nodes)(const void *state);
};

/* The water at one end of a cell, carried on from the cells on its other side. */
struct water flow_at_end(const struct grid *grid, const struct flow *flow, size_t cell,
                         enum end end);

/* Sets aside the arrays of water for `count` cells. */
void flow_allocate(struct flow *flow, const struct grid *grid, size_t count, struct arena *arena);

/* How much faster than in a plain channel a cell's water answers to a force. Over plains that are
 * shorter than the channel there is less of it to speed up. */
static inline double flow_agility(double area, double stored)
{
    return area > stored ? area / stored : 1;
}

/* Scales down what leaves a cell through its faces to `share` of it. `push` holds the fluxes of
 * momentum on the two sides of each face. */
void flow_cut_outflow(const struct flow *flow, size_t cell, double share, double *flux,
                      double *const push[2]);

extern const struct scheme scheme_muscl, scheme_godunov_ppm, scheme_godunov_linear, scheme_waf,
    scheme_flux_split, scheme_box, scheme_dora, scheme_lax_wendroff, scheme_maccormack,
    scheme_gabutti, scheme_characteristics;

/* The schemes in turn; NULL after the last. */
const struct scheme *scheme_at(size_t index);
/* The one that "auto" stands for. */
const struct scheme *scheme_suited_to(const struct model *model);

#endif
