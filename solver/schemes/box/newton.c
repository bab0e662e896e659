/* One step of the box scheme. Each cell's residual goes, family by family, to the node that the
 * family runs towards, and every node's sum must vanish. In a flow of one regime that makes every
 * residual vanish, which is Preissmann's scheme. At a jump two residuals are merged at a node. At a
 * sonic point a node gets nothing from one family, and has an equation of its own. So any number of
 * supercritical regions, in either direction, keep the system block tridiagonal. */
#include "solver/schemes/box/box.h"

#include "solver/base/numeric.h"
#include "solver/schemes/joint_linear.h"

enum { MOST_ITERATIONS = 20 };
#define TOLERANCE 1e-9
/* A zigzag in the change of area, as a share of it, beyond which a step is taken to ring. */
#define RINGING 0.02

static struct pair water_of(const struct point *point)
{
    return (struct pair){point->stored, point->discharge};
}

static struct stretch stretch_of(struct box *box, size_t i)
{
    return (struct stretch){&box->cells.sections[i], box->cells.grid->length[i],
                            box->cells.grid->rise[i], box->cells.eddy[i]};
}

static void begin(struct box *box)
{
    const struct cells *cells = &box->cells;
    double theta = cells->model->options[BOX_THETA];
    for (size_t i = 0; i < cells->count; i++) {
        struct box_cell *cell = &box->boxes[i];
        const struct point *up = &box->nodes[cell->node].old,
                           *down = &box->nodes[cell->node + 1].old;
        double added = cells->grid->length[i] * cells->sources.rate[i];
        struct pair known = {-added, -lesser(added, 0) * cells->flow.velocity[i]};

        cell->known =
            pair_add(known, 1 - theta, stretch_balance(stretch_of(box, i), up, down).value);
        cell->waves = stretch_waves(&cells->sections[i], up, down);
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            cell->towards[side] = waves_towards(cell->waves, side);
    }
}

static void add_cell(struct box *box, size_t i, double seconds)
{
    const struct box_cell *cell = &box->boxes[i];
    struct box_node *ends = &box->nodes[cell->node];
    struct linear balance = stretch_balance(stretch_of(box, i), &ends[0].now, &ends[1].now),
                  parts[2];
    balance = linear_product(block_diagonal(box->cells.model->options[BOX_THETA]), &balance);
    balance.value = pair_add(balance.value, 1, cell->known);
    const struct block *towards = cell->towards;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        parts[side] = linear_product(towards[side], &balance);
    if (box->lumped)
        waves_fix_entropy(parts, cell->waves, (const struct point *[]){&ends[0].old, &ends[1].old},
                          &ends[0].now, &ends[1].now);
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        struct linear *part = &parts[side];
        double storage = box->cells.grid->length[i] / (2 * seconds);
        for (enum end by = UPSTREAM; by <= DOWNSTREAM; by++) {
            struct block share = box->lumped ? block_diagonal(by == side) : towards[side];
            share = block_product(share, point_inertia(&ends[by].old));
            struct pair change = pair_add(water_of(&ends[by].now), -1, water_of(&ends[by].old));
            part->value = pair_add(part->value, storage, block_apply(share, change));
            part->by[by] = block_add(part->by[by], storage, share);
        }
        row_add(&box->rows[cell->node + side], side, part, 1);
        if (side == DOWNSTREAM || box->cells.jointed[i])
            ends[side].surplus = outward(side) * part->value.water;
    }
}

/* The depth passes a sonic point without a kink. The equation takes the place of the family that
 * leaves the node on both sides, so it takes nothing from the balances. */
static void add_sonic_point(struct box *box, size_t face)
{
    const struct box_cell *cell = &box->boxes[face];
    const struct box_node *node = &box->nodes[cell->node];
    struct row *row = &box->rows[cell->node];
    for (size_t family = 0; family < 2; family++) {
        if (cell[-1].waves.speed[family] > 0 || cell->waves.speed[family] <= 0)
            continue;
        struct pair along = {node->old.top_width * node->old.celerity, 0};
        for (int k = -1; k <= 1; k++) {
            double weight = k ? -1 : 2;
            row->value = pair_add(row->value, weight * node[k].now.depth, along);
            row->by[k + 1].by_area =
                pair_add(row->by[k + 1].by_area, weight / node[k].now.storage_width, along);
        }
    }
}

/* Where the flow turns critical between a joint and its cell, the joint sees critical flow. */
static void approach(void *scheme, struct joint *joint, enum end side, struct pair water)
{
    struct box *box = scheme;
    struct blend *section = joint_section(joint, side);
    struct point point = point_of(section, water);
    const double *speed = box->boxes[joint_cell(joint, side)].waves.speed;
    double inward = outward(side), froude = inward * point.velocity / point.celerity,
           depth = point.depth;
    if (inward * speed[!side] > 0 && froude < 1.01)
        depth *= cbrt(square(greater(froude, 0.3) / 1.01));
    else if (inward * speed[side] > 0 && froude < -1)
        depth *= cbrt(square(froude));
    joint_set(joint, side, &box->cells.flow, water_carrying(section, point.discharge, depth), 0);
}

