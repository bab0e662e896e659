#include "solver/schemes/muscl/joints.h"

#include "solver/numeric.h"

#include <stdlib.h>

static int by_face(const void *a, const void *b)
{
    size_t first = ((const struct joint *)a)->face, second = ((const struct joint *)b)->face;
    return (first > second) - (first < second);
}

bool joints_build(struct joints *joints, struct channel *channel, struct arena *arena)
{
    const struct grid *grid = &channel->grid;
    size_t sites = channel->model->structure_count;
    struct joint *all = ARENA_NEW(arena, struct joint, sites + grid->step_count + 2), *next = all;
    struct step *steps = ARENA_NEW(arena, struct step, grid->step_count);
    if (arena->failed)
        return false;
    /* A structure takes the place of whatever else is on its face. */
    for (size_t k = 0; k < sites; k++)
        *next++ = (struct joint){.face = channel->sites[k].face, .site = &channel->sites[k]};
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        if (!channel_site_on(channel, end * grid->cells))
            *next++ = (struct joint){.face = end * grid->cells, .terminal = &channel->ends[end]};
    for (size_t k = 0; k < grid->step_count; k++) {
        if (channel_site_on(channel, grid->steps[k]))
            continue;
        *next++ = (struct joint){.face = grid->steps[k], .step = &steps[k]};
        if (!step_build(&steps[k], grid, grid->steps[k], arena))
            return false;
    }
    *joints = (struct joints){all, (size_t)(next - all)};
    qsort(all, joints->count, sizeof *all, by_face);
    for (size_t k = 0; k < joints->count; k++) {
        all[k].has_cell[UPSTREAM] = k > 0;
        all[k].has_cell[DOWNSTREAM] = k + 1 < joints->count;
    }
    return true;
}

/* The index of the first joint at or after a face. */
static size_t first_from(const struct joints *joints, size_t face)
{
    size_t low = 0, high = joints->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (joints->all[middle].face < face)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct joint *joints_on(const struct joints *joints, size_t face)
{
    return &joints->all[first_from(joints, face)];
}

static size_t cell_beside(const struct joint *joint, enum end side)
{
    return joint->face - (side == UPSTREAM);
}

static struct water water_in(const struct flow *flow, size_t cell)
{
    return (struct water){flow->depth[cell], flow->velocity[cell]};
}

void joints_load(struct joints *joints, const struct muscl_fields *fields)
{
    for (struct joint *joint = joints->all; joint < joints->all + joints->count; joint++) {
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            if (!joint->has_cell[side] || joint->step)
                continue;
            size_t cell = cell_beside(joint, side);
            joint->cell[side] = water_in(&fields->flow, cell);
            joint->approach.water[side] = flow_at_end(fields->grid, &fields->flow, cell, !side);
            joint->approach.lift[side] = 0;
        }
        if (joint->terminal)
            joint->terminal->lift = 0;
    }
}

/* The differences that the cell on one side of joint j should see there: the gentler of the next
 * two on its own side. They fade to none if the next cell is much shallower, as at a shore. */
static void continue_differences(const struct joints *joints, size_t j, enum end side,
                                 const struct muscl_fields *fields, struct muscl_block *block)
{
    const struct joint *joint = &joints->all[j], *next = side == DOWNSTREAM ? joint + 1 : joint - 1;
    ptrdiff_t away = side == DOWNSTREAM ? 1 : -1;
    ptrdiff_t room = away * ((ptrdiff_t)next->face - (ptrdiff_t)joint->face);
    ptrdiff_t k = (ptrdiff_t)(block_slot(block, joint->face));
    const double *depth = &fields->flow.depth[cell_beside(joint, side)];
    double trust = room < 3 || depth[0] == 0 ? 0 : lesser(2 * depth[away] / depth[0], 1);
    for (int what = 0; what < ACROSS_COUNT; what++) {
        double *across = block->across[side].of[what] + k;
        across[0] = trust == 0 ? 0 : trust * minmod(across[away], across[2 * away]);
    }
}

void joints_differ(const struct joints *joints, const struct muscl_fields *fields,
                   struct muscl_block *block)
{
    /* The block needs the slopes of the cell before its first, too. */
    size_t lowest = block->cells.first ? block->cells.first - 1 : 0;
    size_t first = first_from(joints, lowest), last = first_from(joints, block->cells.last + 1);
    block->jointed = first < last;
    if (block->jointed)
        block->across[DOWNSTREAM] = block->across[UPSTREAM];
    for (size_t j = first; j < last; j++)
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            if (joints->all[j].has_cell[side])
                continue_differences(joints, j, side, fields, block);
}

/* How far the bed at a joint is taken to be above the true one. In an irregular channel that is as
 * far as keeps the water no deeper than the cell's, for a deeper section may be far wider and would
 * fill or drain the cell faster than the step allows. */
static double lift_beside(const struct muscl_block *block, const struct joint *joint, enum end side)
{
    size_t k = block_slot(block, cell_beside(joint, side));
    const struct cell_ends *end = &block->ends[!side];
    double lift = greater(end->lift[k], 0), tilt = (end->level[k] - block->ends[side].level[k]) / 2;
    return between(lift, greater(tilt, lift), block->irregularity[k]);
}

