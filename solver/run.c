#include "solver/run.h"

#include "solver/backwater.h"
#include "solver/numeric.h"
#include "solver/warnings.h"
#include "solver/zones.h"

/* Cell-steps between calls of the observer's `progress`; a step costs about STEP_COST more. */
enum { PROGRESS_WORK = 400000, STEP_COST = 200 };

/* A run that would need more steps than this has gone wrong. */
#define MOST_STEPS 2e10

struct run {
    const struct model *model;
    const struct observer *observer;
    struct arena arena;
    struct channel channel;
    void *state;
    const struct flow *flow;
    struct recorder recorder;
    struct evidence evidence;
    struct outcome outcome;
    double time;
    bool stopped;
};

static bool keep_going(void *context)
{
    struct run *run = context;
    run->stopped = run->stopped || !run->observer->progress(run->observer->context, run->time);
    return !run->stopped;
}

static double stored_volume(const struct run *run)
{
    long double sum = 0;
    for (size_t i = 0; i < run->model->cells; i++)
        sum += run->flow->area[i];
    return (double)sum * run->channel.grid.spacing;
}

static bool set_initial_state(struct run *run)
{
    const struct model *model = run->model;
    struct channel *channel = &run->channel;
    struct arena scratch = {0};
    double *area = ARENA_NEW(&scratch, double, model->cells);
    double *discharge = ARENA_NEW(&scratch, double, model->cells);
    bool ready =
        !scratch.failed && (!model->steady_start || backwater_compute(channel, area, discharge));
    if (ready) {
        zones_fill(&channel->grid, area, discharge);
        model->scheme->load(run->state, area, discharge);
    }
    arena_free(&scratch);
    if (!ready)
        return false;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        terminal_start(&channel->ends[end], flow_at_end(&channel->grid, run->flow, end));
    struct settling settling = {channel, run->state, keep_going, run};
    return !model->steady_start || settle(&settling, &run->evidence.start);
}

static bool set_up(struct run *run)
{
    struct channel *channel = &run->channel;
    channel->model = run->model;
    if (!grid_build(&channel->grid, run->model, &run->arena))
        return false;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        channel->ends[end] = terminal_make(&channel->grid, end);
    run->state = run->model->scheme->create(channel, &run->arena);
    if (!run->state)
        return false;
    run->flow = run->model->scheme->flow(run->state);
    return set_initial_state(run) &&
           recorder_start(&run->recorder, channel, run->state, run->observer, &run->arena);
}

/* The first cell that is not finite, or else the fastest. */
static double place_of_trouble(const struct run *run)
{
    const struct flow *flow = run->flow;
    size_t worst = 0;
    for (size_t i = 0; i < run->model->cells; i++) {
        if (!isfinite(flow->area[i] + flow->momentum[i] + flow->celerity[i]))
            return run->channel.grid.x[i];
        if (fabs(flow->velocity[i]) + flow->celerity[i] >
            fabs(flow->velocity[worst]) + flow->celerity[worst])
            worst = i;
    }
    return run->channel.grid.x[worst];
}

/* Equal steps to the end: a short last one would jolt a steady flow. */
static struct period next_step(const struct run *run, double longest)
{
    double left = run->model->duration - run->time, steps = ceil(left / longest);
    return (struct period){run->time, steps > 1 ? run->time + left / steps : run->model->duration};
}

static void advance(struct run *run, struct period step)
{
    struct exchange crossed = run->model->scheme->advance(run->state, step.to - step.from, step);
    struct exchange *total = &run->evidence.exchange;
    total->inflow += crossed.inflow;
    total->outflow += crossed.outflow;
    total->shortfall += crossed.shortfall;
    run->time = step.to;
    run->outcome.steps++;
}

static enum run_status march(struct run *run)
{
    const struct model *model = run->model;
    struct period step = {0, 0};
    size_t work = 0;
    recorder_before_step(&run->recorder, step);
    for (;;) {
        /* The state is checked before it is recorded, so nothing but numbers is ever served. */
        struct period rest = {run->time, model->duration};
        double longest = model->scheme->longest_step(run->state, model->duration, rest);
        if (isnan(longest))
            return RUN_NOT_FINITE;
        if (!recorder_after_step(&run->recorder, step))
            return RUN_STOPPED;
        if (run->time == model->duration)
            return RUN_DONE;
        if (model->duration > MOST_STEPS * longest)
            return RUN_STEP_COLLAPSED;
        work += model->cells + STEP_COST;
        if (work >= PROGRESS_WORK) {
            work = 0;
            if (!keep_going(run))
                return RUN_STOPPED;
        }
        step = next_step(run, longest);
        recorder_before_step(&run->recorder, step);
        advance(run, step);
    }
}

static enum run_status run_through(struct run *run)
{
    const struct observer *observer = run->observer;
    struct outcome *outcome = &run->outcome;
    if (!set_up(run))
        return RUN_NO_MEMORY;
    if (!keep_going(run) ||
        !observer->begin(observer->context, &run->channel.grid, run->recorder.gauges.bed))
        return RUN_STOPPED;
    outcome->volume.initial = stored_volume(run);
    enum run_status status = march(run);
    if (status != RUN_DONE)
        return status;
    outcome->volume.inflow = run->evidence.exchange.inflow;
    outcome->volume.outflow = run->evidence.exchange.outflow;
    outcome->volume.final = stored_volume(run);
    outcome->channel = &run->recorder.channel;
    outcome->gauges = &run->recorder.at_gauges;
    warnings_find(&run->evidence, outcome);
    return observer->finish(observer->context, outcome) ? RUN_DONE : RUN_STOPPED;
}

struct run_end run_model(const struct model *model, const struct observer *observer)
{
    struct run run = {.model = model, .observer = observer};
    run.evidence = (struct evidence){.channel = &run.channel, .recorder = &run.recorder};
    struct run_end end = {.status = run_through(&run)};
    end.time = run.time;
    if (end.status == RUN_NOT_FINITE || end.status == RUN_STEP_COLLAPSED)
        end.x = place_of_trouble(&run);
    arena_free(&run.arena);
    return end;
}
