#include "solver/record/bounds.h"

#include "solver/base/numeric.h"

enum { STEPS_APART = 64 };

/* A peak may grow by this share, and by this discharge in m3/s. */
#define MOST_GROWTH 0.25
#define TRICKLE 0.1
/* Below this Froude number water is a pool, in which waves are reflected and add up. */
#define POOL_FROUDE 0.2
/* The energy of water above its bed may be so many times its source's, and this much more in m. A
 * bore that meets a wall reaches 1.45. Water that is thinner than THIN of that height may be the
 * front of a dam break, which reaches 4 in a V. A wave runs up a shore, so the height counts as
 * at least RUN_UP of the deepest water. */
#define MOST_ENERGY 1.6
#define MOST_FRONT_ENERGY 4.5
#define SPARE_ENERGY 0.5
#define THIN 0.3
#define RUN_UP 0.5

static double energy_in(const struct simulation *simulation, size_t cell)
{
    const struct flow *flow = simulation->flow;
    return simulation->channel.grid.bed[cell] + flow->depth[cell] +
           square(flow->velocity[cell]) / (2 * simulation->model->gravity);
}

bool bounds_start(struct bounds *bounds, const struct simulation *simulation,
                  const double *initial_depth, const struct envelope *cells, struct arena *arena)
{
    const struct model *model = simulation->model;
    const struct grid *grid = &simulation->channel.grid;
    *bounds = (struct bounds){.simulation = simulation,
                              .initial_depth = initial_depth,
                              .cells = cells,
                              .fed = ARENA_NEW(arena, double, grid->cells),
                              .peak = ARENA_NEW(arena, double, grid->cells),
                              .peak_time = ARENA_NEW(arena, double, grid->cells),
                              .source_energy = -INFINITY};
    if (!bounds->fed || !bounds->peak || !bounds->peak_time)
        return false;
    for (size_t i = 0; i < grid->cells; i++)
        if (initial_depth[i] > 0)
            bounds->source_energy = greater(bounds->source_energy, energy_in(simulation, i));
    for (size_t k = 0; k < model->inflow_count; k++) {
        double least, most;
        struct span span = lateral_span(grid, &model->inflows[k]);
        series_range(&model->inflows[k].discharge, (struct period){0, model->duration}, &least,
                     &most);
        for (size_t i = span.first; i < span.last; i++)
            bounds->fed[i] += greater(most, -least) / (double)(span.last - span.first);
    }
    return true;
}

static void note(struct excess *worst, struct excess found)
{
    if (found.amount > worst->amount)
        *worst = found;
}

static void take_in_sources(struct bounds *bounds)
{
    const struct simulation *simulation = bounds->simulation;
    const struct channel *channel = &simulation->channel;
    double *highest = &bounds->source_energy;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        const struct terminal *terminal = &channel->ends[end];
        if (outward(end) * terminal->last.discharge < 0)
            *highest =
                greater(*highest, terminal->bed + terminal->lift +
                                      water_energy(&terminal->section, terminal->last.water));
    }
    const struct joint *first = simulation->joints->all;
    if (first->site)
        *highest = greater(*highest, first->site->max_level[UPSTREAM]);
}

static void watch_energy(struct bounds *bounds)
{
    const struct simulation *simulation = bounds->simulation;
    const struct grid *grid = &simulation->channel.grid;
    const double *depth = simulation->flow->depth;
    for (size_t i = 0; i < grid->cells; i++) {
        bounds->deepest = greater(bounds->deepest, depth[i]);
        if (bounds->fed[i] > 0)
            bounds->source_energy = greater(bounds->source_energy, grid->bed[i] + depth[i]);
    }
    for (size_t i = 0; i < grid->cells; i++) {
        double above = energy_in(simulation, i) - bounds->source_energy;
        if (!(above > SPARE_ENERGY && depth[i] > 0.05))
            continue;
        double height = greater(bounds->source_energy - grid->bed[i], RUN_UP * bounds->deepest);
        double most = depth[i] < THIN * height ? MOST_FRONT_ENERGY : MOST_ENERGY;
        if (above > SPARE_ENERGY + (most - 1) * height)
            note(&bounds->energy, (struct excess){above, grid->x[i], simulation->step.to});
    }
}

