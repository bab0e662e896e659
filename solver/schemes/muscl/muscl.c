/* The default scheme: MUSCL-Hancock finite volumes with an HLL flux. This file drives a step; the
 * arithmetic is in the kernels, and the ends, steps and structures are in jointed.c. */
#include "solver/schemes/muscl/jointed.h"

#include "solver/base/numeric.h"
#include "solver/schemes/pace.h"
#include "solver/schemes/sources.h"

#include <string.h>

/* Fluxes and speed limits last only until their cells are updated. So they are kept for a stretch
 * of so many cells, which moves with the sweep and stays in the cache. */
enum { WINDOW = 16 * BLOCK, WINDOWS = 4 };

struct muscl {
    struct channel *channel;
    muscl_block_stage *differ, *flux;
    muscl_predict_stage *predict;
    muscl_limit_stage *limit_outflow;
    muscl_update_stage *update;
    struct muscl_fields fields;
    struct muscl_block *block;
    double *windows[WINDOWS];
    size_t window_start;
    struct joints joints;
    size_t tiles;
    bool *moving;  /* for each tile, with one to spare at each end */
    bool *forced;  /* tiles that something outside can set moving */
    bool *special; /* tiles with a joint or an inflow in or beside them */
    bool spilling; /* some are so because water spills over a levee */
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
    flow_allocate(flow, fields->grid, count, arena);
    double **arrays[] = {&fields->top_width, &fields->drag, &fields->rise};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = isa_array(arena, count);
    for (size_t k = 0; k < WINDOWS; k++)
        muscl->windows[k] = isa_array(arena, WINDOW);
    /* The first block looks one group back. */
    struct cell_pieces *pieces = ARENA_NEW(arena, struct cell_pieces, groups + 1);
    fields->cell_pieces = pieces ? pieces + 1 : NULL;
    if (fields->grid->contraction)
        fields->eddy = isa_array(arena, count);
    if (fields->grid->compound) {
        struct moving_pieces *moving = ARENA_NEW(arena, struct moving_pieces, groups + 1);
        fields->moving_pieces = moving ? moving + 1 : NULL;
        fields->swelling = isa_array(arena, count);
        fields->agility = isa_array(arena, count);
    }
    fields->face_pieces = arena_alloc(arena, groups, sizeof *fields->face_pieces);
    fields->per_length = isa_array(arena, fields->grid->even ? GROUP : count);
    flow->changed = ARENA_NEW(arena, struct span, muscl->tiles);
}

static void invert_lengths(struct muscl *muscl)
{
    const struct grid *grid = muscl->fields.grid;
    muscl->fields.length_mask = grid->even ? 0 : -1;
    const ptrdiff_t margin = (ptrdiff_t)2 * GROUP;
    for (ptrdiff_t i = -margin; i < (ptrdiff_t)(grid->even ? 0 : padded_cells(muscl)) + margin; i++)
        muscl->fields.per_length[i] = 1 / grid->length[i];
}

static void mark_special(struct muscl *muscl, size_t face)
{
    muscl->special[(face - (face > 0)) / TILE] = true;
    muscl->special[face / TILE] = true;
    muscl->special[(face + (face < muscl->fields.grid->cells)) / TILE] = true;
}

static void mark_source(struct muscl *muscl, size_t cell)
{
    muscl->fields.inflow = muscl->sources.rate;
    muscl->forced[cell / TILE] = true;
    mark_special(muscl, cell);
}

static void mark_tiles(struct muscl *muscl)
{
    struct span spilled = muscl->sources.spilled;
    muscl->fields.inflow = NULL;
    muscl->spilling = spilled.first < spilled.last;
    memset(muscl->forced, false, muscl->tiles);
    memset(muscl->special, false, muscl->tiles);
    for (size_t i = spilled.first; i < spilled.last; i++)
        if (muscl->sources.rate[i] != 0)
            mark_source(muscl, i);
    for (size_t k = 0; k < muscl->sources.count; k++)
        mark_source(muscl, muscl->sources.cells[k]);
    for (size_t j = 0; j < muscl->joints.count; j++) {
        const struct joint *joint = &muscl->joints.all[j];
        mark_special(muscl, joint->face);
        if (joint->site || (joint->terminal && joint->terminal->boundary->type != &boundary_wall))
            muscl->forced[joint->face / TILE] = muscl->forced[(joint->face - (j > 0)) / TILE] =
                true;
    }
}

