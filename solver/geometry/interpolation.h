/* The water at a place between two surveyed sections. The channel and each plain are interpolated
 * on their own, from bank to bank: below its bank a part is stretched in height, and above it the
 * part is shifted. So a plain keeps its level above a pool in the channel. */
#ifndef FRESHET_SOLVER_GEOMETRY_INTERPOLATION_H
#define FRESHET_SOLVER_GEOMETRY_INTERPOLATION_H

#include "solver/geometry/parts.h"

/* One section's part, as it counts at the place. */
struct weighted_part {
    const struct part *part; /* NULL if it does not count */
    double weight;
    double own_bank, bank; /* the height of its bank in its section, and at the place */
    double area_at_bank;   /* in its section */
};

struct interpolation {
    struct weighted_part parts[PARTS][2];
    double manning[PARTS];
    double lengths[PARTS]; /* along each part, over the length along the channel */
    double undivided;      /* the weight of the sections whose conveyance is that of one body */
    bool frictionless;
};

/* The water at one depth. */
struct sample {
    double depth;
    double area;              /* all that is wet */
    double stored;            /* in a metre of river, along the channel */
    double flowing;           /* what is not ineffective */
    double moving;            /* that over the momentum coefficient */
    double conveyance;        /* for the friction slope along the channel, times the channel's n */
    double velocities[PARTS]; /* at a discharge of 1 */
};

/* The most by which a bank rises or falls against the bed from one section to the next. */
double interpolation_shift(const struct section_parts *const ends[2]);
/* `share` is 0 at the first section and 1 at the second. `plains` are the two plains' lengths over
 * the channel's. */
struct interpolation interpolation_at(const struct section_parts *const ends[2], double share,
                                      const double plains[2]);
/* The depth at the place that stands for a height in a part's own section. */
double interpolation_depth(const struct weighted_part *part, double height);
struct sample interpolation_sample(const struct interpolation *place, double depth);

#endif
