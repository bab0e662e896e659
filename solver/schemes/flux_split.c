/* The implicit flux-splitting scheme of Jha, Akiyama and Ura (1993). The balance between two cells
 * is split by Roe's waves between them, linearised once, and weighted by theta. The flux is
 * linearised, not the paper's equation 31, which does not conserve momentum. */
#include "solver/schemes/cells.h"

#include "solver/base/numeric.h"
#include "solver/schemes/joint_linear.h"
#include "solver/schemes/stretch.h"

enum option { THETA };

struct flux_split {
    struct cells cells;
    struct point *points;
    struct linear (*parts)[2]; /* of each face's balance, for the cell on each side */
    struct row *rows;
};

static void *create(struct channel *channel, struct arena *arena)
{
    struct flux_split *split = cells_create(channel, sizeof *split, arena);
    if (!split)
        return NULL;
    split->points = ARENA_NEW(arena, struct point, channel->grid.cells);
    split->parts = arena_alloc(arena, channel->grid.cells + 1, sizeof *split->parts);
    split->rows = ARENA_NEW(arena, struct row, channel->grid.cells);
    return arena->failed ? NULL : split;
}

static struct pair water_in(const struct cells *cells, size_t i)
{
    return (struct pair){cells->flow.stored[i], cells->flow.momentum[i]};
}

static void split_face(struct flux_split *split, size_t face)
{
    const struct grid *grid = split->cells.grid;
    const struct point *up = &split->points[face - 1], *down = up + 1;
    struct stretch stretch = {&split->cells.faces[face], grid_distance(grid, face),
                              (grid->rise[face - 1] + grid->rise[face]) / 2,
                              (split->cells.eddy[face - 1] + split->cells.eddy[face]) / 2};
    struct linear balance = stretch_balance(stretch, up, down);
    struct waves waves = stretch_waves(stretch.section, up, down);
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        split->parts[face][side] = linear_product(waves_towards(waves, side), &balance);
    waves_fix_entropy(split->parts[face], waves, (const struct point *[]){up, down}, up, down);
}

/* What the bed and friction add to the depth from the centre of a cell to a joint. */
static double gain_to(const struct cells *cells, size_t i, enum end side, const struct point *point)
{
    return outward(side) * (cells->grid->rise[i] + point->friction * cells->grid->length[i]) / 2;
}

static void approach(void *scheme, struct joint *joint, enum end side, struct pair water)
{
    struct cells *cells = scheme;
    size_t i = joint_cell(joint, side);
    struct point point = point_of(&cells->sections[i], water);
    /* Still water must meet the joint at its own level, however steep the bed. */
    double still = point.depth + outward(side) * cells->grid->rise[i] / 2;
    double most = (fabs(cells->grid->rise[i]) + point.depth) / 2;
    double level =
        still + clamp(point.depth + gain_to(cells, i, side, &point) - still, -most, most);
    struct water edge = {clamp(level, 0, 1.5 * point.depth), 0};
    double fastest = fabs(point.velocity) + 2 * point.celerity;
    if (edge.depth > DRY_DEPTH)
        edge.velocity = clamp(point.discharge / blend_area(joint_section(joint, side), edge.depth),
                              -fastest, fastest);
    joint_set(joint, side, &cells->flow, edge, greater(level - edge.depth, 0));
}

static struct pair half_cell_balance(void *scheme, struct joint *joint, enum end side,
                                     struct pair water)
{
    struct cells *cells = scheme;
    size_t i = joint_cell(joint, side);
    struct point point = point_of(&cells->sections[i], water);
    double unmet = joint->approach.water[side].depth + joint->approach.lift[side] - point.depth -
                   gain_to(cells, i, side, &point);
    if (joint->approach.water[side].depth == 0) /* a shore */
        unmet = -outward(side) * point.friction * cells->grid->length[i] / 2;
    double force = joint_push(joint, side) - point.discharge * point.velocity +
                   cells->model->gravity * point.area * unmet;
    return (struct pair){-outward(side) * (joint_discharge(joint, side) - point.discharge),
                         -outward(side) * force};
}