static const struct outline_piece *prism_of(const struct grid *grid)
{
    const struct outline_piece *first = grid->reaches[0].tables[0]->outline;
    for (size_t k = 0; k < grid->model->section_count; k++) {
        const struct section_table *table = grid->parts[k]->river[MAIN_CHANNEL].table;
        if (grid->parts[k]->surveyed || table->surveyed ||
            table->outline->top_width != first->top_width || table->outline->flare != first->flare)
            return NULL;
    }
    return first;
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
        .fields = {.grid = grid, .gravity = channel->model->gravity, .prism = prism_of(grid)},
        .block = ARENA_NEW(arena, struct muscl_block, 1),
        .tiles = tiles,
        .moving = ARENA_NEW(arena, bool, tiles + 2),
        .forced = ARENA_NEW(arena, bool, tiles),
        .special = ARENA_NEW(arena, bool, tiles),
    };
    allocate_fields(muscl, arena);
    if (arena->failed || !joints_build(&muscl->joints, channel, &muscl->fields.flow, arena) ||
        !sources_build(&muscl->sources, channel, arena))
        return NULL;
    muscl->moving++;
    memcpy(muscl->fields.rise, grid->rise, grid->cells * sizeof(double));
    invert_lengths(muscl);
    mark_tiles(muscl);
    return muscl;
}

static const struct flow *flow_of(const void *state)
{
    return &((const struct muscl *)state)->fields.flow;
}

/* Lets the windows begin at some cells, whose values they keep. */
static void move_windows(struct muscl *muscl, struct span kept)
{
    struct muscl_fields *fields = &muscl->fields;
    double **arrays[WINDOWS] = {&fields->flux, &fields->push[0], &fields->push[1],
                                &fields->speed_limit};
    for (size_t k = 0; k < WINDOWS; k++) {
        if (kept.first < kept.last)
            memcpy(muscl->windows[k], *arrays[k] + kept.first,
                   (kept.last - kept.first) * sizeof(double));
        *arrays[k] = muscl->windows[k] - kept.first;
    }
    muscl->window_start = kept.first;
}

