/* The ends of the channel. A type is a row in boundary.c's table, and works the same at either end:
 * inside this module velocities are positive out of the channel. */
#ifndef FRESHET_SOLVER_HYDRAULICS_BOUNDARY_H
#define FRESHET_SOLVER_HYDRAULICS_BOUNDARY_H

#include "solver/geometry/grid.h"
#include "solver/hydraulics/hydraulics.h"

/* The water at an end, and its discharge, positive towards rising x. */
struct passage {
    struct water water;
    double discharge;
};

/* A boundary during a run. */
struct terminal {
    const struct boundary *boundary;
    enum end end;
    /* The end cell's section: with any other, waves could gain energy as they are reflected. */
    struct blend section;
    struct blend last_section; /* at the very end, which decides the normal depth */
    double bed;
    double lift;       /* how far the scheme sees the bed above that; depths here are over it */
    double cell_depth; /* in the end cell, if the scheme says */
    double cell_bed;
    double entry_slope;   /* of the end cell's bed, falling inward */
    struct water outside; /* beyond an open end */
    struct passage last;  /* what passed in the last step */
    double highest;       /* level so far */
    double max_discharge; /* so far, in either direction */
};

/* What a boundary fixes, which decides whether and how a steady flow can be found. */
enum boundary_role {
    GIVES_DISCHARGE,
    GIVES_LEVEL,
    GIVES_RELATION, /* between the level and what flows out */
};

struct boundary_type {
    const char *name;
    enum boundary_role role;
    /* The water at the end, from that just inside and the present value of the series. */
    struct water (*solve)(struct terminal *terminal, struct water inner, double value, double time);
    /* The depth held at a steady outflow; 0 if nothing holds it. NULL for GIVES_DISCHARGE. */
    double (*steady_depth)(struct terminal *terminal, double outflow);
};

extern const struct boundary_type boundary_wall, boundary_open, boundary_discharge, boundary_level,
    boundary_depth, boundary_normal_depth, boundary_critical_depth, boundary_rating;

/* Water that crossed the model's edges, m3. */
struct exchange {
    double inflow, outflow;
    double shortfall; /* was to be drawn off, but was not there */
};

/* A boundary at one end of a cell. */
struct terminal terminal_make(const struct grid *grid, size_t cell, enum end end,
                              const struct boundary *boundary);
/* Tells an open end what lies beyond it: the water that stands at that end at second 0. */
void terminal_start(struct terminal *terminal, struct water water);
struct passage terminal_solve(struct terminal *terminal, struct water inner, struct period period);
/* Tells the end what has passed it during a step, and adds that to the exchange. */
void terminal_pass(struct terminal *terminal, struct passage passed, double seconds,
                   struct period period, struct exchange *exchange);
/* The fastest wave that the boundary may send in during the period, m/s. */
double terminal_speed(struct terminal *terminal, struct water inner, struct period period);
/* The depth at which an inflow enters if it is supercritical; 0 when there is none. */
double terminal_jet_depth(struct terminal *terminal, double inflow, double time, double guess);

#endif
