#include "solver/record/comparison.h"

#include "solver/base/numeric.h"

#include <string.h>

/* A river is steady if it has moved by less than this share of the rise that counts as arrival. */
#define STEADY_SHARE 0.03

static bool inputs_change(const struct model *model)
{
    bool change = false;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        const struct boundary *boundary = &model->ends[end];
        change |= boundary->type != &boundary_rating &&
                  (series_changes_before(&boundary->value, model->duration) ||
                   series_changes_before(&boundary->depth, model->duration));
    }
    for (size_t k = 0; k < model->inflow_count; k++)
        change |= series_changes_before(&model->inflows[k].discharge, model->duration);
    for (size_t k = 0; k < model->structure_count; k++)
        change |= model->structures[k].type == &structure_gate &&
                  series_changes_before(&model->structures[k].gate.opening, model->duration);
    return change;
}

/* Whether nothing is in the channel but pools that do not spill, and nothing flows into it. */
static bool starts_at_rest(const struct model *model)
{
    bool rests = model->zone_count == 0 && model->inflow_count == 0;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        enum boundary_role role = model->ends[end].type->role;
        rests &= role == GIVES_RELATION ||
                 (role == GIVES_DISCHARGE && series_at(&model->ends[end].value, 0) == 0);
    }
    for (size_t k = 0; k < model->structure_count; k++) {
        const struct dam *dam = structure_as_dam(&model->structures[k]);
        rests &= !dam || !(dam->level > dam_spill_level(dam));
    }
    return rests;
}

bool river_is_steady(const struct recorder *recorder)
{
    const struct model *model = recorder->model;
    if (inputs_change(model) || !(model->steady_start || starts_at_rest(model)))
        return false;
    const double *depth = recorder->simulation->flow->depth;
    for (size_t i = 0; i < recorder->cells->count; i++)
        if (fabs(depth[i] - recorder->initial_depth[i]) > STEADY_SHARE * model->output.arrival_rise)
            return false;
    return true;
}

static void take_in(struct baseline *baseline)
{
    for (size_t i = 0; i < baseline->count; i++)
        baseline->max_depth[i] = greater(baseline->max_depth[i], baseline->depth[i]);
}

static bool baseline_start(struct baseline *baseline, const double *depth, size_t count,
                           struct arena *arena)
{
    *baseline = (struct baseline){count,
                                  depth,
                                  ARENA_NEW(arena, double, count),
                                  ARENA_NEW(arena, double, count),
                                  ARENA_NEW(arena, double, count),
                                  ARENA_NEW(arena, double, count)};
    if (arena->failed)
        return false;
    take_in(baseline);
    for (size_t i = 0; i < count; i++)
        baseline->arrival_time[i] = NAN;
    return true;
}

static void take_over(struct baseline *baseline, struct envelope *envelope)
{
    baseline->arrival_time = envelope->arrival_time;
    envelope->intact_max_depth = baseline->max_depth;
    for (size_t i = 0; i < envelope->count; i++)
        envelope->arrival_depth[i] = INFINITY;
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
    if (!baseline_start(&comparison->places, comparison->at_gauges.depth, recorder->gauges.count,
                        arena))
        return false;
    if (!recorder->model->output.incremental_rise)
        return true;
    if (!baseline_start(&comparison->cells, simulation_points(intact).flow->depth,
                        recorder->channel.count, arena))
        return false;
    take_over(&comparison->cells, &recorder->channel);
    take_over(&comparison->places, &recorder->at_gauges);
    return true;
}

static void remember(struct baseline *baseline)
{
    if (baseline->count > 0)
        memcpy(baseline->depth_before, baseline->depth, baseline->count * sizeof(double));
}

void comparison_advance(struct comparison *comparison)
{
    remember(&comparison->cells);
    remember(&comparison->places);
    simulation_advance(&comparison->intact, simulation_next_step(&comparison->intact));
    gauges_read(&comparison->gauges, &comparison->at_gauges);
    take_in(&comparison->cells);
    take_in(&comparison->places);
}

static void compare(struct baseline *baseline, double share, const double *depth, double mark,
                    struct period step)
{
    for (size_t i = 0; i < baseline->count; i++) {
        double rise = depth[i] - between(baseline->depth_before[i], baseline->depth[i], share);
        if (rise > mark && isnan(baseline->arrival_time[i]))
            baseline->arrival_time[i] = between(
                step.from, step.to, (mark - baseline->rise[i]) / (rise - baseline->rise[i]));
        baseline->rise[i] = rise;
    }
}

void comparison_compare(struct comparison *comparison, const struct recorder *recorder,
                        struct period step)
{
    double share = period_share(comparison->intact.step, step.to);
    double mark = recorder->model->output.arrival_rise;
    compare(&comparison->cells, share, recorder->flow->depth, mark, step);
    compare(&comparison->places, share, recorder->gauges_after.depth, mark, step);
}

bool comparison_is_awaited(const struct comparison *comparison)
{
    const struct model *model = comparison->intact.model;
    double first_dam = first_breach_x(model);
    for (size_t k = 0; k < comparison->places.count; k++)
        if (model->output.gauges[k].x >= first_dam && isnan(comparison->places.arrival_time[k]))
            return true;
    return false;
}
