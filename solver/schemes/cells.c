#include "solver/schemes/cells.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"
#include "solver/schemes/eddies.h"
#include "solver/schemes/pace.h"

/* A scheme for wet beds cannot follow water that is shallower than this, m. */
#define LEAST_WET_DEPTH 1e-4

void *cells_create(struct channel *channel, size_t size, struct arena *arena)
{
    struct cells *cells = arena_alloc(arena, 1, size);
    if (!cells)
        return NULL;
    const struct grid *grid = &channel->grid;
    size_t count = grid->cells;
    *cells = (struct cells){channel->model,
                            grid,
                            count,
                            .sections = ARENA_NEW(arena, struct blend, count),
                            .faces = ARENA_NEW(arena, struct blend, count + 1),
                            .jointed = ARENA_NEW(arena, bool, count + 1)};
    struct flow *flow = &cells->flow;
    flow_allocate(flow, grid, count, arena);
    double **arrays[] = {&cells->top_width, &cells->conveyance, &cells->quickening,
                         &cells->eddy,      &cells->force,      &cells->flux,
                         &cells->push[0],   &cells->push[1]};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        *arrays[k] = isa_array(arena, count);
    flow->changed = ARENA_NEW(arena, struct span, 1);
    if (arena->failed || !joints_build(&cells->joints, channel, flow, arena) ||
        !sources_build(&cells->sources, channel, arena))
        return NULL;
    flow->changed[flow->changed_count++] = (struct span){0, count};
    for (size_t i = 0; i < count; i++) {
        cells->sections[i] = grid_cell_section(grid, i);
        cells->faces[i] = grid_end_section(grid, i, UPSTREAM);
    }
    cells->faces[count] = grid_end_section(grid, count - 1, DOWNSTREAM);
    for (size_t j = 0; j < cells->joints.count; j++)
        cells->jointed[cells->joints.all[j].face] = true;
    return cells;
}

const struct flow *cells_flow(const void *state)
{
    return &((const struct cells *)state)->flow;
}

const struct joints *cells_joints(const void *state)
{
    return &((const struct cells *)state)->joints;
}

double cells_conveyance(const struct cells *cells, size_t i, double depth)
{
    struct blend *section = &cells->sections[i];
    double conveyance = blend_conveyance(section, depth);
    if (cells->eddy[i] == 0 || depth <= 0)
        return conveyance;
    return 1 / sqrt(1 / square(conveyance) +
                    cells->eddy[i] / (section->gravity * square(blend_area(section, depth))));
}

struct exchange cells_begin_step(struct cells *cells, double seconds, struct period period)
{
    eddies_find(cells);
    return (struct exchange){.inflow = seconds * sources_pour(&cells->sources, period)};
}

void cells_derive(struct cells *cells, size_t i)
{
    struct flow *flow = &cells->flow;
    struct blend *section = &cells->sections[i];
    double depth = flow->stored[i] > 0 ? blend_depth_holding(section, flow->stored[i]) : 0;
    if (!(cells->model->scheme->takes & TAKES_DRY_BEDS) && depth <= LEAST_WET_DEPTH &&
        !flow->breakdown) {
        flow->breakdown = BREAKDOWN_RAN_DRY;
        flow->breakdown_x = cells->grid->x[i];
    }
    bool wet = depth > DRY_DEPTH;
    struct wetted wetted = blend_wetted(section, depth);
    flow->area[i] = section->stores ? wetted.area : flow->stored[i];
    cells->quickening[i] = section->stores && wet
                               ? greater(wetted.top_width / blend_storage_width(section, depth),
                                         flow_agility(flow->area[i], flow->stored[i]))
                               : 1;
    flow->depth[i] = wet ? depth : 0;
    flow->momentum[i] *= wet;
    flow->velocity[i] = wet ? flow->momentum[i] / flow->area[i] : 0;
    flow->celerity[i] = wet ? blend_celerity(section, wetted) : 0;
    cells->top_width[i] = wetted.top_width;
    cells->conveyance[i] = cells_conveyance(cells, i, depth);
}

void cells_load(void *state, const double *stored, const double *momentum)
{
    struct cells *cells = state;
    for (size_t i = 0; i < cells->count; i++) {
        cells->flow.stored[i] = stored[i];
        cells->flow.momentum[i] = momentum[i];
        cells_derive(cells, i);
        cells->flow.discharge[i] = cells->flow.momentum[i];
    }
    cells->last_step = 0;
    joints_load(&cells->joints);
}

