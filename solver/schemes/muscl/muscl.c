/* The default scheme: MUSCL-Hancock finite volumes with an HLL flux. This file drives a step; the
 * arithmetic is in the kernels, and the ends, steps and structures are in joints.c. */
#include "solver/schemes/muscl/joints.h"

#include "solver/numeric.h"

#include <string.h>

/* Water that starts from rest soon moves much faster than its waves did. So the first step is a
 * fraction of the stable one, and no step is much longer than the one before. */
#define FIRST_STEP_SHARE 0.3
#define STEP_GROWTH 1.3

struct muscl {
    struct channel *channel;
    muscl_block_stage *differ, *flux;
    muscl_predict_stage *predict;
    muscl_limit_stage *limit_outflow;
    muscl_update_stage *update;
    struct muscl_fields fields;
    struct muscl_block *block;
    struct joints joints;
    size_t tiles;
    bool *moving; /* for each tile, with one to spare at each end */
    bool *forced; /* tiles that something outside can set moving */
    struct span *inflow_spans;
    size_t inflow_span_count;
    double *drawn; /* what withdrawals ask of each cell, m2/s */
    struct muscl_survey survey;
    double last_step; /* 0 before the first */
};

static size_t padded_cells(const struct muscl *muscl)
{
    return muscl->tiles * TILE;
}

static void allocate_fields(struct muscl *muscl, struct arena *arena)
{
    struct muscl_fields *fields = &muscl->fields;
    struct flow *flow = &fields->flow;
    size_t count = padded_cells(muscl), groups = count / GROUP;
    double **arrays[] = {&flow->area,        &flow->momentum, &flow->discharge,
                         &flow->depth,       &flow->velocity, &flow->celerity,
                         &fields->top_width, &fields->drag,   &fields->speed_limit,
                         &fields->rise,      &fields->flux,   &fields->push[0],
                         &fields->push[1]};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = isa_array(arena, count);
    if (muscl->channel->model->inflow_count > 0) {
        fields->inflow = isa_array(arena, count);
        muscl->drawn = isa_array(arena, count);
    }
    /* The first block looks one group back. */
    struct cell_pieces *pieces = ARENA_NEW(arena, struct cell_pieces, groups + 1);
    fields->cell_pieces = pieces ? pieces + 1 : NULL;
    fields->face_pieces = arena_alloc(arena, groups, sizeof *fields->face_pieces);
    flow->changed = ARENA_NEW(arena, struct span, muscl->tiles);
}

static void mark_forced_tiles(struct muscl *muscl)
{
    const struct model *model = muscl->channel->model;
    for (size_t k = 0; k < model->inflow_count; k++) {
        struct span span = lateral_span(&muscl->channel->grid, &model->inflows[k]);
        for (size_t tile = span.first / TILE; tile * TILE < span.last; tile++)
            muscl->forced[tile] = true;
    }
    for (size_t tile = 0; tile < muscl->tiles; tile++)
        if (muscl->forced[tile])
            muscl->inflow_spans[muscl->inflow_span_count++] =
                (struct span){tile * TILE, (tile + 1) * TILE};
    for (size_t j = 0; j < muscl->joints.count; j++) {
        const struct joint *joint = &muscl->joints.all[j];
        if (joint->site || (joint->terminal && joint->terminal->boundary->type != &boundary_wall))
            muscl->forced[joint->face / TILE] = muscl->forced[(joint->face - (j > 0)) / TILE] =
                true;
    }
}

static void *create(struct channel *channel, struct arena *arena)
{
    struct muscl *muscl = ARENA_NEW(arena, struct muscl, 1);
    if (!muscl)
        return NULL;
    const struct grid *grid = &channel->grid;
    enum isa isa = channel->model->isa;
    size_t tiles = grid->cells / TILE + 1; /* the last face needs a place too */
    *muscl = (struct muscl){
        .channel = channel,
        .differ = ISA_PICK(isa, muscl_differ),
        .predict = ISA_PICK(isa, muscl_predict),
        .flux = ISA_PICK(isa, muscl_flux),
        .limit_outflow = ISA_PICK(isa, muscl_limit_outflow),
        .update = ISA_PICK(isa, muscl_update),
        .fields = {.grid = grid, .gravity = channel->model->gravity},
        .block = ARENA_NEW(arena, struct muscl_block, 1),
        .tiles = tiles,
        .moving = ARENA_NEW(arena, bool, tiles + 2),
        .forced = ARENA_NEW(arena, bool, tiles),
        .inflow_spans = ARENA_NEW(arena, struct span, tiles),
    };
    allocate_fields(muscl, arena);
    if (arena->failed || !joints_build(&muscl->joints, channel, arena))
        return NULL;
    muscl->moving++;
    memcpy(muscl->fields.rise, grid->rise, grid->cells * sizeof(double));
    mark_forced_tiles(muscl);
    return muscl;
}

