/* The state that the parts of DORA share. Depths are in the cells, and discharges on the faces. */
#ifndef FRESHET_SOLVER_SCHEMES_DORA_DORA_H
#define FRESHET_SOLVER_SCHEMES_DORA_DORA_H

#include "solver/schemes/cells.h"

#include <math.h>

/* For this many steps after a flood has reached a cell, the diffusive step irons out ripples. */
enum { YOUNG_STEPS = 20 };

/* A flux through a step, as the parabola in time that has these values (equations 12 to 18). */
struct course {
    double start, end, mean;
};

struct dora_face {
    struct joint *joint; /* or NULL */
    int direction;       /* of the flow in this step: 1, -1 or 0 */
    struct course discharge;
    struct course momentum; /* that is carried: the discharge times its speed, without sign */
    double taken;           /* what the upstream side loses beyond the discharge; see site_flow */
    double gradient;        /* of the level, when the step began */
    double area;            /* on which that acts, less the area of the cell that feeds the face */
    double weight;          /* g times the area on which it has acted */
    double lag;             /* the share of a change at the end of the step that its mean has */
    double resistance;      /* friction's deceleration over the velocity, 1/s */
    /* For the diffusive step: how the discharge on each side grows with the depth on each side,
     * from the depths in `basis`. */
    double gain[2][2], basis[2];
};

struct dora_cell {
    double crown, full;    /* the depth and area at which a conduit is full; else infinite */
    double widest;         /* the depth at which it is */
    double area, depth;    /* after the kinematic step; the area may be more than it holds */
    int wet_steps;         /* for how many it has been wet, as far as that matters */
    double bore;           /* the depth behind a bore that is in the cell; else 0 */
    double head, outer;    /* the diffusive step's latest depth, and that of its outer iteration */
    double factor, change; /* of the tridiagonal solve */
};

struct dora {
    struct cells cells;
    struct dora_face *faces;
    struct dora_cell *own;
};

/* The speed of water that has this discharge and carries this momentum. */
static inline double dora_speed(double momentum, double discharge)
{
    return momentum / (fabs(discharge) + 1e-30);
}

/* Sets the water that approaches a joint from a cell of this depth, into which `discharge` runs
 * through its other face. */
void dora_approach(struct dora *dora, struct joint *joint, enum end side, double depth,
                   double discharge);
/* Moves the water under the level's gradient as it stands, cell by cell along the flow. */
void dora_kinematic(struct dora *dora, double seconds, struct period period);
/* Solves the kinematic step of a cell if a bore runs through it, and says whether one does. */
bool dora_track_bore(struct dora *dora, size_t i, double seconds);
/* Corrects the discharges for the change of that gradient, and sets each cell's `head`. If that
 * fails, gives false and the worst cell. */
bool dora_diffusive(struct dora *dora, double seconds, struct period period, size_t *worst);

#endif
