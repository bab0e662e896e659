/* Runs a model from start to end. Results leave through an observer as they are made, so a run's
 * memory does not grow with its length. Runs share nothing, and any number may go on at once. */
#ifndef FRESHET_SOLVER_RUN_H
#define FRESHET_SOLVER_RUN_H

#include "solver/record/envelope.h"
#include "solver/scheme.h"

struct profile {
    struct readings readings;
    double *froude;
};

struct site_reading {
    double headwater, tailwater, discharge;
};

/* When a gauge's flood level is first passed, and when the water last falls below it. Each is NAN
 * if that has not happened. */
struct flooding {
    double start, end;
};

struct volume {
    double initial, inflow, outflow, final; /* m3 */
};

/* The share of the water that has been won. */
static inline double volume_error(struct volume volume)
{
    double water = volume.initial + volume.inflow;
    return water > 0 ? (volume.final + volume.outflow - water) / water : 0;
}

/* The meaning of a warning's `amount` stands beside its code. */
enum warning_code {
    WARNING_PEAK_GREW,      /* the growth, as a share; with a time */
    WARNING_ENERGY_GAINED,  /* the head above the source's, m; with a time */
    WARNING_ABOVE_SURVEY,   /* the height above the lower end of the survey, m */
    WARNING_STILL_RISING,   /* the rise in the last twentieth of the run, m */
    WARNING_COARSE_GRID,    /* the grid's error in flow area, as a share */
    WARNING_NOT_STEADY,     /* the error in discharge at the start, as a share */
    WARNING_SHORTFALL,      /* the volume that could not be drawn off, m3; no place */
    WARNING_BEYOND_RATING,  /* the height above the table's last row, m */
    WARNING_ROLL_WAVES,     /* the share of the channel that is so fast */
    WARNING_VOLUME,         /* the share of the water that is not accounted for; no place */
    WARNING_PRESSURE_SPIKE, /* its height, m */
    WARNING_FIRST_ORDER,    /* the length of a cell, m; no place */
    WARNING_CHATTER,        /* the share of the channel where an ineffective area does so */
    WARNING_DROWNED_LEVEE,  /* the share of the levees that are */
    WARNING_CODES,
};

/* Each kind is given once, at its worst place. */
struct warning {
    enum warning_code code;
    double x, amount;
    double time; /* NAN for most */
};

struct outcome {
    size_t steps;
    struct volume volume;
    const struct grid *grid;
    const struct envelope *channel, *gauges;
    const struct envelope *cells;  /* the same as `channel` unless its points are nodes */
    const double *initial_depth;   /* in the cells */
    const double *breach_arrivals; /* of the breach's own wave at each gauge; NAN if none comes */
    const struct flooding *floodings; /* for each gauge */
    const struct site *sites;
    const struct nodes *nodes; /* may be NULL */
    struct warning warnings[WARNING_CODES];
    size_t warning_count;
};

/* Any call may give false to stop the run. What they are passed lasts only for the call. */
struct observer {
    void *context;
    bool (*begin)(void *context, const struct points *points, const double *gauge_beds);
    bool (*profile)(void *context, const struct profile *profile);
    bool (*sample)(void *context, const struct readings *gauges, const struct site_reading *sites);
    /* Called every few milliseconds of work, or at each step if that is longer. */
    bool (*progress)(void *context, double time);
    bool (*finish)(void *context, const struct outcome *outcome);
};

enum run_status {
    RUN_DONE,
    RUN_STOPPED, /* by the observer */
    RUN_NO_MEMORY,
    RUN_NOT_FINITE,
    RUN_STEP_COLLAPSED,
    RUN_RAN_DRY,
    RUN_NO_CONVERGENCE,
};

/* The statuses from RUN_NOT_FINITE on come with a place and a time. */
struct run_end {
    enum run_status status;
    double x, time;
};

struct run_end run_model(const struct model *model, const struct observer *observer);

#endif
