#include "solver/schemes/ends.h"

#include "solver/base/numeric.h"

/* The most by which a cell's ends may quicken its waves. */
#define MOST_QUICKENING 10

/* Across a face, and scaled to the length of cell i. */
static double difference(const struct cells *cells, const double *values, size_t face, size_t i)
{
    double scale = cells->grid->length[i] / grid_distance(cells->grid, face);
    if (!values)
        return scale * cells_level_rise(cells, face);
    return cells->flow.depth[face] * cells->flow.depth[face - 1] > 0
               ? scale * (values[face] - values[face - 1])
               : 0;
}

void ends_differences(const struct cells *cells, const double *values, size_t i, double found[2])
{
    for (size_t end = UPSTREAM; end <= DOWNSTREAM; end++) {
        size_t inner = i + !end, further = end == UPSTREAM ? inner + 1 : inner - 1;
        const double *depth = cells->flow.depth;
        found[end] = 0;
        if (!cells->jointed[i + end])
            found[end] = difference(cells, values, i + end, i);
        else if (depth[i] > 0 && !cells->jointed[inner] && !cells->jointed[further])
            found[end] =
                lesser(2 * depth[end == UPSTREAM ? i + 1 : i - 1] / depth[i], 1) *
                minmod(difference(cells, values, inner, i), difference(cells, values, further, i));
    }
}

void ends_tilt(const struct cells *cells, size_t i, double depth, double dlevel, cell_ends ends)
{
    const double *near = cells->flow.depth + i, rise = cells->grid->rise[i];
    /* Nor may a thin sheet be tilted so far off its bed that it dams itself. */
    double behind = 2 * (depth - lesser(near[-1], 0.75 * depth));
    double ahead = 2 * (depth - lesser(near[1], 0.75 * depth));
    double tilt = (clamp(dlevel, lesser(rise - ahead, 0), greater(rise + behind, 0)) - rise) / 2;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        ends[end].level = depth + outward(end) * tilt;
        ends[end].lift = outward(end) * (tilt - clamp(tilt, -depth, depth));
    }
}

static struct water over(struct cell_end end, double sill)
{
    double depth = end.level - sill;
    return depth > DRY_DEPTH ? (struct water){depth, end.velocity} : (struct water){0, 0};
}

void ends_meet(cell_ends *ends, size_t face, struct water sides[2])
{
    struct cell_end up = ends[face - 1][DOWNSTREAM], down = ends[face][UPSTREAM];
    double sill = greater(greater(up.lift, down.lift), 0);
    sides[UPSTREAM] = over(up, sill);
    sides[DOWNSTREAM] = over(down, sill);
}

void ends_set_flux(struct cells *cells, size_t face, const struct water sides[2], double discharge,
                   double force)
{
    cells->flux[face] = discharge;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        cells->push[side][face] =
            force -
            cells->model->gravity * blend_wetted(&cells->faces[face], sides[side].depth).moment;
}

/* Where the section is far wider at the joint's depth than at the cell's, the joint would fill or
 * drain the cell faster than the step allows. Its bed is then lifted to give the cell's depth. */
static void approach(struct cells *cells, struct joint *joint, enum end side, struct cell_end end)
{
    size_t i = joint_cell(joint, side);
    struct blend *section = joint_section(joint, side);
    double lift = greater(end.lift, 0), excess = end.level - lift - cells->flow.depth[i];
    struct water water = over(end, lift);
    if (excess > 0 && blend_wetted(section, water.depth).top_width > 1.2 * cells->top_width[i]) {
        lift += excess;
        water = over(end, lift);
    }
    joint_set(joint, side, &cells->flow, water, lift);
}

void ends_finish_step(struct cells *cells, cell_ends *ends, double seconds, struct period period,
                      struct exchange *exchange)
{
    for (size_t j = 0; j < cells->joints.count; j++) {
        struct joint *joint = &cells->joints.all[j];
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            if (joint->has_cell[side])
                approach(cells, joint, side, ends[joint_cell(joint, side)][!side]);
        joint_solve(joint, period);
        cells->flux[joint->face] = joint->flow.discharge;
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
            cells->push[side][joint->face] = joint_push(joint, side);
    }
    for (size_t i = 0; i < cells->count; i++) {
        const struct cell_end *up = &ends[i][UPSTREAM], *down = &ends[i][DOWNSTREAM];
        double area = blend_mean_area(&cells->sections[i], greater(up->level - up->lift, 0),
                                      greater(down->level - down->lift, 0));
        cells->force[i] =
            -cells->model->gravity * area * (down->level - up->level + cells->grid->rise[i]);
    }
    cells_limit_outflow(cells, seconds);
    sources_draw(&cells->sources, grid_all(cells->grid), cells->flow.stored, cells->flux, seconds,
                 exchange);
    cells_update(cells, FRICTION_TO_APPLY, seconds, period, exchange);
}

static double quickened(struct cells *cells, size_t i)
{
    double depth = cells->flow.depth[i], sum = 0;
    cell_ends ends;
    double levels[2];
    ends_differences(cells, NULL, i, levels);
    ends_tilt(cells, i, depth, minmod(levels[0], levels[1]), ends);
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        struct blend *section = cells_end_section(cells, i, end);
        struct wetted wetted =
            blend_wetted(section, greater(ends[end].level - ends[end].lift, DRY_DEPTH));
        sum += blend_celerity(section, wetted) *
               greater(wetted.top_width / cells->top_width[i], wetted.area / cells->flow.area[i]);
    }
    return cells->quickening[i] * lesser(sum / 2, MOST_QUICKENING * cells->flow.celerity[i]);
}

double ends_longest_step(void *state, double most, struct period period)
{
    struct cells *cells = state;
    double step = cells_longest_step(state, most, period);
    for (size_t i = 0; i < cells->count && !isnan(step); i++)
        if (cells->flow.depth[i] > 0)
            step = lesser(step, cells->model->cfl * cells->grid->length[i] / quickened(cells, i));
    return step;
}