static void load(void *state, const double *stored, const double *momentum)
{
    struct muscl *muscl = state;
    const struct muscl_fields *fields = &muscl->fields;
    const struct flow *flow = &fields->flow;
    size_t cells = fields->grid->cells;
    for (size_t i = 0; i < cells; i++) {
        flow->stored[i] = stored[i];
        flow->momentum[i] = momentum[i];
    }
    /* An update of no length works out everything else. */
    muscl->survey = (struct muscl_survey){0};
    struct span all = {0, padded_cells(muscl)};
    for (size_t first = 0; first < all.last; first += BLOCK) {
        move_windows(muscl, (struct span){first, first});
        for (size_t i = first; i <= first + BLOCK; i++) {
            fields->flux[i] = fields->push[0][i] = fields->push[1][i] = 0;
            fields->speed_limit[i] = 1e100;
        }
        muscl->update(fields, block_from(first, all), false, 0, muscl->moving, &muscl->survey);
    }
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
    double fastest = 0, sum = 0;
    for (size_t lane = 0; lane < GROUP; lane++) {
        fastest = greater(fastest, muscl->survey.fastest[lane]);
        sum += muscl->survey.sum[lane];
    }
    if (!isfinite(sum))
        return NAN;
    return pace_step(&muscl->joints, fastest, muscl->last_step, most, period);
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

/* A step in the making. */
struct sweep {
    double seconds;
    struct period period;
    struct exchange exchange;
};

/* A block is all special tiles, or has none. */
static struct span next_block(const struct muscl *muscl, size_t first, struct span span)
{
    struct span block = {first, first + TILE};
    while (block.last < block_from(first, span).last &&
           muscl->special[block.last / TILE] == muscl->special[first / TILE])
        block.last += TILE;
    return block;
}

/* Makes a block's last cell the one before the next block. */
static void carry_over(struct muscl_block *block)
{
    size_t from = block_slot(block, block->cells.last) - 1, to = GROUP - 1;
    struct cell_ends *end = &block->ends[DOWNSTREAM];
    end->level[to] = end->level[from];
    end->velocity[to] = end->velocity[from];
    end->lift[to] = block->gentle ? 0 : end->lift[from];
    block->irregularity[to] = block->irregular ? block->irregularity[from] : 0;
    end->discharge[to] = block->irregular ? end->discharge[from] : 0;
    end->head[to] = block->irregular ? end->head[from] : 0;
}

static void compute_fluxes(struct muscl *muscl, struct span cells, bool follows,
                           const struct sweep *sweep)
{
    const struct muscl_fields *fields = &muscl->fields;
    struct muscl_block *block = muscl->block;
    bool special = muscl->special[cells.first / TILE];
    /* A block is gentle only if the cell before it is. After an irregular one that is not worth
     * finding out. */
    block->start = follows && !special && (block->gentle || block->irregular) ? GROUP : 0;
    bool smooth = !(block->start > 0 && block->irregular);
    if (block->start > 0)
        carry_over(block);
    block->cells = cells;
    block->gentle = !special && smooth;
    muscl->differ(fields, block);
    if (special)
        muscl_joints_differ(&muscl->joints, fields, block);
    muscl->predict(fields, block, sweep->seconds);
    muscl->flux(fields, block);
    if (special)
        muscl_joints_flux(&muscl->joints, fields, block, sweep->period);
}

/* Once the fluxes through all faces of these cells are final. */
static void update_cells(struct muscl *muscl, struct span cells, bool gentle, struct sweep *sweep)
{
    const struct muscl_fields *fields = &muscl->fields;
    size_t end = fields->grid->cells;
    if (muscl->special[cells.first / TILE]) {
        sources_draw(&muscl->sources, cells, fields->flow.stored, fields->flux, sweep->seconds,
                     &sweep->exchange);
        joints_pass(&muscl->joints, cells, fields->flux, sweep->seconds, sweep->period,
                    &sweep->exchange);
    }
    /* What leaves the channel passes through the padding beyond it. */
    for (size_t face = end + 1; face <= cells.last; face++)
        fields->flux[face] = fields->flux[end];
    muscl->update(fields, cells, gentle, sweep->seconds, muscl->moving, &muscl->survey);
}

/* One pass, so that a long channel goes through the cache once. Each block is updated when the
 * next has its fluxes. Nothing passes to or from a tile that is skipped, so no water is lost there.
 */
static void sweep_span(struct muscl *muscl, struct span span, struct sweep *sweep)
{
    const struct muscl_fields *fields = &muscl->fields;
    struct span waiting = {span.first, span.first};
    bool gentle = false;
    move_windows(muscl, waiting);
    fields->flux[(ptrdiff_t)span.first - 1] = 0;
    while (waiting.last < span.last) {
        struct span cells = next_block(muscl, waiting.last, span);
        if (cells.last > muscl->window_start + WINDOW)
            move_windows(muscl, waiting);
        compute_fluxes(muscl, cells, cells.first > span.first, sweep);
        if (cells.first == span.first && span.first > 0)
            fields->flux[span.first] = 0;
        if (!muscl->block->gentle)
            muscl->limit_outflow(fields, cells, sweep->seconds);
        if (waiting.first < waiting.last)
            update_cells(muscl, waiting, gentle, sweep);
        waiting = cells;
        gentle = muscl->block->gentle;
    }
    fields->flux[span.last] = fields->push[UPSTREAM][span.last] = 0;
    double stored = fields->flow.stored[span.last - 1],
           leaving =
               -sweep->seconds / fields->grid->length[span.last - 1] * fields->flux[span.last - 1];
    if (stored < leaving)
        muscl_cut_outflow(fields, span.last - 1, stored / leaving);
    update_cells(muscl, waiting, gentle, sweep);
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct muscl *muscl = state;
    const struct flow *flow = flow_of(muscl);
    struct sweep sweep = {
        seconds, period, {.inflow = seconds * sources_pour(&muscl->sources, period)}};
    if (muscl->spilling || muscl->sources.spilled.first < muscl->sources.spilled.last)
        mark_tiles(muscl);
    find_active_spans(muscl);
    muscl->survey = (struct muscl_survey){0};
    for (size_t k = 0; k < flow->changed_count; k++)
        sweep_span(muscl, flow->changed[k], &sweep);
    muscl->last_step = seconds;
    return sweep.exchange;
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
    .default_cfl = 0.95,
    .largest_cfl = 1,
    .create = create,
    .flow = flow_of,
    .load = load,
    .longest_step = longest_step,
    .advance = advance,
    .joints = joints_of,
};
