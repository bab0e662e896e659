#include "solver/run.h"

#include "solver/base/numeric.h"
#include "solver/record/comparison.h"
#include "solver/record/warnings.h"

/* Cell-steps between calls of the observer's `progress`; a step costs about STEP_COST more. */
enum { PROGRESS_WORK = 400000, STEP_COST = 200 };

/* A run that would need more steps than this has gone wrong. */
#define MOST_STEPS 2e10

/* The flood with the dams intact is run only when and while something needs it. */
enum intact_flood {
    INTACT_UNDECIDED, /* no breach has begun */
    INTACT_NOT_RUN,
    INTACT_RUNNING,
    INTACT_DONE,
};

struct run {
    const struct model *model;
    const struct observer *observer;
    struct arena arena;
    struct simulation simulation;
    struct recorder recorder;
    struct comparison comparison;
    enum intact_flood intact;
    size_t work; /* since the observer was last told */
    bool stopped;
    struct run_end end;
};

static bool keep_going(void *context)
{
    struct run *run = context;
    run->stopped =
        run->stopped || !run->observer->progress(run->observer->context, run->simulation.step.to);
    return !run->stopped;
}

static bool set_up(struct run *run)
{
    struct patience patience = {keep_going, run};
    return simulation_start(&run->simulation, run->model, false, patience, &run->arena) &&
           recorder_start(&run->recorder, &run->simulation, run->observer, &run->arena);
}

/* After each step, and before anything of it is recorded: whether the run may go on. */
static bool is_sound(struct run *run, const struct simulation *simulation)
{
    static const enum run_status statuses[] = {[BREAKDOWN_NONE] = RUN_NOT_FINITE,
                                               [BREAKDOWN_RAN_DRY] = RUN_RAN_DRY,
                                               [BREAKDOWN_NO_CONVERGENCE] = RUN_NO_CONVERGENCE};
    double time = simulation->step.to, duration = run->model->duration;
    if (isnan(simulation->longest) ||
        (time < duration && duration > MOST_STEPS * simulation->longest)) {
        run->end = (struct run_end){
            isnan(simulation->longest) ? statuses[simulation->flow->breakdown] : RUN_STEP_COLLAPSED,
            simulation_place_of_trouble(simulation), time};
        return false;
    }
    run->work += run->model->cells + STEP_COST;
    if (run->work < PROGRESS_WORK)
        return true;
    run->work = 0;
    return keep_going(run);
}

static bool a_breach_has_begun(const struct run *run)
{
    for (size_t k = 0; k < run->model->structure_count; k++)
        if (site_has_failed(&run->simulation.channel.sites[k]))
            return true;
    return false;
}

static bool needs_intact_flood(const struct run *run)
{
    const struct output *output = &run->model->output;
    return output->incremental_rise ||
           (output->breach_arrival && output->gauge_count > 0 && !river_is_steady(&run->recorder));
}

/* Decides at second 0 for an incremental rise, and otherwise when the first breach begins. */
static bool decide_on_intact_flood(struct run *run)
{
    if (!run->model->output.incremental_rise && !a_breach_has_begun(run))
        return true;
    run->intact = needs_intact_flood(run) ? INTACT_RUNNING : INTACT_NOT_RUN;
    if (run->intact == INTACT_NOT_RUN ||
        comparison_start(&run->comparison, &run->recorder, (struct patience){keep_going, run},
                         &run->arena))
        return !run->stopped;
    run->end.status = RUN_NO_MEMORY;
    return false;
}

/* An intact flood that breaks down does not fail a run that has not asked for it. The gauges then
 * keep their plain arrival, which is no later than the breach's. */
static bool give_up_intact_flood(struct run *run)
{
    if (run->stopped || run->model->output.incremental_rise)
        return false;
    run->intact = INTACT_NOT_RUN;
    run->end = (struct run_end){.status = RUN_STOPPED};
    return true;
}

static bool compare(struct run *run, struct period step)
{
    struct comparison *comparison = &run->comparison;
    if (run->intact == INTACT_UNDECIDED && !decide_on_intact_flood(run))
        return false;
    if (run->intact != INTACT_RUNNING)
        return true;
    while (comparison->intact.step.to < step.to) {
        comparison_advance(comparison);
        if (!is_sound(run, &comparison->intact))
            return give_up_intact_flood(run);
    }
    /* Until then the two differ only by their steps. */
    if (!a_breach_has_begun(run))
        return true;
    comparison_compare(comparison, &run->recorder, step);
    if (!run->model->output.incremental_rise && !comparison_is_awaited(comparison))
        run->intact = INTACT_DONE;
    return true;
}

static bool march(struct run *run)
{
    struct simulation *simulation = &run->simulation;
    recorder_before_step(&run->recorder, simulation->step);
    for (;;) {
        if (!is_sound(run, simulation) || !recorder_after_step(&run->recorder, simulation->step) ||
            !compare(run, simulation->step))
            return false;
        if (simulation->step.to == run->model->duration)
            return true;
        struct period step = simulation_next_step(simulation);
        recorder_before_step(&run->recorder, step);
        simulation_advance(simulation, step);
    }
}

static bool run_through(struct run *run)
{
    const struct observer *observer = run->observer;
    const struct simulation *simulation = &run->simulation;
    struct points points = simulation_points(simulation);
    if (!keep_going(run) ||
        !observer->begin(observer->context, &points, run->recorder.gauges.bed) || !march(run))
        return false;
    struct outcome outcome = {
        .steps = simulation->steps,
        .volume = simulation_balance(simulation),
        .grid = &simulation->channel.grid,
        .channel = &run->recorder.channel,
        .cells = run->recorder.cells,
        .gauges = &run->recorder.at_gauges,
        .initial_depth = run->recorder.initial_depth,
        .breach_arrivals = run->intact >= INTACT_RUNNING ? run->comparison.places.arrival_time
                                                         : run->recorder.at_gauges.arrival_time,
        .floodings = run->recorder.floodings,
        .sites = simulation->channel.sites,
        .nodes = simulation->nodes,
    };
    warnings_find(&run->recorder, &outcome);
    return observer->finish(observer->context, &outcome);
}

struct run_end run_model(const struct model *model, const struct observer *observer)
{
    struct run run = {.model = model, .observer = observer, .end = {.status = RUN_STOPPED}};
    if (!set_up(&run))
        run.end.status = RUN_NO_MEMORY;
    else if (run_through(&run))
        run.end.status = RUN_DONE;
    arena_free(&run.arena);
    return run.end;
}
