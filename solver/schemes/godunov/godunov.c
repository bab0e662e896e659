/* The modified Godunov method of Savic (1991), chapter IV. A predictor finds the water at each face
 * at mid-time: by characteristics where the flow is continuous, and by a Riemann problem where it
 * is not. A conservative corrector (4.14) then advances the cells. The two variants differ in how
 * they interpolate. Level is interpolated where the thesis takes depth, so that still water stays
 * still. */
#include "solver/schemes/ends.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"
#include "solver/schemes/godunov/parabola.h"

/* A relative jump at a face above which the flow is discontinuous (4.51). */
#define DISCONTINUITY 0.01

/* A cell's interpolation. Its level is above the cell's own bed at the centre. */
struct interpolant {
    struct parabola level, velocity;
    double lift[2];
};

struct godunov {
    struct cells cells;
    bool parabolic;
    struct interpolant *shapes;
    cell_ends *ends;
};

/* u + sign (g / c) level at a face at mid-time, as one characteristic brings it. */
struct compatibility {
    double value, per_level;
    double friction; /* the velocity at the face counts 1 + friction times */
};

static void *create(struct channel *channel, struct arena *arena)
{
    struct godunov *godunov = cells_create(channel, sizeof *godunov, arena);
    if (!godunov)
        return NULL;
    godunov->parabolic = channel->model->scheme == &scheme_godunov_ppm;
    godunov->shapes = ARENA_NEW(arena, struct interpolant, channel->grid.cells);
    godunov->ends = ARENA_NEW(arena, cell_ends, channel->grid.cells);
    return arena->failed ? NULL : godunov;
}

/* Beside joints and shores there are not five equal cells to fit, and a straight line serves
 * (IV.4). */
static struct interpolant straight_shape(const struct cells *cells, size_t i, double steepness)
{
    double levels[2], velocities[2];
    ends_differences(cells, NULL, i, levels);
    ends_differences(cells, cells->flow.velocity, i, velocities);
    cell_ends ends;
    ends_tilt(cells, i, cells->flow.depth[i], limited_slope(levels[0], levels[1], steepness), ends);
    double rise = cells->grid->rise[i], du = limited_slope(velocities[0], velocities[1], steepness);
    return (struct interpolant){{ends[0].level - rise / 2, ends[1].level - ends[0].level + rise, 0},
                                {cells->flow.velocity[i] - du / 2, du, 0},
                                {ends[0].lift, ends[1].lift}};
}

static bool has_equal_neighbours(const struct cells *cells, size_t i)
{
    const double *length = cells->grid->length + i;
    bool equal = true;
    for (int k = -2; k <= 2; k++)
        equal &= length[k] == length[0];
    return equal;
}

static struct interpolant interpolate(const struct godunov *godunov, size_t i)
{
    const struct cells *cells = &godunov->cells;
    const double *depth = cells->flow.depth + i;
    const bool *jointed = cells->jointed + i;
    if (!godunov->parabolic)
        return straight_shape(cells, i, 1);
    if (jointed[0] || jointed[1] || jointed[-1] || jointed[2] || !has_equal_neighbours(cells, i) ||
        depth[-2] * depth[-1] * depth[0] * depth[1] * depth[2] == 0)
        return straight_shape(cells, i, 2);
    double levels[5] = {[2] = depth[0]};
    for (size_t k = 1; k <= 2; k++) {
        levels[2 + k] = levels[1 + k] + cells_level_rise(cells, i + k);
        levels[2 - k] = levels[3 - k] - cells_level_rise(cells, i + 1 - k);
    }
    struct interpolant shape = {
        parabola_fit(levels, true), parabola_fit(cells->flow.velocity + i - 2, true), {0, 0}};
    double rise = cells->grid->rise[i];
    double up = shape.level.left + rise / 2, down = shape.level.left + shape.level.rise - rise / 2;
    bool sound = up >= lesser(depth[-1], 0.5 * depth[0]) &&
                 down >= lesser(depth[1], 0.5 * depth[0]) && greater(up, down) <= 2 * depth[0];
    return sound ? shape : straight_shape(cells, i, 2);
}