static const struct flow *flow_of(const void *state)
{
    return &((const struct muscl *)state)->fields.flow;
}

static void load(void *state, const double *area, const double *momentum)
{
    struct muscl *muscl = state;
    const struct muscl_fields *fields = &muscl->fields;
    const struct flow *flow = &fields->flow;
    size_t cells = fields->grid->cells;
    for (size_t i = 0; i < cells; i++) {
        flow->area[i] = area[i];
        flow->momentum[i] = momentum[i];
        fields->speed_limit[i] = 1e100;
    }
    /* An update of no length works out everything else. */
    muscl->survey = (struct muscl_survey){0};
    struct span all = {0, padded_cells(muscl)};
    muscl->update(fields, all, 0, muscl->moving, &muscl->survey);
    memcpy(flow->discharge, flow->momentum, cells * sizeof(double));
    memset(muscl->moving, true, muscl->tiles);
    flow->changed[0] = all;
    muscl->fields.flow.changed_count = 1;
    muscl->last_step = 0;
    joints_load(&muscl->joints, fields);
}

static double first_step(const struct muscl *muscl, double stable)
{
    const struct grid *grid = muscl->fields.grid;
    double steepest = 0;
    for (size_t i = 0; i < grid->cells; i++)
        if (muscl->fields.flow.depth[i] > 0)
            steepest = greater(steepest, fabs(grid->rise[i]));
    /* The second is the time in which water would slide half a cell. */
    return FIRST_STEP_SHARE *
           lesser(stable, grid->spacing / sqrt(muscl->fields.gravity * steepest + 1e-30));
}

static double longest_step(void *state, double most, struct period period)
{
    struct muscl *muscl = state;
    const struct grid *grid = muscl->fields.grid;
    if (!isfinite(muscl->survey.sum))
        return NAN;
    double reach = grid->model->cfl * grid->spacing;
    double step = lesser(most, reach / (muscl->survey.fastest + 1e-30));
    if (muscl->last_step > 0)
        step = lesser(step, STEP_GROWTH * muscl->last_step);
    step = joints_longest_step(&muscl->joints, &muscl->fields, step, period);
    step = lateral_longest_step(grid, step, period);
    return muscl->last_step > 0 ? step : first_step(muscl, step);
}

/* Lists the runs of tiles that move, or lie beside one that does. */
static void find_active_spans(struct muscl *muscl)
{
    struct flow *flow = &muscl->fields.flow;
    const bool *moving = muscl->moving;
    flow->changed_count = 0;
    for (size_t tile = 0; tile < muscl->tiles; tile++) {
        const bool *near = moving + tile;
        if (!(near[-1] || near[0] || near[1] || muscl->forced[tile]))
            continue;
        if (flow->changed_count == 0 || flow->changed[flow->changed_count - 1].last < tile * TILE)
            flow->changed[flow->changed_count++].first = tile * TILE;
        flow->changed[flow->changed_count - 1].last = (tile + 1) * TILE;
    }
}

