/* The tables along the reach from one section to the next: one at each end and, where the banks do
 * not run parallel to the bed, some on the faces in between. Neighbouring tables are alike enough
 * to be blended at equal depths. */
#ifndef FRESHET_SOLVER_GEOMETRY_REACH_TABLES_H
#define FRESHET_SOLVER_GEOMETRY_REACH_TABLES_H

#include "solver/geometry/parts.h"

struct reach_tables {
    size_t count;   /* 2 or more; 0 at a step */
    double *shares; /* of the way along it, rising from 0 to 1 */
    const struct section_table **tables;
    double plains[2]; /* their lengths over the channel's */
};

/* One for each section but the last; NULL when memory runs out. */
struct reach_tables *reach_tables_build(const struct model *model,
                                        const struct section_parts *const *parts,
                                        const double *face_x, struct arena *arena);

#endif