static void watch_peaks(struct bounds *bounds)
{
    for (size_t i = 0; i < bounds->cells->count; i++)
        if (bounds->cells->max_discharge[i] > bounds->peak[i]) {
            bounds->peak[i] = bounds->cells->max_discharge[i];
            bounds->peak_time[i] = bounds->simulation->step.to;
        }
}

/* Whether the water in a cell at second 0 was such that it may start a flood by itself. */
static bool holds_a_flood(const struct bounds *bounds, size_t cell)
{
    return !bounds->simulation->model->steady_start && bounds->initial_depth[cell] > 0;
}

/* Whether the channel's downstream end may let water in, or draw it down of its own accord. */
static bool end_is_active(const struct model *model)
{
    const struct boundary *end = &model->ends[DOWNSTREAM];
    return end->type->role != GIVES_RELATION && end->type != &boundary_wall &&
           (!model->steady_start || series_changes_before(&end->value, model->duration));
}

static bool is_pool(const struct bounds *bounds, size_t cell)
{
    struct blend section = grid_cell_section(&bounds->simulation->channel.grid, cell);
    struct wetted peak = blend_wetted(&section, bounds->cells->max_depth[cell]);
    return bounds->peak[cell] < POOL_FROUDE * peak.area * blend_celerity(&section, peak);
}

/* No peak between two faces can be much above what passes those faces and the inflows between. What
 * passes the second counts only if something there, such as a breach, can cause it. */
static void judge_stretch(struct bounds *bounds, struct span cells, double supply)
{
    for (size_t i = cells.first; i < cells.last; i++)
        supply += bounds->fed[i];
    for (size_t i = cells.first; i < cells.last; i++)
        if (bounds->peak[i] > (1 + MOST_GROWTH) * (supply + TRICKLE) && !is_pool(bounds, i))
            note(&bounds->growth, (struct excess){bounds->peak[i] / (supply + TRICKLE) - 1,
                                                  bounds->cells->x[i], bounds->peak_time[i]});
}

static double peak_through(const struct joint *joint)
{
    return joint->site ? joint->site->max_discharge : joint->terminal->max_discharge;
}

/* Leaves out the cells that may start a flood, and takes their peaks as supplies. */
static void judge_between(struct bounds *bounds, const struct joint *from, const struct joint *to,
                          bool active)
{
    for (size_t first = from->face, last; first < to->face; first = last + 1) {
        for (last = first; last < to->face && !holds_a_flood(bounds, last);)
            last++;
        judge_stretch(bounds, (struct span){first, last},
                      (first == from->face ? peak_through(from) : bounds->peak[first - 1]) +
                          (last < to->face ? bounds->peak[last]
                           : active        ? peak_through(to)
                                           : 0));
    }
}

static void judge_growth(struct bounds *bounds)
{
    const struct joints *joints = bounds->simulation->joints;
    const struct joint *to = joints->all + joints->count - 1;
    bool active = end_is_active(bounds->simulation->model);
    for (size_t k = joints->count - 1; k-- > 0;) {
        const struct joint *from = &joints->all[k];
        /* Water behind a levee passes steps and losses unseen. */
        if (from->step || (from->site && from->site->structure->type == &structure_loss))
            continue;
        judge_between(bounds, from, to, active);
        active |= from->site && from->site->structure->type != &structure_weir;
        for (size_t i = from->face; i < to->face && !active; i++)
            active = holds_a_flood(bounds, i);
        to = from;
    }
}

void bounds_watch(struct bounds *bounds)
{
    const struct simulation *simulation = bounds->simulation;
    take_in_sources(bounds);
    bool ended = simulation->step.to >= simulation->model->duration;
    if (simulation->steps % STEPS_APART != 0 && !ended)
        return;
    watch_energy(bounds);
    watch_peaks(bounds);
    if (ended)
        judge_growth(bounds);
}
