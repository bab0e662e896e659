/* The same flood with the dams intact, run beside the one in which they fail. Each takes its own
 * steps, so asking for the comparison does not change the failure's numbers. */
#ifndef FRESHET_SOLVER_RECORD_COMPARISON_H
#define FRESHET_SOLVER_RECORD_COMPARISON_H

#include "solver/record/recorder.h"

/* The intact flood at the cells, or at the gauges. */
struct baseline {
    size_t count;
    const double *depth;  /* at the end of its last step */
    double *depth_before; /* at the start of it */
    double *max_depth;
    double *rise; /* of the failure's water above it, when they were last compared */
};

struct comparison {
    struct simulation intact;
    struct gauges gauges;
    struct readings at_gauges;
    struct baseline baselines[2]; /* cells, gauges */
};

/* Takes over the finding of arrival times from the recorder. Gives false when memory runs out. */
bool comparison_start(struct comparison *comparison, struct recorder *recorder,
                      struct patience patience, struct arena *arena);
/* Takes one step of the intact flood. */
void comparison_advance(struct comparison *comparison);
/* Once the intact flood has reached the end of the failure's step, notes where that has arrived. */
void comparison_compare(struct comparison *comparison, struct recorder *recorder,
                        struct period step);

#endif