/* Vanishes when a node holds the water that its joint asks for. */
static struct pair mismatch(void *scheme, struct joint *joint, enum end side, struct pair water)
{
    struct box *box = scheme;
    const struct point *old = &box->nodes[box_node_at(box, joint, side)].old;
    double theta = box->cells.model->options[BOX_THETA];
    struct blend *section = joint_section(joint, side);
    struct water own =
        water_carrying(section, water.momentum, blend_depth_holding(section, water.water));
    double area =
        blend_area(section, own.depth) - blend_area(section, joint->flow.edge[side].depth);
    double discharge =
        water.momentum - joint_discharge(joint, side) +
        (1 - theta) / theta * (old->discharge - box->passed[joint - box->cells.joints.all][side]);
    double force = 2 * old->velocity * discharge + square(old->celerity) * area;
    /* That is never blind to the depth, as the true flux is at critical flow. But only the true
     * flux is continuous where a jump enters or leaves. */
    if (box->lumped)
        force = water_force(section, own) - water_force(section, joint->flow.edge[side]);
    return (struct pair){outward(side) * theta * discharge, outward(side) * theta * force};
}

static void add_joint(struct box *box, struct joint *joint, struct period period)
{
    struct pair water[2] = {{0, 0}, {0, 0}};
    struct linear parts[2];
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        if (joint->has_cell[side])
            water[side] = water_of(&box->nodes[box_node_at(box, joint, side)].now);
    joint_linearise(joint, &(struct coupling){approach, mismatch, box}, water,
                    joint->terminal ? (struct period){period.to, period.to} : period, parts);
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        if (joint->has_cell[side])
            row_add(&box->rows[box_node_at(box, joint, side)], side, &parts[side], 1);
}

static void assemble(struct box *box, double seconds, struct period period)
{
    for (size_t j = 0; j < box->shown.count; j++)
        box->rows[j] = (struct row){.value = {0, 0}};
    for (size_t i = 0; i < box->cells.count; i++) {
        add_cell(box, i, seconds);
        if (!box->cells.jointed[i] && !box->lumped)
            add_sonic_point(box, i);
    }
    for (size_t k = 0; k < box->cells.joints.count; k++)
        add_joint(box, &box->cells.joints.all[k], period);
}

/* Newton's method starts where the last step's change leads, if that is not far. */
static void guess(struct box *box, double seconds)
{
    for (struct box_node *node = box->nodes; node < box->nodes + box->shown.count; node++) {
        bool near = !box->lumped && fabs(seconds * node->rate.water) < 0.1 * node->old.area;
        node->now =
            near ? point_of(&node->section, pair_add(water_of(&node->old), seconds, node->rate))
                 : node->old;
    }
}

static bool iterate(struct box *box, double seconds, struct period period, size_t *worst)
{
    double last = 0;
    guess(box, seconds);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        assemble(box, seconds, period);
        rows_solve(box->rows, box->shown.count);
        double largest = 0;
        for (size_t j = 0; j < box->shown.count; j++) {
            const struct point *now = &box->nodes[j].now;
            struct pair change = box->rows[j].value;
            double size = (fabs(change.water) * now->top_width / now->storage_width +
                           fabs(change.momentum) / (fabs(now->velocity) + now->celerity)) /
                          now->area;
            if (!isfinite(size))
                return false;
            if (size > largest)
                *worst = j;
            largest = greater(largest, size);
        }
        /* The change that is left is applied too, for the sake of the volume. */
        for (size_t j = 0; j < box->shown.count; j++) {
            struct box_node *node = &box->nodes[j];
            node->now =
                point_of(&node->section, pair_add(water_of(&node->now), 1 / greater(2 * largest, 1),
                                                  box->rows[j].value));
        }
        /* While it converges quadratically, the last two changes foretell the next. */
        if (largest < TOLERANCE ||
            (largest < 1e-6 && largest * square(largest / last) < TOLERANCE * 1e-3)) {
            assemble(box, seconds, period);
            return true;
        }
        last = largest;
    }
    return false;
}

static bool rings(const struct box *box)
{
    double changes[3] = {0};
    for (size_t j = 0; j < box->shown.count; j++) {
        changes[0] = changes[1];
        changes[1] = changes[2];
        changes[2] = box->nodes[j].now.area / box->nodes[j].old.area - 1;
        if (changes[0] * changes[1] < 0 && changes[1] * changes[2] < 0 &&
            lesser(fabs(changes[0] - changes[1]), fabs(changes[2] - changes[1])) > RINGING)
            return true;
    }
    return false;
}

/* The box passes a sudden change on from node to node with alternating sign, and more so the
 * shorter the step. Such a step is taken again with lumped storage, which has the same steady
 * flows. */
bool box_solve(struct box *box, double seconds, struct period period, size_t *worst)
{
    begin(box);
    box->lumped = false;
    box->lumped = !iterate(box, seconds, period, worst) || rings(box);
    if (box->lumped && !iterate(box, seconds, period, worst))
        return false;
    for (struct box_node *node = box->nodes; node < box->nodes + box->shown.count; node++)
        node->rate = pair_add((struct pair){0, 0}, box->lumped ? 0 : 1 / seconds,
                              pair_add(water_of(&node->now), -1, water_of(&node->old)));
    return true;
}
