#include "solver/record/comparison.h"

#include "solver/base/numeric.h"

#include <string.h>

static void take_in(struct baseline *baseline)
{
    for (size_t i = 0; i < baseline->count; i++)
        baseline->max_depth[i] = greater(baseline->max_depth[i], baseline->depth[i]);
}

static bool baseline_start(struct baseline *baseline, const double *depth,
                           struct envelope *envelope, struct arena *arena)
{
    size_t count = envelope->count;
    *baseline = (struct baseline){count, depth, ARENA_NEW(arena, double, count),
                                  ARENA_NEW(arena, double, count), ARENA_NEW(arena, double, count)};
    if (arena->failed)
        return false;
    take_in(baseline);
    envelope->intact_max_depth = baseline->max_depth;
    for (size_t i = 0; i < count; i++)
        envelope->arrival_depth[i] = INFINITY;
    return true;
}

bool comparison_start(struct comparison *comparison, struct recorder *recorder,
                      struct patience patience, struct arena *arena)
{
    struct simulation *intact = &comparison->intact;
    comparison->at_gauges = readings_create(recorder->gauges.count, arena);
    if (!simulation_start(intact, recorder->model, true, patience, arena) ||
        !gauges_place(&comparison->gauges, intact, arena))
        return false;
    gauges_read(&comparison->gauges, &comparison->at_gauges);
    return baseline_start(&comparison->baselines[0], simulation_points(intact).flow->depth,
                          &recorder->channel, arena) &&
           baseline_start(&comparison->baselines[1], comparison->at_gauges.depth,
                          &recorder->at_gauges, arena);
}

void comparison_advance(struct comparison *comparison)
{
    struct baseline *baselines = comparison->baselines;
    for (int k = 0; k < 2; k++)
        memcpy(baselines[k].depth_before, baselines[k].depth, baselines[k].count * sizeof(double));
    simulation_advance(&comparison->intact, simulation_next_step(&comparison->intact));
    gauges_read(&comparison->gauges, &comparison->at_gauges);
    for (int k = 0; k < 2; k++)
        take_in(&baselines[k]);
}

static void compare(struct baseline *baseline, double share, const double *depth,
                    struct envelope *envelope, double mark, struct period step)
{
    for (size_t i = 0; i < baseline->count; i++) {
        double rise = depth[i] - between(baseline->depth_before[i], baseline->depth[i], share);
        if (rise > mark && isnan(envelope->arrival_time[i]))
            envelope->arrival_time[i] = between(
                step.from, step.to, (mark - baseline->rise[i]) / (rise - baseline->rise[i]));
        baseline->rise[i] = rise;
    }
}

void comparison_compare(struct comparison *comparison, struct recorder *recorder,
                        struct period step)
{
    double share = period_share(comparison->intact.step, step.to);
    double mark = recorder->model->output.arrival_rise;
    compare(&comparison->baselines[0], share, recorder->flow->depth, &recorder->channel, mark,
            step);
    compare(&comparison->baselines[1], share, recorder->gauges_after.depth, &recorder->at_gauges,
            mark, step);
}
