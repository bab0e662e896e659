#include "solver/schemes/joints.h"

#include "solver/base/numeric.h"

#include <stdlib.h>

static int by_face(const void *a, const void *b)
{
    size_t first = ((const struct joint *)a)->face, second = ((const struct joint *)b)->face;
    return (first > second) - (first < second);
}

bool joints_build(struct joints *joints, struct channel *channel, const struct flow *flow,
                  struct arena *arena)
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
    *joints = (struct joints){all, (size_t)(next - all), grid, flow};
    qsort(all, joints->count, sizeof *all, by_face);
    for (size_t k = 0; k < joints->count; k++) {
        all[k].has_cell[UPSTREAM] = k > 0;
        all[k].has_cell[DOWNSTREAM] = k + 1 < joints->count;
    }
    return true;
}

size_t joints_from(const struct joints *joints, size_t face)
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

static struct water water_in(const struct flow *flow, size_t cell)
{
    return (struct water){flow->depth[cell], flow->velocity[cell]};
}

void joints_load(struct joints *joints)
{
    for (struct joint *joint = joints->all; joint < joints->all + joints->count; joint++) {
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            if (!joint->has_cell[side] || joint->step)
                continue;
            size_t cell = joint_cell(joint, side);
            joint->cell[side] = water_in(joints->flow, cell);
            joint->approach.water[side] = flow_at_end(joints->grid, joints->flow, cell, !side);
            joint->approach.lift[side] = 0;
        }
        if (joint->terminal)
            joint->terminal->lift = 0;
    }
}

struct blend *joint_section(struct joint *joint, enum end side)
{
    if (joint->terminal)
        return &joint->terminal->section;
    return joint->site ? &joint->site->sides[side] : &joint->step->sides[side];
}

void joint_solve(struct joint *joint, struct period period)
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

void joint_set(struct joint *joint, enum end side, const struct flow *flow, struct water water,
               double lift)
{
    joint->approach.water[side] = water;
    joint->approach.lift[side] = lift;
    joint->cell[side] = water_in(flow, joint_cell(joint, side));
}

double joint_discharge(const struct joint *joint, enum end side)
{
    return joint->site && side == UPSTREAM ? joint->flow.taken : joint->flow.discharge;
}

double joint_push(struct joint *joint, enum end side)
{
    struct blend *section = joint_section(joint, side);
    return water_force(section, joint->flow.edge[side]) -
           section->gravity * blend_wetted(section, joint->approach.water[side].depth).moment;
}

void joints_pass(struct joints *joints, struct span cells, const double *flux, double seconds,
                 struct period period, struct exchange *exchange)
{
    for (struct joint *joint = joints->all + joints_from(joints, cells.first + (cells.first > 0));
         joint < joints->all + joints->count && joint->face <= cells.last; joint++) {
        struct site_flow flow = joint->flow;
        flow.discharge = flux[joint->face];
        if (joint->terminal) {
            struct passage passage = {flow.edge[!joint->terminal->end], flow.discharge};
            terminal_pass(joint->terminal, passage, seconds, period, exchange);
        } else if (joint->site) {
            site_pass(joint->site, flow, period, exchange);
            if (flow.taken != joint->flow.discharge)
                joints->flow->stored[joint->face - 1] +=
                    seconds / joints->grid->length[joint->face - 1] * (flow.discharge - flow.taken);
        }
    }
}

/* The water beside a joint, carried on to the time that the cells have reached. */
static struct approach approach_now(const struct joint *joint, const struct flow *flow)
{
    struct approach approach = joint->approach;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        if (!joint->has_cell[side])
            continue;
        struct water *water = &approach.water[side], now = water_in(flow, joint_cell(joint, side));
        water->depth = greater(water->depth + (now.depth - joint->cell[side].depth) / 2, 0);
        water->velocity += (now.velocity - joint->cell[side].velocity) / 2;
    }
    return approach;
}

double joints_longest_step(const struct joints *joints, double courant, double step,
                           struct period period)
{
    for (const struct joint *joint = joints->all; joint < joints->all + joints->count; joint++) {
        struct terminal *terminal = joint->terminal;
        if (joint->site) {
            step = site_longest_step(joint->site, courant, step, period);
        } else if (terminal && terminal->boundary->type != &boundary_wall) {
            struct water inner = approach_now(joint, joints->flow).water[!terminal->end];
            double reach = courant * joints->grid->length[joint->face];
            step = lesser(
                step, reach / (terminal_speed(terminal, inner, period_cut(period, step)) + 1e-30));
        }
    }
    return step;
}

struct passage joints_end_passage(const struct joints *joints, enum end end, double time)
{
    const struct joint *joint = &joints->all[joints_from(joints, end * joints->grid->cells)];
    struct passage passage =
        terminal_solve(joint->terminal, approach_now(joint, joints->flow).water[!end],
                       (struct period){time, time});
    /* A held level stands over the true bed; any other depth is the flow's own. */
    const struct boundary_type *type = joint->terminal->boundary->type;
    if (passage.water.depth > 0 && type != &boundary_normal_depth &&
        type != &boundary_critical_depth)
        passage.water.depth += joint->terminal->lift;
    return passage;
}

struct site_flow joints_site_flow(const struct joints *joints, struct site *site, double time)
{
    struct approach approach =
        approach_now(&joints->all[joints_from(joints, site->face)], joints->flow);
    return site_solve(site, &approach, (struct period){time, time});
}
