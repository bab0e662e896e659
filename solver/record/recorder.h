/* Turns the states that a run passes through into profiles, hydrographs and envelopes. A requested
 * time is interpolated between the two steps around it, so what is asked for never alters the
 * steps, nor the answer. */
#ifndef FRESHET_SOLVER_RECORD_RECORDER_H
#define FRESHET_SOLVER_RECORD_RECORDER_H

#include "solver/record/bounds.h"
#include "solver/record/current.h"
#include "solver/record/gauges.h"
#include "solver/run.h"

struct recorder {
    const struct model *model;
    const struct observer *observer;
    const struct simulation *simulation;
    struct currents currents;
    const struct flow *flow; /* at the points, as it is reported */
    struct gauges gauges;
    struct bounds bounds;
    struct envelope channel, at_gauges;
    struct envelope *cells; /* for the warnings; `channel` itself unless the points are nodes */
    size_t next_profile, next_sample;
    struct readings gauges_before, gauges_after, sample;
    struct site_reading *sites_before, *site_sample;
    struct flooding *floodings;
    struct profile before, profile; /* `before` keeps the celerity in place of Froude's number */
    double *initial_depth;          /* in the cells */
    double *late_depth;             /* the envelope when a twentieth of the run is left */
    bool late;
};

/* Gives false when memory runs out. */
bool recorder_start(struct recorder *recorder, const struct simulation *simulation,
                    const struct observer *observer, struct arena *arena);
/* To be called around each step, and around an instant at second 0. The second gives false if the
 * observer has stopped the run. */
void recorder_before_step(struct recorder *recorder, struct period step);
bool recorder_after_step(struct recorder *recorder, struct period step);

#endif
