#include "solver/simulation.h"

#include "solver/base/numeric.h"

/* Builds the channel and the scheme's state, and loads the first water into that. */
static bool set_up(struct simulation *simulation, bool intact, struct arena *arena)
{
    const struct model *model = simulation->model;
    struct arena scratch = {0};
    struct initial initial = {.stored = ARENA_NEW(&scratch, double, model->cells),
                              .discharge = ARENA_NEW(&scratch, double, model->cells)};
    if (!scratch.failed && initial_find(&initial, &simulation->channel, model, intact, arena))
        simulation->state = model->scheme->create(&simulation->channel, arena);
    if (simulation->state)
        model->scheme->load(simulation->state, initial.stored, initial.discharge);
    simulation->drowned = initial.drowned;
    arena_free(&scratch);
    return simulation->state != NULL;
}

static void start_sites(struct simulation *simulation)
{
    for (size_t k = 0; k < simulation->model->structure_count; k++) {
        struct site *site = &simulation->channel.sites[k];
        const struct dam *dam = structure_as_dam(site->structure);
        site->running = true;
        struct site_flow flow = joints_site_flow(simulation->joints, site, 0);
        /* A breach at second 0 is worked out for the level as it was given. */
        if (dam && fabs(flow.level[UPSTREAM] - dam->level) < 0.01)
            flow.level[UPSTREAM] = dam->level;
        site_pass(site, flow, simulation->step, &simulation->exchange);
    }
}

static double stored_volume(const struct simulation *simulation)
{
    long double sum = levees_volume(&simulation->channel.levees);
    for (size_t i = 0; i < simulation->model->cells; i++)
        sum += simulation->flow->stored[i] * simulation->channel.grid.length[i];
    for (size_t k = 0; k < simulation->model->structure_count; k++)
        sum += simulation->channel.sites[k].volume;
    return (double)sum;
}

static void look_ahead(struct simulation *simulation)
{
    double duration = simulation->model->duration;
    simulation->longest = simulation->model->scheme->longest_step(
        simulation->state,
        lesser(duration, levees_longest_step(&simulation->channel.levees, simulation->flow)),
        (struct period){simulation->step.to, duration});
}

bool simulation_start(struct simulation *simulation, const struct model *model, bool intact,
                      struct patience patience, struct arena *arena)
{
    struct channel *channel = &simulation->channel;
    *simulation = (struct simulation){.model = model};
    if (!set_up(simulation, intact, arena))
        return false;
    simulation->flow = model->scheme->flow(simulation->state);
    simulation->joints = model->scheme->joints(simulation->state);
    simulation->nodes = model->scheme->nodes ? model->scheme->nodes(simulation->state) : NULL;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        size_t cell = grid_end_cell(&channel->grid, end);
        terminal_start(&channel->ends[end],
                       flow_at_end(&channel->grid, simulation->flow, cell, end));
    }
    if (model->steady_start && !simulation->flow->breakdown &&
        !(model->scheme->implicit ? settle_by_marching : settle)(channel, simulation->state,
                                                                 patience, &simulation->start))
        return false;
    simulation->initial_volume = stored_volume(simulation);
    start_sites(simulation);
    look_ahead(simulation);
    return true;
}

/* Equal steps to the end: a short last one would jolt a steady flow. */
struct period simulation_next_step(const struct simulation *simulation)
{
    double now = simulation->step.to, duration = simulation->model->duration;
    double steps = ceil((duration - now) / simulation->longest);
    return (struct period){now, steps > 1 ? now + (duration - now) / steps : duration};
}

void simulation_advance(struct simulation *simulation, struct period step)
{
    struct levees *levees = &simulation->channel.levees;
    simulation->exchange.outflow += levees_advance(levees, simulation->flow, step.to - step.from);
    struct exchange crossed =
        simulation->model->scheme->advance(simulation->state, step.to - step.from, step);
    levees_settle_up(levees);
    simulation->exchange.inflow += crossed.inflow;
    simulation->exchange.outflow += crossed.outflow;
    simulation->exchange.shortfall += crossed.shortfall;
    simulation->step = step;
    simulation->steps++;
    look_ahead(simulation);
}

struct volume simulation_balance(const struct simulation *simulation)
{
    return (struct volume){simulation->initial_volume, simulation->exchange.inflow,
                           simulation->exchange.outflow, stored_volume(simulation)};
}

double simulation_place_of_trouble(const struct simulation *simulation)
{
    const struct flow *flow = simulation->flow;
    if (flow->breakdown)
        return flow->breakdown_x;
    size_t worst = 0;
    for (size_t i = 0; i < simulation->model->cells; i++) {
        if (!isfinite(flow->stored[i] + flow->momentum[i] + flow->celerity[i]))
            return simulation->channel.grid.x[i];
        if (fabs(flow->velocity[i]) + flow->celerity[i] >
            fabs(flow->velocity[worst]) + flow->celerity[worst])
            worst = i;
    }
    return simulation->channel.grid.x[worst];
}

struct points simulation_points(const struct simulation *simulation)
{
    const struct nodes *nodes = simulation->nodes;
    const struct grid *grid = &simulation->channel.grid;
    bool plains = channel_has_plains(&simulation->channel);
    return nodes ? (struct points){nodes->count, nodes->x, nodes->bed, &nodes->flow, plains}
                 : (struct points){grid->cells, grid->x, grid->bed, simulation->flow, plains};
}
