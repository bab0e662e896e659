/* The table of a section whose water does not move as one body: it has flood plains, ineffective
 * areas or wide flats. Its `outline` is the moving area, which is the flow area over the momentum
 * coefficient, and its `storage` is all the water. docs/methods.md has the equations. */
#ifndef FRESHET_SOLVER_GEOMETRY_COMPOUND_H
#define FRESHET_SOLVER_GEOMETRY_COMPOUND_H

#include "solver/geometry/interpolation.h"

struct valley {
    double slope; /* around the place; not negative */
    double gravity;
};

/* If not, the table of its channel serves as it is. */
bool compound_is_needed(const struct section_parts *parts);
/* NULL when memory runs out. */
const struct section_table *compound_tabulate(const struct interpolation *place,
                                              struct valley valley, struct arena *arena);

#endif