static void split_joint(struct flux_split *split, struct joint *joint, struct period period)
{
    struct pair water[2] = {{0, 0}, {0, 0}};
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        if (joint->has_cell[side])
            water[side] = water_in(&split->cells, joint_cell(joint, side));
    joint_linearise(joint, &(struct coupling){approach, half_cell_balance, split}, water, period,
                    split->parts[joint->face]);
}

/* With the changes solved for: sets a face's fluxes, and gives the discharge on its upstream side.
 */
static double set_fluxes(struct flux_split *split, size_t face, double theta)
{
    struct cells *cells = &split->cells;
    const bool has_cell[2] = {face > 0, face < cells->count};
    double upstream = 0;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        if (!has_cell[side])
            continue;
        const struct linear *part = &split->parts[face][side];
        struct pair value = part->value;
        for (enum end by = UPSTREAM; by <= DOWNSTREAM; by++)
            if (has_cell[by])
                value = pair_add(value, theta,
                                 block_apply(part->by[by], split->rows[face - 1 + by].value));
        size_t i = face - 1 + side;
        cells->flux[face] = cells->flow.momentum[i] + theta * split->rows[i].value.momentum -
                            outward(side) * value.water;
        cells->push[side][face] = -outward(side) * value.momentum;
        if (side == UPSTREAM)
            upstream = cells->flux[face];
    }
    return upstream;
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct flux_split *split = state;
    struct cells *cells = &split->cells;
    struct joint *first = cells->joints.all, *last = first + cells->joints.count;
    double theta = cells->model->options[THETA];
    struct exchange exchange = cells_begin_step(cells, seconds, period);
    sources_draw(&cells->sources, grid_all(cells->grid), cells->flow.stored, NULL, seconds,
                 &exchange);
    for (size_t i = 0; i < cells->count; i++) {
        split->points[i] = point_of(&cells->sections[i], water_in(cells, i));
        if (!cells->jointed[i])
            split_face(split, i);
    }
    for (struct joint *joint = first; joint < last; joint++)
        split_joint(split, joint, period);
    for (size_t i = 0; i < cells->count; i++) {
        double length = cells->grid->length[i], added = length * cells->sources.rate[i];
        split->rows[i] = (struct row){{-added, -lesser(added, 0) * cells->flow.velocity[i]},
                                      .by[1] = block_add(block_diagonal(0), length / seconds,
                                                         point_inertia(&split->points[i]))};
        row_add(&split->rows[i], DOWNSTREAM, &split->parts[i][DOWNSTREAM], theta);
        row_add(&split->rows[i], UPSTREAM, &split->parts[i + 1][UPSTREAM], theta);
    }
    rows_solve(split->rows, cells->count);
    for (size_t face = 0; face <= cells->count; face++)
        if (!cells->jointed[face])
            set_fluxes(split, face, theta);
    for (struct joint *joint = first; joint < last; joint++) {
        double taken = set_fluxes(split, joint->face, theta);
        if (joint->site && joint->flow.taken != joint->flow.discharge)
            joint->flow.taken = taken;
    }
    cells_update(cells, FRICTION_INCLUDED, seconds, period, &exchange);
    for (struct joint *joint = first; joint < last && !cells->flow.breakdown; joint++)
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            if (joint->has_cell[side])
                approach(cells, joint, side, water_in(cells, joint_cell(joint, side)));
    return exchange;
}

const struct scheme scheme_flux_split = {
    .name = "flux-split",
    .description = "Jha, Akiyama and Ura's implicit flux splitting, for wet beds. First order.",
    .implicit = true,
    .longest_march = 5000,
    .first_order = true,
    .takes = TAKES_RIVERS,
    .default_cfl = 1,
    .largest_cfl = 100,
    .options = {[THETA] = {"theta", "the weight of the new time", 0.6, 0.5, 1, NULL}},
    .create = create,
    .advance = advance,
    CELLS_INTERFACE,
};
