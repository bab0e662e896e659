/* The equations over the stretch of channel between two points, as the implicit schemes need them:
 * with their derivatives, and split into the two families of waves. */
#ifndef FRESHET_SOLVER_SCHEMES_STRETCH_H
#define FRESHET_SOLVER_SCHEMES_STRETCH_H

#include "solver/geometry/blend.h"
#include "solver/schemes/blocks.h"

/* Water at a point; it must be wet. Derivatives "by area" are by the stored area. */
struct point {
    double area, discharge, depth, top_width, velocity, celerity;
    double stored, storage_width;
    double friction; /* its slope */
    double friction_by_area, friction_by_discharge;
};

struct point point_of(struct blend *section, struct pair water);

/* What the balances of water and momentum must supply for a change of a point's water. It is the
 * change itself unless some of the water only stores. */
struct block point_inertia(const struct point *point);

struct stretch {
    struct blend *section; /* at its middle */
    double length, rise;   /* the rise of its bed */
    double eddy;           /* see eddies.h */
};

/* What leaves less what enters and is made there: zero in a steady flow, and in still water. The
 * pressure is that of the middle section, which makes it conservative in a prism. */
struct linear stretch_balance(struct stretch stretch, const struct point *up,
                              const struct point *down);

/* The speeds of the two families in Roe's mean state, the slower first. */
struct waves {
    double speed[2];
};

struct waves stretch_waves(struct blend *section, const struct point *up, const struct point *down);
/* Takes the part of a balance that one family carries. */
struct block waves_family(struct waves waves, size_t family);
/* Takes the part that goes to the point upstream (`side` 0) or downstream (1). */
struct block waves_towards(struct waves waves, size_t side);

/* Harten and Hyman's fix, added to the parts that go to each side: a rarefaction through critical
 * flow is spread, and cannot stand as a jump. How much is judged by the points in `was`. */
void waves_fix_entropy(struct linear parts[2], struct waves waves, const struct point *const was[2],
                       const struct point *up, const struct point *down);

#endif
