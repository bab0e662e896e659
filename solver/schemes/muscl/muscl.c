/* The default scheme: MUSCL-Hancock finite volumes with an HLL flux. This file drives a step; the
 * arithmetic is in the kernels, and the ends, steps and structures are in jointed.c. */
#include "solver/schemes/muscl/jointed.h"

#include "solver/numeric.h"
#include "solver/schemes/pace.h"
#include "solver/schemes/sources.h"

#include <string.h>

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
    struct sources sources;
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
    /* The first block looks one group back. */
    struct cell_pieces *pieces = ARENA_NEW(arena, struct cell_pieces, groups + 1);
    fields->cell_pieces = pieces ? pieces + 1 : NULL;
    fields->face_pieces = arena_alloc(arena, groups, sizeof *fields->face_pieces);
    flow->changed = ARENA_NEW(arena, struct span, muscl->tiles);
}

static void mark_forced_tiles(struct muscl *muscl)
{
    for (size_t k = 0; k < muscl->sources.count; k++)
        muscl->forced[muscl->sources.cells[k] / TILE] = true;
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
    };
    allocate_fields(muscl, arena);
    if (arena->failed || !joints_build(&muscl->joints, channel, &muscl->fields.flow, arena) ||
        !sources_build(&muscl->sources, grid, arena))
        return NULL;
    muscl->fields.inflow = muscl->sources.count > 0 ? muscl->sources.rate : NULL;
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
    joints_load(&muscl->joints);
}

static double longest_step(void *state, double most, struct period period)
{
    const struct muscl *muscl = state;
    if (!isfinite(muscl->survey.sum))
        return NAN;
    return pace_step(&muscl->joints, muscl->survey.fastest, muscl->last_step, most, period);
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
        muscl_joints_differ(&muscl->joints, fields, block);
        muscl->predict(fields, block, seconds);
        muscl->flux(fields, block);
        muscl_joints_flux(&muscl->joints, fields, block, period);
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

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct muscl *muscl = state;
    const struct flow *flow = flow_of(muscl);
    struct exchange exchange = {.inflow = seconds * sources_pour(&muscl->sources, period)};
    find_active_spans(muscl);
    for (size_t k = 0; k < flow->changed_count; k++)
        compute_fluxes(muscl, flow->changed[k], seconds, period);
    sources_draw(&muscl->sources, flow->area, muscl->fields.flux, seconds, period, &exchange);
    joints_pass(&muscl->joints, muscl->fields.flux, seconds, period, &exchange);
    muscl->survey = (struct muscl_survey){0};
    for (size_t k = 0; k < flow->changed_count; k++)
        muscl->update(&muscl->fields, flow->changed[k], seconds, muscl->moving, &muscl->survey);
    muscl->last_step = seconds;
    return exchange;
}

static const struct joints *joints_of(const void *state)
{
    return &((const struct muscl *)state)->joints;
}

const struct scheme scheme_muscl = {
    .name = "muscl",
    .description = "Second-order MUSCL-Hancock finite volumes with an HLL flux. Conservative and "
                   "well balanced; for dry beds, bores, steps and mixed regimes.",
    .takes = TAKES_RIVERS | TAKES_DRY_BEDS,
    .default_cfl = 0.9,
    .largest_cfl = 1,
    .create = create,
    .flow = flow_of,
    .load = load,
    .longest_step = longest_step,
    .advance = advance,
    .joints = joints_of,
};
