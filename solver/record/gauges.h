/* Reads the flow at the gauges, which stand between the scheme's points. */
#ifndef FRESHET_SOLVER_RECORD_GAUGES_H
#define FRESHET_SOLVER_RECORD_GAUGES_H

#include "solver/record/envelope.h"
#include "solver/simulation.h"

struct gauges {
    const struct simulation *simulation;
    size_t count;
    double *x, *bed; /* the bed is the sections' own, not the grid's */
    double *plain_beds[2];
    struct gauge_place *places;
};

bool gauges_place(struct gauges *gauges, const struct simulation *simulation, struct arena *arena);
/* Arrays for all that they can read. */
struct readings gauges_readings(const struct gauges *gauges, struct arena *arena);
void gauges_read(const struct gauges *gauges, const struct readings *readings);

#endif
