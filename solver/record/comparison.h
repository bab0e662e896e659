/* The same flood with the dams intact, run beside the one in which they fail. Each takes its own
 * steps, so asking for the comparison does not change the failure's numbers. The breach's own wave
 * has arrived where the water stands `arrival_rise` above the intact flood. */
#ifndef FRESHET_SOLVER_RECORD_COMPARISON_H
#define FRESHET_SOLVER_RECORD_COMPARISON_H

#include "solver/record/recorder.h"

/* The intact flood at the cells, or at the gauges. */
struct baseline {
    size_t count;
    const double *depth;  /* at the end of its last step */
    double *depth_before; /* at the start of it */
    double *max_depth;
    double *rise;         /* of the failure's water above it, when they were last compared */
    double *arrival_time; /* of the breach's wave; NAN until it comes */
};

struct comparison {
    struct simulation intact;
    struct gauges gauges;
    struct readings at_gauges;
    struct baseline cells, places; /* `cells` is empty without an incremental rise */
};

/* Whether the river has stood as it started until now, and nothing but a breach is going to change
 * it. The intact flood is then known without running it. */
bool river_is_steady(const struct recorder *recorder);

/* Starts the intact flood at second 0. With an incremental rise, it takes over the finding of
 * arrival times from the recorder. Gives false when memory runs out. */
bool comparison_start(struct comparison *comparison, struct recorder *recorder,
                      struct patience patience, struct arena *arena);
/* Takes one step of the intact flood. */
void comparison_advance(struct comparison *comparison);
/* Once the intact flood has reached the end of the failure's step, notes where that has arrived. */
void comparison_compare(struct comparison *comparison, const struct recorder *recorder,
                        struct period step);
/* Whether a gauge below a dam that can fail is still waiting for its wave. */
bool comparison_is_awaited(const struct comparison *comparison);

#endif
