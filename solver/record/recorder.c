#include "solver/record/recorder.h"

#include "solver/base/numeric.h"

#include <string.h>

static struct readings readings_of(const struct flow *flow)
{
    return (struct readings){
        .depth = flow->depth, .discharge = flow->discharge, .velocity = flow->velocity};
}

bool recorder_start(struct recorder *recorder, const struct simulation *simulation,
                    const struct observer *observer, struct arena *arena)
{
    const struct model *model = simulation->model;
    const struct grid *grid = &simulation->channel.grid;
    size_t gauges = model->output.gauge_count;
    struct points points = simulation_points(simulation);
    *recorder = (struct recorder){
        .model = model,
        .observer = observer,
        .simulation = simulation,
        .flow = &recorder->currents.flow,
        .channel = {points.count, points.x, .bed = points.bed},
        .cells = simulation->nodes ? ARENA_NEW(arena, struct envelope, 1) : &recorder->channel,
        .sites_before = ARENA_NEW(arena, struct site_reading, model->structure_count),
        .site_sample = ARENA_NEW(arena, struct site_reading, model->structure_count),
        .floodings = ARENA_NEW(arena, struct flooding, gauges),
        .before = {readings_create(points.count, arena), isa_array(arena, points.count)},
        .profile = {readings_create(points.count, arena), isa_array(arena, points.count)},
        .initial_depth = isa_array(arena, grid->cells),
        .late_depth = isa_array(arena, grid->cells),
    };
    if (!currents_start(&recorder->currents, &simulation->channel, points, arena) ||
        !gauges_place(&recorder->gauges, simulation, arena))
        return false;
    memcpy(recorder->initial_depth, simulation->flow->depth, grid->cells * sizeof(double));
    recorder->gauges_before = gauges_readings(&recorder->gauges, arena);
    recorder->gauges_after = gauges_readings(&recorder->gauges, arena);
    recorder->sample = gauges_readings(&recorder->gauges, arena);
    if (arena->failed)
        return false;
    for (size_t k = 0; k < gauges; k++)
        recorder->floodings[k] = (struct flooding){NAN, NAN};
    gauges_read(&recorder->gauges, &recorder->gauges_after);
    recorder->at_gauges =
        (struct envelope){gauges, recorder->gauges.x, .bed = recorder->gauges.bed};
    if (simulation->nodes) {
        struct readings cells = readings_of(simulation->flow);
        *recorder->cells = (struct envelope){grid->cells, grid->x, .bed = grid->bed};
        if (!envelope_start(recorder->cells, model, &cells, arena))
            return false;
    }
    struct readings first = currents_readings(&recorder->currents);
    return envelope_start(&recorder->channel, model, &first, arena) &&
           envelope_start(&recorder->at_gauges, model, &recorder->gauges_after, arena) &&
           bounds_start(&recorder->bounds, simulation, recorder->initial_depth, recorder->cells,
                        arena);
}

static bool profile_is_due(const struct recorder *recorder, struct period step)
{
    const struct output *output = &recorder->model->output;
    return recorder->next_profile < output->profile_count &&
           output->profile_times[recorder->next_profile] <= step.to;
}

static double next_sample_time(const struct recorder *recorder)
{
    const struct output *output = &recorder->model->output;
    if (recorder->next_sample == output->sample_count)
        return INFINITY;
    return lesser((double)recorder->next_sample * output->sample_interval,
                  recorder->model->duration);
}

static struct site_reading read_site(const struct recorder *recorder, size_t k)
{
    const struct simulation *simulation = recorder->simulation;
    struct site_flow flow =
        joints_site_flow(simulation->joints, &simulation->channel.sites[k], simulation->step.to);
    return (struct site_reading){flow.level[UPSTREAM], flow.level[DOWNSTREAM], flow.discharge};
}

void recorder_before_step(struct recorder *recorder, struct period step)
{
    size_t size = recorder->channel.count * sizeof(double);
    if (!recorder->late && step.to > 0.95 * recorder->model->duration) {
        memcpy(recorder->late_depth, recorder->cells->max_depth,
               recorder->cells->count * sizeof(double));
        recorder->late = true;
    }
    for (size_t k = 0;
         k < recorder->model->structure_count && next_sample_time(recorder) <= step.to; k++)
        recorder->sites_before[k] = read_site(recorder, k);
    if (!profile_is_due(recorder, step))
        return;
    memcpy(recorder->before.readings.depth, recorder->flow->depth, size);
    memcpy(recorder->before.readings.discharge, recorder->flow->discharge, size);
    memcpy(recorder->before.readings.velocity, recorder->flow->velocity, size);
    memcpy(recorder->before.froude, recorder->flow->celerity, size);
}

