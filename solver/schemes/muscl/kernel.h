/* The vector loops of the MUSCL-Hancock scheme, and the data that they work on. docs/methods.md
 * has the equations. Each *_kernel.c is compiled once for each instruction set. */
#ifndef FRESHET_SOLVER_MUSCL_KERNEL_H
#define FRESHET_SOLVER_MUSCL_KERNEL_H

#include "solver/base/isa.h"
#include "solver/scheme.h"

/* Fluxes are computed a block at a time, so that what is in between stays in the first cache. A
 * block's arrays begin a GROUP before its first cell. */
enum { BLOCK = 64, BLOCK_ROOM = BLOCK + 3 * GROUP };

/* The piece of its storage that each of a group of cells is in, refreshed when the water leaves it.
 */
struct cell_pieces {
    double area_low[GROUP], area_high[GROUP];
    double depth[GROUP], top_width[GROUP], flare[GROUP];
    double conveyance[3][GROUP];
};

/* The water that moves, at the bottom of that piece. Only a compound grid has these. */
struct moving_pieces {
    double area[GROUP], top_width[GROUP], flare[GROUP];
};

/* The same for the water on one side of each of a group of faces. */
struct face_pieces {
    double low[GROUP], high[GROUP];
    double area[GROUP], moment[GROUP], top_width[GROUP], flare[GROUP];
};

struct muscl_fields {
    const struct grid *grid;
    double gravity;
    /* The outline of a channel that is one trapezoid throughout; else NULL. */
    const struct outline_piece *prism;
    struct flow flow;
    /* For each cell */
    double *top_width;
    double *eddy; /* see eddies.h; NULL if the model has no such losses */
    double *drag; /* 1 / conveyance */
    double *rise; /* of the bed across it */
    /* 1 / length, at a cell's index and `length_mask`. The mask is 0 if the cells are equal, so
     * that one vector serves them all. */
    double *per_length;
    ptrdiff_t length_mask;
    double *inflow; /* lateral, m2/s; NULL while there is none */
    double
        *speed_limit; /* that no water near it can exceed; like the fluxes, only near the sweep */
    struct cell_pieces *cell_pieces;
    /* These three are NULL unless the grid is compound. */
    struct moving_pieces *moving_pieces;
    double *swelling; /* the width that moves over the width that stores */
    double *agility;  /* see flow_agility */
    /* For each face. A push is the flux of momentum less that side's own pressure; the downstream
     * one also carries the force of gravity on its cell. */
    double *flux;
    double *push[2];
    struct face_pieces (*face_pieces)[2];
};

/* Differences across the faces of a block. */
enum difference {
    ACROSS_LEVEL,
    ACROSS_VELOCITY,
    ACROSS_MOMENTUM,
    ACROSS_SHAPE, /* of the area at equal depth */
    ACROSS_COUNT,
};

struct differences {
    double of[ACROSS_COUNT][BLOCK_ROOM];
};

/* The water at one end of each cell of a block, half a step on. */
struct cell_ends {
    double level[BLOCK_ROOM]; /* above the face's bed; negative where that is out of the water */
    double lift[BLOCK_ROOM];  /* how far a shore makes the bed seem higher than it is */
    double velocity[BLOCK_ROOM];
    double discharge[BLOCK_ROOM];
    double head[BLOCK_ROOM]; /* g times the height of the cell's energy line above this level */
};

/* The water on one side of each face of a block, in the face's section. */
struct face_sides {
    double depth[BLOCK_ROOM], area[BLOCK_ROOM], moment[BLOCK_ROOM];
    double top_width[BLOCK_ROOM], celerity[BLOCK_ROOM];
    double per_area[BLOCK_ROOM], velocity[BLOCK_ROOM]; /* only in an irregular block */
};

/* A face inside a rarefaction of the water on `side`. */
struct sonic_face {
    size_t face;
    enum end side;
    double velocity;
};

struct muscl_block {
    /* As the cells upstream and downstream of each face see them. These differ only at a joint,
     * and between cells of unequal length. A block that is not `two_sided` uses the first for both.
     */
    struct differences across[2];
    double dlevel[BLOCK_ROOM], dvelocity[BLOCK_ROOM], ddischarge[BLOCK_ROOM]; /* across each cell */
    double swell[BLOCK_ROOM],
        velocity[BLOCK_ROOM]; /* its rise in half a step, and its speed then */
    struct cell_ends ends[2];
    struct face_sides sides[2];
    double irregularity[BLOCK_ROOM]; /* 0 in a prismatic channel, 1 where geometry rules */
    double weight[BLOCK_ROOM];       /* g A times the fall of the level across the cell */
    struct span cells;
    /* The first slot to work out: GROUP if the cell before is carried over from the last block. */
    size_t start;
    bool two_sided, irregular;
    /* All its water is deep and smooth (predict_kernel.c), so that no guard against shores, thin
     * sheets or runaway speeds could act. The kernels then leave those out. */
    bool gentle;
    struct sonic_face sonic[BLOCK];
    size_t sonic_count;
};

/* A block's index of cell or face i. */
static inline size_t block_slot(const struct muscl_block *block, size_t i)
{
    return i + GROUP - block->cells.first;
}

/* The block of a span that begins at `first`. */
static inline struct span block_from(size_t first, struct span span)
{
    return (struct span){first, first + BLOCK < span.last ? first + BLOCK : span.last};
}

/* What the updates of a step have found, in each lane. */
struct muscl_survey {
    double fastest[GROUP]; /* wave, in cells a second */
    double sum[GROUP];     /* of everything; not finite if anything is not */
};

/* Stretches that are dry or at rest are skipped in tiles of this many cells. */
enum { TILE = 32 };

/* The stages of a step, in order. All spans begin and end on whole tiles. */
typedef void muscl_block_stage(const struct muscl_fields *fields, struct muscl_block *block);
typedef void muscl_predict_stage(const struct muscl_fields *fields, struct muscl_block *block,
                                 double seconds);
/* Limits the speeds of a block's cells, and the outflow of each cell before one of them. */
typedef void muscl_limit_stage(const struct muscl_fields *fields, struct span cells,
                               double seconds);
/* Of at most a block. Also sets a flag for each tile: whether anything in it moves. */
typedef void muscl_update_stage(const struct muscl_fields *fields, struct span cells, bool gentle,
                                double seconds, bool *moving, struct muscl_survey *survey);

ISA_DECLARE(muscl_block_stage, muscl_differ);
ISA_DECLARE(muscl_predict_stage, muscl_predict);
ISA_DECLARE(muscl_block_stage, muscl_flux);
ISA_DECLARE(muscl_limit_stage, muscl_limit_outflow);
ISA_DECLARE(muscl_update_stage, muscl_update);

/* The rare cases, which the kernel hands to scalar code one lane at a time (rare.c). */
void muscl_refresh_cell(const struct muscl_fields *fields, size_t cell, double stored);
void muscl_refresh_face(const struct muscl_fields *fields, size_t face, enum end side,
                        double depth);
/* Replaces the face's fluxes with those of the critical flow that the water on one side of it
 * reaches in a rarefaction. */
void muscl_sonic_flux(const struct muscl_fields *fields, const struct muscl_block *block,
                      struct sonic_face sonic);
/* Scales down what leaves a cell to `share` of it. */
void muscl_cut_outflow(const struct muscl_fields *fields, size_t cell, double share);

#endif
