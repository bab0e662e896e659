/* A section cut into its main channel, its two flood plains and the land behind its levees, each
 * tabulated on its own. This is the costly step of a run's set-up, and the variants of a model
 * share it. A section that is not surveyed is all channel. */
#ifndef FRESHET_SOLVER_GEOMETRY_PARTS_H
#define FRESHET_SOLVER_GEOMETRY_PARTS_H

#include "solver/geometry/banks.h"
#include "solver/geometry/section.h"

enum { MOST_CORNERS = 8 };

/* Heights are above the section's bed. */
struct part {
    const struct section_table *table; /* from its floor up; NULL if there is no such part */
    double floor;                      /* the height of its lowest ground */
    double bank;                       /* that of the bank which it is lined up by; may be NAN */
    double corners[MOST_CORNERS];      /* those at which its width changes most abruptly */
    size_t corner_count;
};

struct section_parts {
    struct part river[PARTS];
    struct part behind_levee[2]; /* by enum bank; `bank` is the levee's crest */
    enum bank_source source;
    bool surveyed;
};

/* The parts of each of a model's sections; NULL when memory runs out. */
const struct section_parts **parts_tabulate(const struct model *model, struct arena *arena);

#endif
