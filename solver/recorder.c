#include "solver/recorder.h"

#include "solver/numeric.h"

#include <string.h>

static struct readings readings_create(size_t count, struct arena *arena)
{
    return (struct readings){isa_array(arena, count), isa_array(arena, count),
                             isa_array(arena, count)};
}

static struct readings readings_of(const struct flow *flow)
{
    return (struct readings){flow->depth, flow->discharge, flow->velocity};
}

bool recorder_start(struct recorder *recorder, const struct channel *channel, void *state,
                    const struct observer *observer, struct arena *arena)
{
    const struct model *model = channel->model;
    const struct grid *grid = &channel->grid;
    size_t gauges = model->output.gauge_count;
    *recorder = (struct recorder){
        .model = model,
        .observer = observer,
        .state = state,
        .flow = model->scheme->flow(state),
        .channel = {grid->cells, grid->x, .bed = grid->bed},
        .gauges_before = readings_create(gauges, arena),
        .gauges_after = readings_create(gauges, arena),
        .sample = readings_create(gauges, arena),
        .before = {readings_create(grid->cells, arena), isa_array(arena, grid->cells)},
        .profile = {readings_create(grid->cells, arena), isa_array(arena, grid->cells)},
        .late_depth = isa_array(arena, grid->cells),
    };
    if (!gauges_place(&recorder->gauges, channel, arena))
        return false;
    gauges_read(&recorder->gauges, state, 0, &recorder->gauges_after);
    recorder->at_gauges =
        (struct envelope){gauges, recorder->gauges.x, .bed = recorder->gauges.bed};
    struct readings first = readings_of(recorder->flow);
    return envelope_start(&recorder->channel, model, &first, arena) &&
           envelope_start(&recorder->at_gauges, model, &recorder->gauges_after, arena);
}

static bool profile_is_due(const struct recorder *recorder, struct period step)
{
    const struct output *output = &recorder->model->output;
    return recorder->next_profile < output->profile_count &&
           output->profile_times[recorder->next_profile] <= step.to;
}

void recorder_before_step(struct recorder *recorder, struct period step)
{
    size_t size = recorder->channel.count * sizeof(double);
    if (!recorder->late && step.to > 0.95 * recorder->model->duration) {
        memcpy(recorder->late_depth, recorder->channel.max_depth, size);
        recorder->late = true;
    }
    if (!profile_is_due(recorder, step))
        return;
    memcpy(recorder->before.readings.depth, recorder->flow->depth, size);
    memcpy(recorder->before.readings.discharge, recorder->flow->discharge, size);
    memcpy(recorder->before.readings.velocity, recorder->flow->velocity, size);
    memcpy(recorder->before.froude, recorder->flow->celerity, size);
}

static double share_of(struct period step, double time)
{
    return step.to > step.from ? (time - step.from) / (step.to - step.from) : 1;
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
}

static bool emit_profiles(struct recorder *recorder, struct period step)
{
    const struct profile *profile = &recorder->profile;
    struct readings after = readings_of(recorder->flow);
    while (profile_is_due(recorder, step)) {
        double share =
            share_of(step, recorder->model->output.profile_times[recorder->next_profile++]);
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
    const struct output *output = &recorder->model->output;
    for (; recorder->next_sample < output->sample_count; recorder->next_sample++) {
        double time = lesser((double)recorder->next_sample * output->sample_interval,
                             recorder->model->duration);
        if (time > step.to)
            break;
        interpolate(&recorder->gauges_before, &recorder->gauges_after, output->gauge_count,
                    share_of(step, time), &recorder->sample);
        if (!recorder->observer->sample(recorder->observer->context, &recorder->sample))
            return false;
    }
    return true;
}

bool recorder_after_step(struct recorder *recorder, struct period step)
{
    const struct flow *flow = recorder->flow;
    const struct envelope_kernel *kernel = recorder->channel.kernel;
    struct readings cells = readings_of(flow), spare = recorder->gauges_before;
    for (size_t k = 0; k < flow->changed_count; k++)
        kernel->track(&recorder->channel, &cells, flow->changed[k], step);

    recorder->gauges_before = recorder->gauges_after;
    recorder->gauges_after = spare;
    gauges_read(&recorder->gauges, recorder->state, step.to, &recorder->gauges_after);
    kernel->track(&recorder->at_gauges, &recorder->gauges_after,
                  (struct span){0, recorder->gauges.count}, step);
    return emit_profiles(recorder, step) && emit_samples(recorder, step);
}
