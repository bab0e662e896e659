/* The state that the parts of the box scheme share. Its water is at nodes: one on each face, and
 * one on each side of a joint. */
#ifndef FRESHET_SOLVER_SCHEMES_BOX_BOX_H
#define FRESHET_SOLVER_SCHEMES_BOX_BOX_H

#include "solver/schemes/cells.h"
#include "solver/schemes/stretch.h"

enum box_option { BOX_THETA };

struct box_node {
    struct blend section;
    struct point old, now; /* at the start of a step, and Newton's latest */
    struct pair rate;      /* of its change in the last step */
    double surplus;        /* of its discharge over the flux, where residuals have been merged */
};

struct box_cell {
    size_t node;             /* at its upstream end; the next is at the other */
    struct waves waves;      /* at the start of a step, which decide where its residual goes */
    struct block towards[2]; /* the parts of it that go to each node */
    struct pair known;       /* the part of its residual that the start of the step fixes */
};

struct box {
    struct cells cells;
    struct nodes shown;
    struct box_node *nodes;
    struct box_cell *boxes;
    struct row *rows;
    bool lumped;         /* in this step each node stores its own half cells */
    double (*passed)[2]; /* each joint's discharge on its two sides, at the start of a step */
};

static inline size_t box_node_at(const struct box *box, const struct joint *joint, enum end side)
{
    return box->boxes[joint_cell(joint, side)].node + (side == UPSTREAM);
}

/* Finds `now` from `old`. If Newton's method does not get there, gives false and the worst node. */
bool box_solve(struct box *box, double seconds, struct period period, size_t *worst);
/* Lists the jumps that stand still in `shown`. */
void box_fit_jumps(struct box *box);

#endif
