#include "solver/schemes/muscl/jointed.h"

#include "solver/base/numeric.h"

/* The differences that the cell on one side of joint j should see there: the gentler of the next
 * two on its own side. They fade to none if the next cell is much shallower, as at a shore. */
static void continue_differences(const struct joints *joints, size_t j, enum end side,
                                 const struct muscl_fields *fields, struct muscl_block *block)
{
    const struct joint *joint = &joints->all[j], *next = side == DOWNSTREAM ? joint + 1 : joint - 1;
    ptrdiff_t away = side == DOWNSTREAM ? 1 : -1;
    ptrdiff_t room = away * ((ptrdiff_t)next->face - (ptrdiff_t)joint->face);
    ptrdiff_t k = (ptrdiff_t)(block_slot(block, joint->face));
    const double *depth = &fields->flow.depth[joint_cell(joint, side)];
    double trust = room < 3 || depth[0] == 0 ? 0 : lesser(2 * depth[away] / depth[0], 1);
    const double *length = &fields->grid->length[joint_cell(joint, side)];
    for (int what = 0; what < ACROSS_COUNT; what++) {
        /* The cell and its neighbour each see their far face from the other side. */
        const double *beyond = block->across[!side].of[what] + k;
        block->across[side].of[what][k] =
            trust == 0 ? 0
                       : trust * minmod(beyond[away], beyond[2 * away] * length[0] / length[away]);
    }
}

void muscl_joints_differ(const struct joints *joints, const struct muscl_fields *fields,
                         struct muscl_block *block)
{
    /* The block needs the slopes of the cell before its first, too. */
    size_t lowest = block->cells.first ? block->cells.first - 1 : 0;
    size_t first = joints_from(joints, lowest), last = joints_from(joints, block->cells.last + 1);
    if (first < last && !block->two_sided)
        block->across[DOWNSTREAM] = block->across[UPSTREAM];
    block->two_sided |= first < last;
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
    size_t k = block_slot(block, joint_cell(joint, side));
    const struct cell_ends *end = &block->ends[!side];
    double lift = greater(end->lift[k], 0), tilt = (end->level[k] - block->ends[side].level[k]) / 2;
    return between(lift, greater(tilt, lift), block->irregularity[k]);
}

/* The reconstructed water of the cell on one side of a joint. */
static struct water inner_water(const struct muscl_block *block, const struct joint *joint,
                                enum end side, struct blend *section)
{
    size_t k = block_slot(block, joint_cell(joint, side));
    const struct cell_ends *end = &block->ends[!side];
    double depth = end->level[k] - lift_beside(block, joint, side);
    if (!(depth > DRY_DEPTH))
        return (struct water){0, 0};
    struct wetted wetted = blend_wetted(section, depth);
    double celerity = blend_celerity(section, wetted);
    double change = clamp(end->discharge[k] / wetted.area - end->velocity[k], -celerity, celerity);
    return (struct water){depth, end->velocity[k] + block->irregularity[k] * change};
}

void muscl_joints_flux(struct joints *joints, const struct muscl_fields *fields,
                       const struct muscl_block *block, struct period period)
{
    for (size_t j = joints_from(joints, block->cells.first);
         j < joints->count && joints->all[j].face < block->cells.last; j++) {
        struct joint *joint = &joints->all[j];
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            if (joint->has_cell[side])
                joint_set(joint, side, &fields->flow,
                          inner_water(block, joint, side, joint_section(joint, side)),
                          lift_beside(block, joint, side));
        joint_solve(joint, period);
        fields->flux[joint->face] = joint->flow.discharge;
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            fields->push[side][joint->face] = joint_push(joint, side);
        if (joint->has_cell[DOWNSTREAM])
            fields->push[DOWNSTREAM][joint->face] += block->weight[block_slot(block, joint->face)];
    }
}