/* What a cell's geometry, inflow and friction do in half a step. */
struct drift {
    double level;    /* m */
    double velocity; /* m/s, but for friction */
    double friction; /* times u |u| it is the loss of velocity */
};

static struct drift drift_in(struct cells *cells, size_t i, double half)
{
    const struct flow *flow = &cells->flow;
    double depth = flow->depth[i], width = cells->top_width[i], inflow = cells->sources.rate[i];
    /* The change of area along the channel at a fixed level: dB/dx and the bed's slope in 2.15. */
    double widening = -width * cells->grid->rise[i];
    if (!cells->jointed[i + 1] || i + 1 == cells->count)
        widening += blend_area(&cells->faces[i + 1], depth) - blend_area(&cells->faces[i], depth);

    return (struct drift){
        half * (inflow - flow->velocity[i] * widening / cells->grid->length[i]) / width,
        -flow->velocity[i] * half * inflow / (flow->area[i] + half * inflow),
        half * cells->model->gravity * square(flow->area[i] / cells->conveyance[i])};
}

/* The characteristic of one family (`sign` 1 or -1) that reaches an end of cell i at mid-time.
 * Levels are above that face's bed. This is 4.19a and 4.20a, with friction implicit. */
static struct compatibility trace(struct godunov *godunov, size_t i, enum end end, double sign,
                                  double half)
{
    struct cells *cells = &godunov->cells;
    const struct interpolant *shape = &godunov->shapes[i];
    double u = cells->flow.velocity[i], c = cells->flow.celerity[i],
           ratio = half / cells->grid->length[i];
    double foot = clamp(end - (u + sign * c) * ratio, 0, 1);
    foot = clamp(end - (parabola_at(shape->velocity, foot) + sign * c) * ratio, 0, 1);
    struct drift drift = drift_in(cells, i, half);
    double level =
        parabola_at(shape->level, foot) + drift.level - outward(end) * cells->grid->rise[i] / 2;
    double per_level = sign * cells->model->gravity / c, loss = drift.friction * fabs(u);
    return (struct compatibility){parabola_at(shape->velocity, foot) + drift.velocity +
                                      per_level * level + loss * u,
                                  per_level, 2 * loss};
}

/* The continuous solution (IV.2.1). False if the face is not continuous. */
static bool by_characteristics(struct godunov *godunov, size_t face, double half)
{
    struct cells *cells = &godunov->cells;
    const struct interpolant *up = &godunov->shapes[face - 1], *down = &godunov->shapes[face];
    const double *u = cells->flow.velocity + face, *c = cells->flow.celerity + face,
                 *rise = cells->grid->rise + face;
    double depths[2] = {parabola_at(up->level, 1) - rise[-1] / 2, down->level.left + rise[0] / 2};
    bool forward = u[-1] > c[-1] && u[0] > c[0], backward = u[-1] < -c[-1] && u[0] < -c[0];
    bool subcritical = fabs(u[-1]) < c[-1] && fabs(u[0]) < c[0];
    if (!(forward || backward || subcritical) || c[-1] * c[0] == 0 || up->lift[1] != 0 ||
        down->lift[0] != 0 ||

        !(fabs(depths[0] - depths[1]) < DISCONTINUITY * (depths[0] + depths[1])) ||
        fabs(parabola_at(up->velocity, 1) - down->velocity.left) > DISCONTINUITY * (c[-1] + c[0]))
        return false;
    /* The regime decides in which cell each foot lies (figure 4.3). */
    struct compatibility a = trace(godunov, face - !backward, !backward, 1, half);
    struct compatibility b = trace(godunov, face - forward, forward, -1, half);
    double determinant = (1 + a.friction) * b.per_level - (1 + b.friction) * a.per_level;
    struct water water = {((1 + a.friction) * b.value - (1 + b.friction) * a.value) / determinant,
                          (a.value * b.per_level - b.value * a.per_level) / determinant};
    if (!(fabs(water.depth - depths[0]) < depths[0] / 2))
        return false;
    godunov->ends[face - 1][DOWNSTREAM] = godunov->ends[face][UPSTREAM] =
        (struct cell_end){water.depth, 0, water.velocity};
    struct blend *section = &cells->faces[face];
    ends_set_flux(cells, face, (struct water[]){water, water}, water_discharge(section, water),
                  water_force(section, water));
    return true;
}

