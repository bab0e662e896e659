/* The cross-section at any place: a weighted mean of tabulated sections, taken at equal depths.
 * Nothing is tabulated for it, so the grid costs no memory in proportion to the survey's detail. It
 * remembers the piece that it used last, because searches ask for nearby depths. */
#ifndef FRESHET_SOLVER_GEOMETRY_BLEND_H
#define FRESHET_SOLVER_GEOMETRY_BLEND_H

#include "solver/base/numeric.h"
#include "solver/geometry/section.h"

#include <math.h>

enum { BLEND_PARTS = 4 };

/* A zeroed blend with `gravity` set is empty and ready for blend_add. */
struct blend {
    double gravity;
    int count;
    const struct section_table *tables[BLEND_PARTS];
    double weights[BLEND_PARTS];
    /* For a stretch of channel: the weights at its ends are `weights` plus and minus these. */
    double tapers[BLEND_PARTS];
    bool stores; /* some table is compound, so that not all its water moves */
    struct outline_piece outline, storage;
    struct conveyance_piece conveyance;
};

/* The part of a section that is under water. */
struct wetted {
    double depth, area, top_width, moment;
};

void blend_add(struct blend *blend, const struct section_table *table, double weight, double taper);

/* Each makes the piece that holds a depth the remembered one. */
void blend_find_outline(struct blend *blend, double depth);
void blend_find_conveyance(struct blend *blend, double depth);

/* The pieces that hold a depth or an area; valid until the next call on this blend. */
static inline const struct outline_piece *blend_outline(struct blend *blend, double depth)
{
    if (!(depth >= blend->outline.low && depth < blend->outline.high))
        blend_find_outline(blend, depth);
    return &blend->outline;
}

static inline const struct conveyance_piece *blend_conveyance_piece(struct blend *blend,
                                                                    double depth)
{
    if (!(depth >= blend->conveyance.low && depth < blend->conveyance.high))
        blend_find_conveyance(blend, depth);
    return &blend->conveyance;
}

const struct outline_piece *blend_outline_of_area(struct blend *blend, double area, double guess);

/* The same for all the water in a metre of river. The other functions here know only the water that
 * moves, which in a plain section is the same. */
const struct outline_piece *blend_storage(struct blend *blend, double depth);
const struct outline_piece *blend_storage_holding(struct blend *blend, double stored, double guess);
double blend_depth_holding(struct blend *blend, double stored);

static inline double blend_stored(struct blend *blend, double depth)
{
    return outline_from(blend_storage(blend, depth), depth).area;
}

static inline double blend_storage_width(struct blend *blend, double depth)
{
    return outline_from(blend_storage(blend, depth), depth).top_width;
}

static inline struct wetted blend_wetted(struct blend *blend, double depth)
{
    struct outline_piece here = outline_from(blend_outline(blend, depth), depth);
    return (struct wetted){depth, here.area, here.top_width, here.moment};
}

static inline double blend_area(struct blend *blend, double depth)
{
    return blend_wetted(blend, depth).area;
}

static inline double blend_conveyance(struct blend *blend, double depth)
{
    return conveyance_at(blend_conveyance_piece(blend, depth), depth);
}

/* The speed of a small wave, sqrt(g A / T). */
static inline double blend_celerity(const struct blend *blend, struct wetted wetted)
{
    return wetted.area > 0 ? sqrt(blend->gravity * wetted.area / wetted.top_width) : 0;
}

/* The mean of the area between two depths. Times g and their difference, it is the difference of
 * the pressure forces. */
double blend_mean_area(struct blend *blend, double first, double second);
double blend_depth(struct blend *blend, double area);
/* The reported velocities over a scheme's, from `low` up to `high`. At d above `low` each is
 * k[0] + k[1] d + k[2] d^2. */
struct speed_curves {
    double low, high;
    double k[SPEEDS][3];
    bool sudden; /* see speed_piece */
};

static inline double speed_ratio(const struct speed_curves *curves, size_t speed, double depth)
{
    const double *k = curves->k[speed], d = depth - curves->low;
    return greater(k[0] + d * (k[1] + d * k[2]), 0);
}

struct speed_curves blend_speeds(const struct blend *blend, double depth);
/* The depth at which a plain gets wet; infinite if there is none. */
double blend_plain_floor(const struct blend *blend, enum bank side);
/* The depth at which it is full; infinite unless it is made of conduits alone. */
double blend_crown(const struct blend *blend);
bool blend_is_frictionless(const struct blend *blend);

#endif
