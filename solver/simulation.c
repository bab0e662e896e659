#include "solver/simulation.h"

#include "solver/base/numeric.h"
#include "solver/start/steady.h"
#include "solver/start/zones.h"

static bool load_initial_state(struct simulation *simulation)
{
    const struct model *model = simulation->model;
    struct channel *channel = &simulation->channel;
    struct arena scratch = {0};
    double *area = ARENA_NEW(&scratch, double, model->cells);
    double *discharge = ARENA_NEW(&scratch, double, model->cells);
    bool ready =
        !scratch.failed && (!model->steady_start || steady_guess(channel, area, discharge));
    if (ready) {
        zones_fill(&channel->grid, area, discharge);
        channel_fill_pools(channel, area);
        model->scheme->load(simulation->state, area, discharge);
    }
    arena_free(&scratch);
    return ready;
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
    long double sum = 0;
    for (size_t i = 0; i < simulation->model->cells; i++)
        sum += simulation->flow->area[i] * simulation->channel.grid.length[i];
    for (size_t k = 0; k < simulation->model->structure_count; k++)
        sum += simulation->channel.sites[k].volume;
    return (double)sum;
}

static void look_ahead(struct simulation *simulation)
{
    double duration = simulation->model->duration;
    simulation->longest = simulation->model->scheme->longest_step(
        simulation->state, duration, (struct period){simulation->step.to, duration});
}

bool simulation_start(struct simulation *simulation, const struct model *model, bool intact,
                      struct patience patience, struct arena *arena)
{
    struct channel *channel = &simulation->channel;
    *simulation = (struct simulation){.model = model};
    if (!channel_build(channel, model, intact, arena))
        return false;
    simulation->state = model->scheme->create(channel, arena);
    if (!simulation->state || !load_initial_state(simulation))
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
    struct exchange crossed =
        simulation->model->scheme->advance(simulation->state, step.to - step.from, step);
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
        if (!isfinite(flow->area[i] + flow->momentum[i] + flow->celerity[i]))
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
    return nodes ? (struct points){nodes->count, nodes->x, nodes->bed, &nodes->flow}
                 : (struct points){grid->cells, grid->x, grid->bed, simulation->flow};
}