/* Exact at both ends, and never below two values that are not negative. */
static double mix(double before, double after, double share)
{
    return (1 - share) * before + share * after;
}

static void interpolate(const struct readings *before, const struct readings *after, size_t count,
                        double share, const struct readings *result)
{
    for (size_t i = 0; i < count; i++) {
        result->depth[i] = mix(before->depth[i], after->depth[i], share);
        result->discharge[i] = mix(before->discharge[i], after->discharge[i], share);
        result->velocity[i] = mix(before->velocity[i], after->velocity[i], share);
    }
    if (!result->part_velocity[MAIN_CHANNEL] || !after->part_velocity[MAIN_CHANNEL])
        return;
    for (size_t i = 0; i < count; i++) {
        for (enum part_kind kind = 0; kind < PARTS; kind++)
            result->part_velocity[kind][i] =
                mix(before->part_velocity[kind][i], after->part_velocity[kind][i], share);
        for (enum bank side = LEFT; side <= RIGHT; side++)
            result->plain_depth[side][i] =
                mix(before->plain_depth[side][i], after->plain_depth[side][i], share);
    }
}

static bool emit_profiles(struct recorder *recorder, struct period step)
{
    const struct profile *profile = &recorder->profile;
    struct readings after = readings_of(recorder->flow);
    while (profile_is_due(recorder, step)) {
        double share =
            period_share(step, recorder->model->output.profile_times[recorder->next_profile++]);
        interpolate(&recorder->before.readings, &after, recorder->channel.count, share,
                    &profile->readings);
        for (size_t i = 0; i < recorder->channel.count; i++) {
            double celerity = mix(recorder->before.froude[i], recorder->flow->celerity[i], share);
            profile->froude[i] = celerity > 0 ? fabs(profile->readings.velocity[i]) / celerity : 0;
        }
        if (!recorder->observer->profile(recorder->observer->context, profile))
            return false;
    }
    return true;
}

static bool emit_samples(struct recorder *recorder, struct period step)
{
    for (; next_sample_time(recorder) <= step.to; recorder->next_sample++) {
        double share = period_share(step, next_sample_time(recorder));
        interpolate(&recorder->gauges_before, &recorder->gauges_after, recorder->gauges.count,
                    share, &recorder->sample);
        for (size_t k = 0; k < recorder->model->structure_count; k++) {
            struct site_reading before = recorder->sites_before[k], after = read_site(recorder, k);
            recorder->site_sample[k] =
                (struct site_reading){mix(before.headwater, after.headwater, share),
                                      mix(before.tailwater, after.tailwater, share),
                                      mix(before.discharge, after.discharge, share)};
        }
        if (!recorder->observer->sample(recorder->observer->context, &recorder->sample,
                                        recorder->site_sample))
            return false;
    }
    return true;
}

static void track_flooding(struct recorder *recorder, struct period step)
{
    for (size_t k = 0; k < recorder->gauges.count; k++) {
        double level = recorder->model->output.gauges[k].flood_level;
        double mark = greater(level - recorder->gauges.bed[k], 0);
        double before = recorder->gauges_before.depth[k], after = recorder->gauges_after.depth[k];
        struct flooding *flooding = &recorder->floodings[k];
        bool was_flooded = step.to > 0 && before > mark;
        if (isnan(level) || was_flooded == (after > mark))
            continue;
        double time =
            step.to > 0 ? between(step.from, step.to, (mark - before) / (after - before)) : 0;
        flooding->end = was_flooded ? time : NAN;
        if (isnan(flooding->start))
            flooding->start = time;
    }
}

bool recorder_after_step(struct recorder *recorder, struct period step)
{
    const struct flow *flow = recorder->flow;
    currents_update(&recorder->currents);
    struct readings cells = currents_readings(&recorder->currents), spare = recorder->gauges_before;
    for (size_t k = 0; k < flow->changed_count; k++)
        envelope_track(&recorder->channel, &cells, flow->changed[k], step);
    if (recorder->cells != &recorder->channel) {
        cells = readings_of(recorder->simulation->flow);
        envelope_track(recorder->cells, &cells, (struct span){0, recorder->cells->count}, step);
    }

    recorder->gauges_before = recorder->gauges_after;
    recorder->gauges_after = spare;
    gauges_read(&recorder->gauges, &recorder->gauges_after);
    envelope_track(&recorder->at_gauges, &recorder->gauges_after,
                   (struct span){0, recorder->gauges.count}, step);
    track_flooding(recorder, step);
    bounds_watch(&recorder->bounds);
    return emit_profiles(recorder, step) && emit_samples(recorder, step);
}
