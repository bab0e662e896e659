#include "solver/structures/breach.h"

#include "solver/base/numeric.h"

/* Where the sides would cross, the breach is a V of that average width. */
static void scale_width(struct breach_size *size, double height, double factor)
{
    double average = breach_width_at(size, height / 2);
    size->width += (factor - 1) * average;
    if (size->width < 0)
        *size = (struct breach_size){0, factor * average / height, size->formation_time};
}

struct failure failure_resolve(const struct breach *breach, double level, double volume,
                               double gravity)
{
    struct failure failure = {
        .breach = breach,
        .start = NAN,
        .level = level,
        .facts = {volume, greater(level - breach->bottom, 0), breach->crest - breach->bottom,
                  breach->mode != BREACH_PIPING, breach->embankment, gravity},
        .size = breach->size,
        .pipe_level = breach->pipe_level,
    };
    if (breach->estimate)
        failure.narrowed = estimate_fill(breach->estimate, &failure.facts, &failure.size);
    scale_width(&failure.size, failure.facts.height, breach->width_factor);
    failure.size.formation_time *= breach->time_factor;
    if (isnan(failure.pipe_level))
        failure.pipe_level = (breach->bottom + clamp(level, breach->bottom, breach->crest)) / 2;
    return failure;
}

/* From 0 when the breach begins to 1 when it is formed. */
static double grown(const struct failure *failure, double time)
{
    double seconds = time - failure->start;
    return seconds >= failure->size.formation_time
               ? 1
               : greater(seconds / failure->size.formation_time, 0);
}

/* The share of a pipe's roof that has fallen in. It goes in the last fifth of the time. */
static double collapsed(double share)
{
    return greater(5 * share - 4, 0);
}

struct opening failure_opening(const struct failure *failure, double time)
{
    const struct breach *breach = failure->breach;
    double share = grown(failure, time);
    double origin = breach->mode == BREACH_PIPING ? failure->pipe_level : breach->crest;
    return (struct opening){between(origin, breach->bottom, share), share * failure->size.width,
                            failure->size.side_slope, breach->coefficient,
                            breach->side_coefficient};
}

double failure_open_share(const struct failure *failure, double time)
{
    return failure->breach->mode == BREACH_PIPING ? collapsed(grown(failure, time)) : 1;
}

double failure_flow(const struct failure *failure, double time, double gravity,
                    const double levels[2])
{
    struct opening opening = failure_opening(failure, time);
    double open = opening_flow(&opening, levels);
    if (failure->breach->mode != BREACH_PIPING)
        return open;
    double height = grown(failure, time) * failure->facts.height;
    return between(opening_flow_under(&opening, height, ORIFICE_COEFFICIENT, gravity, levels), open,
                   failure_open_share(failure, time));
}

double failure_gap(const struct failure *failure, double time)
{
    return grown(failure, time) * breach_width_at(&failure->size, failure->facts.height) *
           failure_open_share(failure, time);
}