/* The state of a Riemann problem on one side (IV.2.2.1). The thesis averages over the domain of
 * dependence. Here each family is averaged over its own, and has the sources of half a step. */
static struct cell_end averaged_end(struct godunov *godunov, size_t i, enum end end, double half)
{
    struct cells *cells = &godunov->cells;
    const struct interpolant *shape = &godunov->shapes[i];
    double u = cells->flow.velocity[i], c = cells->flow.celerity[i], depth = cells->flow.depth[i];
    double level = parabola_at(shape->level, end), bed = outward(end) * cells->grid->rise[i] / 2;
    if (depth == 0)
        return (struct cell_end){level - bed, shape->lift[end], 0};
    double per_level = cells->model->gravity / c, invariants[2];
    for (int family = 0; family < 2; family++) {
        double sign = family ? 1 : -1,
               foot = end - (u + sign * c) * 2 * half / cells->grid->length[i];
        /* A family that leaves the face is carried on along the chord, to keep the slope's pull. */
        bool arrives = outward(end) * (u + sign * c) > 0;
        double along = (foot - end) / 2;
        double velocity = arrives
                              ? parabola_mean(shape->velocity, foot, end)
                              : parabola_at(shape->velocity, end) + along * shape->velocity.rise;
        double change =
            arrives ? parabola_mean(shape->level, foot, end) - level : along * shape->level.rise;
        invariants[family] = velocity + sign * per_level * change;
    }
    struct drift drift = drift_in(cells, i, half);
    double velocity = (invariants[0] + invariants[1]) / 2 + drift.velocity;
    double swell =
        clamp((invariants[1] - invariants[0]) / (2 * per_level) + drift.level, -depth, depth);
    velocity *= 2 / (1 + sqrt(1 + 4 * drift.friction * fabs(velocity)));
    return (struct cell_end){greater(level - bed + swell, shape->lift[end]), shape->lift[end],
                             velocity};
}

static void by_riemann(struct godunov *godunov, size_t face)
{
    struct cells *cells = &godunov->cells;
    struct blend *section = &cells->faces[face];
    struct water sides[2];
    ends_meet(godunov->ends, face, sides);
    struct water water = riemann_meet(section, sides[UPSTREAM], sides[DOWNSTREAM]);
    ends_set_flux(cells, face, sides, water_discharge(section, water), water_force(section, water));
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct godunov *godunov = state;
    struct cells *cells = &godunov->cells;
    struct exchange exchange = cells_begin_step(cells, seconds, period);
    for (size_t i = 0; i < cells->count; i++)
        godunov->shapes[i] = interpolate(godunov, i);
    for (size_t face = 0; face <= cells->count; face++) {
        if (!cells->jointed[face] && by_characteristics(godunov, face, seconds / 2))
            continue;
        if (face > 0)
            godunov->ends[face - 1][DOWNSTREAM] =
                averaged_end(godunov, face - 1, DOWNSTREAM, seconds / 2);
        if (face < cells->count)
            godunov->ends[face][UPSTREAM] = averaged_end(godunov, face, UPSTREAM, seconds / 2);
        if (!cells->jointed[face])
            by_riemann(godunov, face);
    }
    ends_finish_step(cells, godunov->ends, seconds, period, &exchange);
    return exchange;
}

const struct scheme scheme_godunov_ppm = {
    .name = "godunov-ppm",
    .description = "Savic's modified Godunov method with piecewise parabolic interpolation: a "
                   "characteristic predictor, a Riemann solver at discontinuities, and a "
                   "conservative corrector.",
    .takes = TAKES_RIVERS | TAKES_DRY_BEDS,
    .default_cfl = 0.8,
    .largest_cfl = 1,
    .create = create,
    .advance = advance,
    ENDS_INTERFACE,
};

const struct scheme scheme_godunov_linear = {
    .name = "godunov-linear",
    .description =
        "Savic's modified Godunov method with linear interpolation, which is more diffusive.",
    .takes = TAKES_RIVERS | TAKES_DRY_BEDS,
    .default_cfl = 0.8,
    .largest_cfl = 1,
    .create = create,
    .advance = advance,
    ENDS_INTERFACE,
};