double cells_longest_step(void *state, double most, struct period period)
{
    const struct cells *cells = state;
    const struct flow *flow = &cells->flow;
    double fastest = 0, sum = 0;
    for (size_t i = 0; i < cells->count; i++) {
        fastest = greater(fastest, (fabs(flow->velocity[i]) + flow->celerity[i]) *
                                       cells->quickening[i] / cells->grid->length[i]);
        sum += flow->stored[i] + flow->momentum[i];
    }
    if (flow->breakdown || !isfinite(sum + fastest))
        return NAN;
    return pace_step(&cells->joints, fastest, cells->last_step, most, period);
}

void cells_limit_outflow(struct cells *cells, double seconds)
{
    double *flux = cells->flux;
    for (size_t i = 0; i < cells->count; i++) {
        double ratio = seconds / cells->grid->length[i];
        double leaving = ratio * (greater(flux[i + 1], 0) - lesser(flux[i], 0));
        if (leaving > cells->flow.stored[i])
            flow_cut_outflow(&cells->flow, i, cells->flow.stored[i] / leaving, flux, cells->push);
    }
}

/* Friction, centred in time while it is weak and fully implicit when it is stiff. */
static double resisted(const struct cells *cells, size_t i, double momentum, double old_momentum,
                       double old_conveyance, double seconds)
{
    double braking = seconds * cells->model->gravity * cells->flow.area[i] / cells->conveyance[i];
    double implicit = braking / cells->conveyance[i];
    double centred = greater(1 - implicit * greater(fabs(momentum), fabs(old_momentum)), 0);
    double linear =
        1 + (old_momentum != 0 ? centred * braking * fabs(old_momentum) / old_conveyance : 0);
    return 2 * momentum /
           (linear + sqrt(square(linear) + 4 * (1 - centred) * implicit * fabs(momentum)));
}

/* The speed that water can reach from a cell's state. */
static double reach_of(const struct flow *flow, size_t i)
{
    return fabs(flow->velocity[i]) + 2 * flow->celerity[i];
}

/* The fluxes have `swollen` a cell's moving area, and the water has since spread to its storage, or
 * come from there. That leaves its speed as the fluxes have made it. */
static void share_with_storage(struct flow *flow, size_t i, double swollen, double velocity_before)
{
    double impulse = flow->momentum[i] - velocity_before * swollen;
    flow->velocity[i] = velocity_before + flow_agility(flow->area[i], flow->stored[i]) * impulse /
                                              greater(swollen, flow->area[i]);
    flow->momentum[i] = flow->velocity[i] * flow->area[i];
}

void cells_update(struct cells *cells, enum friction friction, double seconds, struct period period,
                  struct exchange *exchange)
{
    struct flow *flow = &cells->flow;
    const double *flux = cells->flux;
    joints_pass(&cells->joints, grid_all(cells->grid), flux, seconds, period, exchange);
    double behind = 0;
    for (size_t i = 0; i < cells->count; i++) {
        double old = flow->momentum[i], old_conveyance = cells->conveyance[i];
        double added = seconds * cells->sources.rate[i], ratio = seconds / cells->grid->length[i];
        double limit = greater(greater(behind, reach_of(flow, i + 1)),
                               greater(fabs(flow->velocity[i]), 2 * flow->celerity[i])) +
                       cells->model->gravity * ratio * fabs(cells->grid->rise[i]);
        behind = reach_of(flow, i);
        double gain = ratio * (flux[i] - flux[i + 1]) + added, swollen = flow->area[i] + gain;
        double velocity_before = flow->velocity[i];
        flow->stored[i] += gain;
        flow->momentum[i] +=
            ratio * (cells->push[DOWNSTREAM][i] - cells->push[UPSTREAM][i + 1] + cells->force[i]) +
            lesser(added, 0) * flow->velocity[i];
        if (flow->stored[i] < 0)
            flow->stored[i] = 0; /* round-off, or else the scheme breaks down here */
        cells_derive(cells, i);
        if (cells->sections[i].stores && flow->depth[i] > 0)
            share_with_storage(flow, i, swollen, velocity_before);
        if (friction == FRICTION_TO_APPLY && flow->depth[i] > 0) {
            double velocity = resisted(cells, i, flow->momentum[i], old, old_conveyance,
                                       seconds * flow_agility(flow->area[i], flow->stored[i])) /
                              flow->area[i];
            flow->velocity[i] = fabs(velocity) > limit ? copysign(limit, velocity) : velocity;
            flow->momentum[i] = flow->velocity[i] * flow->area[i];
        }
        /* The fluxes are half a step old; the momentum tells how they have changed since. */
        flow->discharge[i] =
            flow->depth[i] > 0 ? (flux[i] + flux[i + 1] + flow->momentum[i] - old) / 2 : 0;
    }
    cells->last_step = seconds;
}