/* The reconstructed water of the cell on one side of a joint. */
static struct water inner_water(const struct muscl_block *block, const struct joint *joint,
                                enum end side, struct blend *section)
{
    size_t k = block_slot(block, cell_beside(joint, side));
    const struct cell_ends *end = &block->ends[!side];
    double depth = end->level[k] - lift_beside(block, joint, side);
    if (!(depth > DRY_DEPTH))
        return (struct water){0, 0};
    struct wetted wetted = blend_wetted(section, depth);
    double celerity = blend_celerity(section, wetted);
    double change = clamp(end->discharge[k] / wetted.area - end->velocity[k], -celerity, celerity);
    return (struct water){depth, end->velocity[k] + block->irregularity[k] * change};
}

static struct blend *section_beside(struct joint *joint, enum end side)
{
    if (joint->terminal)
        return &joint->terminal->section;
    return joint->site ? &joint->site->sides[side] : &joint->step->sides[side];
}

static void solve(struct joint *joint, struct period period)
{
    struct approach *approach = &joint->approach;
    if (joint->site) {
        joint->flow = site_solve(joint->site, approach, period);
    } else if (joint->step) {
        joint->flow.discharge =
            step_solve(joint->step, approach->water, approach->lift, joint->flow.edge);
    } else {
        enum end side = !joint->terminal->end;
        joint->terminal->lift = approach->lift[side];
        joint->terminal->cell_depth = joint->cell[side].depth;
        struct passage passage = terminal_solve(joint->terminal, approach->water[side], period);
        joint->flow.edge[side] = passage.water;
        joint->flow.discharge = passage.discharge;
    }
}

static void joint_flux(struct joint *joint, const struct muscl_fields *fields,
                       const struct muscl_block *block, struct period period)
{
    struct approach *approach = &joint->approach;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        if (!joint->has_cell[side])
            continue;
        approach->lift[side] = lift_beside(block, joint, side);
        approach->water[side] = inner_water(block, joint, side, section_beside(joint, side));
        joint->cell[side] = water_in(&fields->flow, cell_beside(joint, side));
    }
    solve(joint, period);
    fields->flux[joint->face] = joint->flow.discharge;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        struct blend *section = section_beside(joint, side);
        double pressure =
            fields->gravity * blend_wetted(section, approach->water[side].depth).moment;
        fields->push[side][joint->face] = water_force(section, joint->flow.edge[side]) - pressure;
    }
    if (joint->has_cell[DOWNSTREAM])
        fields->push[DOWNSTREAM][joint->face] += block->weight[block_slot(block, joint->face)];
}

void joints_flux(struct joints *joints, const struct muscl_fields *fields,
                 const struct muscl_block *block, struct period period)
{
    for (size_t j = first_from(joints, block->cells.first);
         j < joints->count && joints->all[j].face < block->cells.last; j++)
        joint_flux(&joints->all[j], fields, block, period);
}

void joints_pass(struct joints *joints, const struct muscl_fields *fields, double seconds,
                 struct period period, struct exchange *exchange)
{
    for (struct joint *joint = joints->all; joint < joints->all + joints->count; joint++) {
        struct site_flow flow = joint->flow;
        flow.discharge = fields->flux[joint->face];
        if (joint->terminal) {
            struct passage passage = {flow.edge[!joint->terminal->end], flow.discharge};
            terminal_pass(joint->terminal, passage, seconds, period, exchange);
        } else if (joint->site) {
            site_pass(joint->site, flow, period, exchange);
            if (flow.taken != joint->flow.discharge)
                fields->flow.area[joint->face - 1] +=
                    seconds / fields->grid->spacing * (flow.discharge - flow.taken);
        }
    }
}

double joints_longest_step(const struct joints *joints, const struct muscl_fields *fields,
                           double step, struct period period)
{
    double reach = fields->grid->model->cfl * fields->grid->spacing;
    for (const struct joint *joint = joints->all; joint < joints->all + joints->count; joint++) {
        struct terminal *terminal = joint->terminal;
        if (joint->site) {
            step = site_longest_step(joint->site, step, period);
        } else if (terminal && terminal->boundary->type != &boundary_wall) {
            struct water inner = joint_approach_now(joint, &fields->flow).water[!terminal->end];
            step = lesser(
                step, reach / (terminal_speed(terminal, inner, period_cut(period, step)) + 1e-30));
        }
    }
    return step;
}

struct approach joint_approach_now(const struct joint *joint, const struct flow *flow)
{
    struct approach approach = joint->approach;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        if (!joint->has_cell[side])
            continue;
        struct water *water = &approach.water[side], now = water_in(flow, cell_beside(joint, side));
        water->depth = greater(water->depth + (now.depth - joint->cell[side].depth) / 2, 0);
        water->velocity += (now.velocity - joint->cell[side].velocity) / 2;
    }
    return approach;
}
