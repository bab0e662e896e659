/* How a dam is to fail, and the failure once it has begun. */
#ifndef FRESHET_SOLVER_STRUCTURES_BREACH_H
#define FRESHET_SOLVER_STRUCTURES_BREACH_H

#include "solver/base/series.h"
#include "solver/structures/estimates.h"
#include "solver/structures/opening.h"

enum breach_mode { BREACH_OVERTOPPING, BREACH_PIPING, BREACH_INSTANTANEOUS };

struct breach {
    enum breach_mode mode;
    double start_time, start_level; /* one of them is NAN */
    double crest, bottom;
    double pipe_level;                /* NAN for halfway up the water */
    struct breach_size size;          /* NAN where it is left to the estimate */
    const struct estimate *estimate;  /* may be NULL if nothing is */
    double width_factor, time_factor; /* on the average width, and on the formation time */
    struct embankment embankment;
    double coefficient, side_coefficient;
};

struct failure {
    const struct breach *breach;
    double start; /* s; NAN if it has not begun */
    double level; /* of the pool then */
    struct dam_facts facts;
    struct breach_size size;
    double pipe_level;
    bool narrowed; /* the estimate's width had no room for its side slopes */
};

/* Works out the breach for a pool at `level` that holds `volume` above the breach's bottom. */
struct failure failure_resolve(const struct breach *breach, double level, double volume,
                               double gravity);
struct opening failure_opening(const struct failure *failure, double time);
/* The share of it that has no roof. */
double failure_open_share(const struct failure *failure, double time);
/* `levels` are by enum end. */
double failure_flow(const struct failure *failure, double time, double gravity,
                    const double levels[2]);
/* The length of crest that is gone. */
double failure_gap(const struct failure *failure, double time);

#endif
