/* Preissmann's box scheme, made transcritical after Freitag. This file keeps the nodes and the
 * cells in step with one another; newton.c has the equations. */
#include "solver/schemes/box/box.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"

/* A step that Newton's method cannot take is halved, down to this share of it. */
#define LEAST_SHARE (1.0 / 4096)
/* Where it then fails at a depth below this (m), the cause is that the bed is running dry. */
#define NEARLY_DRY 0.01

static void place_nodes(struct box *box)
{
    const struct grid *grid = box->cells.grid;
    for (size_t i = 0, j = 0; i < grid->cells; i++, j++) {
        j += i > 0 && box->cells.jointed[i];
        box->boxes[i].node = j;
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
            box->nodes[j + end].section = grid_end_section(grid, i, end);
            box->shown.x[j + end] = grid->face_x[i + end];
            box->shown.bed[j + end] = grid_end_bed(grid, i, end);
        }
    }
    for (size_t k = 0; k < box->cells.joints.count; k++) {
        struct joint *joint = &box->cells.joints.all[k];
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            if (joint->has_cell[side])
                *joint_section(joint, side) = box->nodes[box_node_at(box, joint, side)].section;
    }
}

static void *create(struct channel *channel, struct arena *arena)
{
    struct box *box = cells_create(channel, sizeof *box, arena);
    if (!box)
        return NULL;
    struct nodes *shown = &box->shown;
    shown->count = box->cells.count + box->cells.joints.count - 1;
    double **arrays[] = {&shown->x,
                         &shown->bed,
                         &shown->flow.depth,
                         &shown->flow.discharge,
                         &shown->flow.velocity,
                         &shown->flow.celerity};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        *arrays[k] = isa_array(arena, shown->count);
    shown->flow.changed = ARENA_NEW(arena, struct span, 1);
    shown->jumps = ARENA_NEW(arena, struct jump, box->cells.count);
    box->nodes = ARENA_NEW(arena, struct box_node, shown->count);
    box->rows = ARENA_NEW(arena, struct row, shown->count);
    box->boxes = ARENA_NEW(arena, struct box_cell, box->cells.count);
    box->passed = arena_alloc(arena, box->cells.joints.count, sizeof *box->passed);
    if (arena->failed)
        return NULL;
    shown->flow.changed[shown->flow.changed_count++] = (struct span){0, shown->count};
    place_nodes(box);
    return box;
}

/* Makes `now` the state: of the nodes, of the cells between them, and beside the joints. */
static void accept(struct box *box)
{
    struct cells *cells = &box->cells;
    struct flow *shown = &box->shown.flow, *flow = &cells->flow;
    for (size_t j = 0; j < box->shown.count; j++) {
        struct box_node *node = &box->nodes[j];
        node->old = node->now;
        shown->depth[j] = node->now.depth;
        shown->discharge[j] = node->now.discharge - node->surplus;
        shown->velocity[j] = node->now.velocity;
        shown->celerity[j] = node->now.celerity;
    }
    for (size_t i = 0; i < cells->count; i++) {
        size_t j = box->boxes[i].node;
        const struct point *up = &box->nodes[j].now, *down = &box->nodes[j + 1].now;
        flow->stored[i] = (up->stored + down->stored) / 2;
        flow->momentum[i] = (up->discharge + down->discharge) / 2;
        cells_derive(cells, i);
        flow->depth[i] = (up->depth + down->depth) / 2;
        flow->discharge[i] = (shown->discharge[j] + shown->discharge[j + 1]) / 2;
    }
    for (size_t k = 0; k < cells->joints.count; k++) {
        struct joint *joint = &cells->joints.all[k];
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            if (!joint->has_cell[side])
                continue;
            const struct point *point = &box->nodes[box_node_at(box, joint, side)].now;
            joint_set(joint, side, flow, (struct water){point->depth, point->velocity}, 0);
        }
    }
}

