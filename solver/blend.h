/* The cross-section at any place: a weighted mean of tabulated sections, taken at equal depths.
 * Nothing is tabulated for it, so the grid costs no memory in proportion to the survey's detail. It
 * remembers the piece that it used last, because searches ask for nearby depths. */
#ifndef FRESHET_SOLVER_BLEND_H
#define FRESHET_SOLVER_BLEND_H

#include "solver/section.h"

/* The conveyance of a frictionless section. Finite, so that arithmetic on it stays finite. */
#define FRICTIONLESS 1e100

enum { BLEND_PARTS = 4 };

/* A zeroed blend with `gravity` set is empty and ready for blend_add. */
struct blend {
    double gravity;
    int count;
    const struct section_table *tables[BLEND_PARTS];
    double weights[BLEND_PARTS];
    /* For a stretch of channel: the weights at its ends are `weights` plus and minus these. */
    double tapers[BLEND_PARTS];
    struct outline_piece outline;
    struct conveyance_piece conveyance;
};

/* The part of a section that is under water. */
struct wetted {
    double depth, area, top_width, moment;
};

void blend_add(struct blend *blend, const struct section_table *table, double weight, double taper);

/* The pieces that hold a depth or an area; valid until the next call on this blend. */
const struct outline_piece *blend_outline(struct blend *blend, double depth);
const struct outline_piece *blend_outline_of_area(struct blend *blend, double area, double guess);
const struct conveyance_piece *blend_conveyance_piece(struct blend *blend, double depth);

struct wetted blend_wetted(struct blend *blend, double depth);
double blend_area(struct blend *blend, double depth);
/* The mean of the area between two depths. Times g and their difference, it is the difference of
 * the pressure forces. */
double blend_mean_area(struct blend *blend, double first, double second);
double blend_depth(struct blend *blend, double area);
/* The depth at which it is full; infinite unless it is made of conduits alone. */
double blend_crown(const struct blend *blend);
double blend_conveyance(struct blend *blend, double depth);
/* The speed of a small wave, sqrt(g A / T). */
double blend_celerity(const struct blend *blend, struct wetted wetted);

#endif
