/* Where a surveyed section's main channel ends and its flood plains begin. */
#ifndef FRESHET_SOLVER_GEOMETRY_BANKS_H
#define FRESHET_SOLVER_GEOMETRY_BANKS_H

#include "solver/geometry/strips.h"

enum bank_source { BANKS_GIVEN, BANKS_FROM_ZONES, BANKS_FROM_GROUND };

/* Arrays are by enum bank. */
struct banks {
    enum bank_source source;
    double stations[2]; /* infinite on a side that has no bank */
    double heights[2];  /* above the bed; NAN on such a side */
};

/* The part of a section that is not behind a levee. */
struct extent banks_river_extent(const struct section *section);
/* The banks that are given, or else the borders of the roughness zone that holds the bed, or else,
 * in a section of one zone, the places where the ground flattens out. */
struct banks banks_find(const struct section *section);

#endif