static void load(void *state, const double *stored, const double *momentum)
{
    struct box *box = state;
    struct cells *cells = &box->cells;
    const double *depth = cells->flow.depth, *rise = cells->grid->rise;
    cells_load(cells, stored, momentum);
    if (cells->flow.breakdown)
        return;
    for (size_t i = 0; i < cells->count; i++) {
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
            size_t face = i + end, other = cells->jointed[face] ? i : face - !end;
            struct box_node *node = &box->nodes[box->boxes[i].node + end];
            double deep = other == i
                              ? flow_at_end(cells->grid, &cells->flow, i, end).depth
                              : (depth[i] + depth[other] + (rise[face] - rise[face - 1]) / 2) / 2;
            node->rate = (struct pair){0, 0};
            deep = greater(deep, lesser(depth[i], depth[other]) / 10);
            node->now =
                point_of(&node->section, (struct pair){blend_stored(&node->section, deep),
                                                       (momentum[i] + momentum[other]) / 2});
        }
    }
    for (size_t k = 0; k < cells->joints.count; k++) {
        size_t face = cells->joints.all[k].face;
        box->passed[k][UPSTREAM] = box->passed[k][DOWNSTREAM] =
            momentum[face - (face == cells->count)];
    }
    accept(box);
}

static void pass_joints(struct box *box, double seconds, struct period period,
                        struct exchange *exchange)
{
    struct cells *cells = &box->cells;
    for (size_t k = 0; k < cells->joints.count; k++) {
        const struct joint *joint = &cells->joints.all[k];
        cells->flux[joint->face] = between(box->passed[k][DOWNSTREAM], joint->flow.discharge,
                                           cells->model->options[BOX_THETA]);
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            box->passed[k][side] = joint_discharge(joint, side);
    }
    joints_pass(&cells->joints, grid_all(cells->grid), cells->flux, seconds, period, exchange);
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct box *box = state;
    struct cells *cells = &box->cells;
    struct exchange total = {0};
    size_t worst = 0;
    /* Once a dam no longer holds its pool, it passes what it takes. */
    for (size_t k = 0; k < cells->joints.count && period.to > period.from; k++)
        box->passed[k][UPSTREAM] = box->passed[k][DOWNSTREAM];
    for (double done = 0, share = 1; done < 1 && !cells->flow.breakdown;) {
        share = lesser(share, 1 - done);
        struct period part = {between(period.from, period.to, done),
                              done + share < 1 ? between(period.from, period.to, done + share)
                                               : period.to};
        struct exchange exchange = total;
        exchange.inflow += cells_begin_step(cells, share * seconds, part).inflow;
        sources_draw(&cells->sources, grid_all(cells->grid), cells->flow.stored, NULL,
                     share * seconds, &exchange);
        if (box_solve(box, share * seconds, part, &worst)) {
            pass_joints(box, share * seconds, part, &exchange);
            accept(box);
            total = exchange;
            done += share;
            share *= 2;
        } else if ((share /= 2) < LEAST_SHARE) {
            cells->flow.breakdown = box->nodes[worst].old.depth < NEARLY_DRY
                                        ? BREAKDOWN_RAN_DRY
                                        : BREAKDOWN_NO_CONVERGENCE;
            cells->flow.breakdown_x = box->shown.x[worst];
        }
    }
    cells->last_step = period.to - period.from;
    if (period.to == cells->model->duration)
        box_fit_jumps(box);
    return total;
}

static const struct nodes *nodes(const void *state)
{
    return &((const struct box *)state)->shown;
}

const struct scheme scheme_box = {
    .name = "box",
    .description = "Preissmann's implicit box scheme with Freitag's treatment of sonic points and "
                   "jumps, for wet beds and slow floods.",
    .implicit = true,
    .longest_march = 5000,
    .takes = TAKES_RIVERS,
    .default_cfl = 1,
    .largest_cfl = 100,
    .options = {[BOX_THETA] = {"theta", "the weight of the new time", 0.6, 0.5, 1, NULL}},
    .create = create,
    .flow = cells_flow,
    .load = load,
    .longest_step = cells_longest_step,
    .advance = advance,
    .joints = cells_joints,
    .nodes = nodes,
};
