#include "solver/schemes/muscl/joints.h"

#include "solver/numeric.h"

#include <string.h>

bool joints_build(struct joints *joints, struct channel *channel, struct arena *arena)
{
    const struct grid *grid = &channel->grid;
    joints->count = grid->step_count + 2;
    joints->all = ARENA_NEW(arena, struct joint, joints->count);
    struct step *steps = ARENA_NEW(arena, struct step, grid->step_count);
    if (arena->failed)
        return false;
    joints->all[0] = (struct joint){.face = 0, .terminal = &channel->ends[UPSTREAM]};
    for (size_t i = 0; i < grid->step_count; i++) {
        joints->all[i + 1] = (struct joint){.face = grid->steps[i], .step = &steps[i]};
        if (!step_build(&steps[i], grid, grid->steps[i], arena))
            return false;
    }
    joints->all[joints->count - 1] =
        (struct joint){.face = grid->cells, .terminal = &channel->ends[DOWNSTREAM]};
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

static bool has_side(const struct joint *joint, enum end side)
{
    return !joint->terminal || joint->terminal->end != side;
}

static size_t cell_beside(const struct joint *joint, enum end side)
{
    return joint->face - (side == UPSTREAM);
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
            if (has_side(&joints->all[j], side))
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
    return joint->terminal ? &joint->terminal->section : &joint->step->sides[side];
}

static void joint_flux(struct joint *joint, const struct muscl_fields *fields,
                       const struct muscl_block *block, struct period period)
{
    double lifts[2] = {0, 0};
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        if (!has_side(joint, side))
            continue;
        size_t cell = cell_beside(joint, side);
        lifts[side] = lift_beside(block, joint, side);
        joint->inner[side] = inner_water(block, joint, side, section_beside(joint, side));
        joint->cell[side] = (struct water){fields->flow.depth[cell], fields->flow.velocity[cell]};
    }
    if (joint->terminal) {
        enum end side = !joint->terminal->end;
        joint->terminal->lift = lifts[side];
        joint->terminal->cell_depth = joint->cell[side].depth;
        struct passage passage = terminal_solve(joint->terminal, joint->inner[side], period);
        joint->edge[side] = passage.water;
        fields->flux[joint->face] = passage.discharge;
    } else {
        fields->flux[joint->face] = step_solve(joint->step, joint->inner, lifts, joint->edge);
    }
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        struct blend *section = section_beside(joint, side);
        double pressure = fields->gravity * blend_wetted(section, joint->inner[side].depth).moment;
        fields->push[side][joint->face] = water_force(section, joint->edge[side]) - pressure;
    }
    if (has_side(joint, DOWNSTREAM))
        fields->push[DOWNSTREAM][joint->face] += block->weight[block_slot(block, joint->face)];
}

void joints_flux(struct joints *joints, const struct muscl_fields *fields,
                 const struct muscl_block *block, struct period period)
{
    for (size_t j = first_from(joints, block->cells.first);
         j < joints->count && joints->all[j].face < block->cells.last; j++)
        joint_flux(&joints->all[j], fields, block, period);
}

struct water joint_inner_now(const struct joint *joint, const struct flow *flow, enum end side)
{
    size_t cell = cell_beside(joint, side);
    const struct water *inner = &joint->inner[side], *before = &joint->cell[side];
    return (struct water){greater(inner->depth + (flow->depth[cell] - before->depth) / 2, 0),
                          inner->velocity + (flow->velocity[cell] - before->velocity) / 2};
}