static void compute_fluxes(struct muscl *muscl, struct span span, double seconds,
                           struct period period)
{
    const struct muscl_fields *fields = &muscl->fields;
    struct muscl_block *block = muscl->block;
    for (size_t first = span.first; first < span.last; first += BLOCK) {
        block->cells = block_from(first, span);
        muscl->differ(fields, block);
        joints_differ(&muscl->joints, fields, block);
        muscl->predict(fields, block, seconds);
        muscl->flux(fields, block);
        joints_flux(&muscl->joints, fields, block, period);
    }
    /* Nothing passes to or from a tile that is skipped, so no water is lost there. */
    if (span.first > 0)
        fields->flux[span.first] = 0;
    fields->flux[span.last] = fields->push[UPSTREAM][span.last] = 0;
    muscl->limit_outflow(fields, span, seconds);
    /* What leaves the channel passes through the padding beyond it. */
    size_t end = fields->grid->cells;
    if (span.last > end)
        for (size_t face = end + 1; face <= span.last; face++)
            fields->flux[face] = fields->flux[end];
}

static double set_inflows(struct muscl *muscl, struct period period)
{
    for (size_t k = 0; k < muscl->inflow_span_count; k++) {
        size_t first = muscl->inflow_spans[k].first;
        memset(muscl->fields.inflow + first, 0, TILE * sizeof(double));
        memset(muscl->drawn + first, 0, TILE * sizeof(double));
    }
    return lateral_add(muscl->fields.grid, period, 1, muscl->fields.inflow);
}

/* Takes off as much of the withdrawals as the cells will hold after the fluxes. */
static void withdraw(struct muscl *muscl, double seconds, struct period period,
                     struct exchange *exchange)
{
    const struct muscl_fields *fields = &muscl->fields;
    double spacing = fields->grid->spacing;
    if (lateral_add(fields->grid, period, -1, muscl->drawn) == 0)
        return;
    for (size_t k = 0; k < muscl->inflow_span_count; k++) {
        for (size_t i = muscl->inflow_spans[k].first; i < muscl->inflow_spans[k].last; i++) {
            double held = fields->flow.area[i] / seconds + fields->inflow[i] +
                          (fields->flux[i] - fields->flux[i + 1]) / spacing;
            double taken = clamp(held, 0, -muscl->drawn[i]);
            fields->inflow[i] -= taken;
            exchange->outflow += taken * spacing * seconds;
            exchange->shortfall += (-muscl->drawn[i] - taken) * spacing * seconds;
        }
    }
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct muscl *muscl = state;
    const struct flow *flow = flow_of(muscl);
    struct exchange exchange = {.inflow = seconds * set_inflows(muscl, period)};
    find_active_spans(muscl);
    for (size_t k = 0; k < flow->changed_count; k++)
        compute_fluxes(muscl, flow->changed[k], seconds, period);
    withdraw(muscl, seconds, period, &exchange);
    joints_pass(&muscl->joints, &muscl->fields, seconds, period, &exchange);
    muscl->survey = (struct muscl_survey){0};
    for (size_t k = 0; k < flow->changed_count; k++)
        muscl->update(&muscl->fields, flow->changed[k], seconds, muscl->moving, &muscl->survey);
    muscl->last_step = seconds;
    return exchange;
}

static struct passage end_passage(void *state, enum end end, double time)
{
    struct muscl *muscl = state;
    const struct joint *joint = joints_on(&muscl->joints, end * muscl->fields.grid->cells);
    struct passage passage =
        terminal_solve(joint->terminal, joint_approach_now(joint, flow_of(muscl)).water[!end],
                       (struct period){time, time});
    /* A held level stands over the true bed; any other depth is the flow's own. */
    const struct boundary_type *type = joint->terminal->boundary->type;
    if (passage.water.depth > 0 && type != &boundary_normal_depth &&
        type != &boundary_critical_depth)
        passage.water.depth += joint->terminal->lift;
    return passage;
}

static struct site_flow site_flow(void *state, struct site *site, double time)
{
    struct muscl *muscl = state;
    struct approach approach =
        joint_approach_now(joints_on(&muscl->joints, site->face), flow_of(muscl));
    return site_solve(site, &approach, (struct period){time, time});
}

const struct scheme scheme_muscl = {
    .name = "muscl",
    .description = "Second-order MUSCL-Hancock finite volumes with an HLL flux. Conservative and "
                   "well balanced; for dry beds, bores, steps and mixed regimes.",
    .default_cfl = 0.9,
    .largest_cfl = 1,
    .create = create,
    .flow = flow_of,
    .load = load,
    .longest_step = longest_step,
    .advance = advance,
    .end_passage = end_passage,
    .site_flow = site_flow,
};
