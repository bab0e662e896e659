/* The method of characteristics on a fixed grid, with linear interpolation and fitted bores, for a
 * wet prism. The bores and the two ends are fronts, between which the flow is continuous. */
#include "solver/schemes/cells.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"

#include <string.h>

enum { MOST_FRONTS = 34 };
/* A wave between two points is fitted as a bore once it raises the depth by this factor. */
#define BIRTH 1.1
#define DEATH 1.01

struct front {
    double x, speed;
    enum end ahead; /* the side that a bore runs into */
    struct water sides[2];
};

struct characteristics {
    struct cells cells;
    struct front fronts[MOST_FRONTS], moved[MOST_FRONTS];
    size_t count;
    struct water *next;
    double seconds;
};

static void *create(struct channel *channel, struct arena *arena)
{
    struct characteristics *scheme = cells_create(channel, sizeof *scheme, arena);
    if (!scheme)
        return NULL;
    scheme->next = ARENA_NEW(arena, struct water, channel->grid.cells);
    scheme->count = 2;
    scheme->fronts[0].x = channel->grid.face_x[0];
    scheme->fronts[1].x = channel->grid.face_x[channel->grid.cells];
    return arena->failed ? NULL : scheme;
}

static double celerity(struct blend *section, double depth)
{
    return blend_celerity(section, blend_wetted(section, depth));
}

/* What a wave that takes `water` to this depth adds to its velocity, in the wave's direction. */
static double wave_gain(struct blend *section, struct water water, double depth, bool bore)
{
    if (!bore || depth <= water.depth)
        return 2 * section->gravity * (depth - water.depth) /
               (celerity(section, depth) + celerity(section, water.depth));
    return riemann_bore_gain(section->gravity, blend_wetted(section, water.depth),
                             blend_wetted(section, depth));
}

/* Water from upstream and from downstream, each of which a bore or a simple wave runs into. */
struct meeting {
    struct blend *section;
    struct water sides[2];
    bool bores[2];
};

static double parting(double depth, void *context)
{
    const struct meeting *m = context;
    return wave_gain(m->section, m->sides[0], depth, m->bores[0]) +
           wave_gain(m->section, m->sides[1], depth, m->bores[1]) + m->sides[1].velocity -
           m->sides[0].velocity;
}

static struct water meet(struct meeting m)
{
    double depth = root_find(parting, &m, (m.sides[0].depth + m.sides[1].depth) / 2, 0, INFINITY);
    return (struct water){depth, m.sides[0].velocity -
                                     wave_gain(m.section, m.sides[0], depth, m.bores[0])};
}

/* A characteristic that is followed back from x, between fronts `region` and `region + 1`. */
struct path {
    struct characteristics *scheme;
    size_t region;
    double x, sign;
};

static struct water water_at(const struct path *path, double x)
{
    const struct cells *cells = &path->scheme->cells;
    const struct front *fronts = &path->scheme->fronts[path->region];
    ptrdiff_t first = (ptrdiff_t)floor((x - cells->grid->x[0]) / cells->grid->length[0]);
    double places[2] = {fronts[0].x, fronts[1].x};
    struct water knots[2] = {fronts[0].sides[DOWNSTREAM], fronts[1].sides[UPSTREAM]};
    for (ptrdiff_t k = 0, i = first; k < 2; k++, i++) {
        if (i >= 0 && i < (ptrdiff_t)cells->count && cells->grid->x[i] > fronts[0].x &&
            cells->grid->x[i] <= fronts[1].x) {
            places[k] = cells->grid->x[i];
            knots[k] = (struct water){cells->flow.depth[i], cells->flow.velocity[i]};
        }
    }
    double share =
        places[1] > places[0] ? clamp((x - places[0]) / (places[1] - places[0]), 0, 1) : 0;
    return (struct water){square(between(sqrt(knots[0].depth), sqrt(knots[1].depth), share)),
                          between(knots[0].velocity, knots[1].velocity, share)};
}

static double overshoot(double foot, void *context)
{
    const struct path *path = context;
    struct water water = water_at(path, foot);
    return foot +
           path->scheme->seconds *
               (water.velocity + path->sign * celerity(path->scheme->cells.sections, water.depth)) -
           path->x;
}

/* The water that the characteristic from one side brings to x, with the pull of slope and friction.
 */
static struct water brought(struct characteristics *scheme, size_t region, double x, enum end side)
{
    struct cells *cells = &scheme->cells;
    struct path path = {scheme, region, x, -outward(side)};
    double foot =
        root_find(overshoot, &path, x, scheme->fronts[region].x, scheme->fronts[region + 1].x);
    struct water water = water_at(&path, foot);
    size_t i = grid_cell_at(cells->grid, foot);
    double pull = scheme->seconds * cells->model->gravity, depth = greater(water.depth, DRY_DEPTH);
    double resistance = square(blend_area(&cells->sections[i], depth) /
                               blend_conveyance(&cells->sections[i], depth));
    water.velocity = (water.velocity - pull * cells->grid->rise[i] / cells->grid->length[0]) /
                     (1 + pull * resistance * fabs(water.velocity));
    return water;
}

static struct water solve_at(struct characteristics *scheme, size_t region, double x)
{
    return meet((struct meeting){
        scheme->cells.sections,
        .sides = {brought(scheme, region, x, UPSTREAM), brought(scheme, region, x, DOWNSTREAM)}});
}

static struct front bore_between(struct blend *section, double x, enum end ahead,
                                 struct water front, struct water behind)
{
    struct front bore = {x, .ahead = ahead};
    bore.sides[ahead] = front;
    bore.sides[!ahead] = behind;
    bore.speed = (water_discharge(section, behind) - water_discharge(section, front)) /
                 (blend_area(section, behind.depth) - blend_area(section, front.depth));
    return bore;
}

/* Ahead of a bore both characteristics hold; behind it one does, and the jump conditions. */
static struct front move_bore(struct characteristics *scheme, size_t k)
{
    const struct front *bore = &scheme->fronts[k];
    double x = bore->x + scheme->seconds * bore->speed;
    struct meeting m = {.section = scheme->cells.sections};
    m.sides[bore->ahead] = solve_at(scheme, k - !bore->ahead, x);
    m.sides[!bore->ahead] = brought(scheme, k - bore->ahead, x, !bore->ahead);
    m.bores[bore->ahead] = true;
    return bore_between(m.section, x, bore->ahead, m.sides[bore->ahead], meet(m));
}

/* Solves the Riemann problem between neighbours that have no bore near them. */
static void find_bores(struct characteristics *scheme)
{
    struct cells *cells = &scheme->cells;
    const double *depth = cells->flow.depth, *velocity = cells->flow.velocity,
                 spacing = cells->grid->length[0];
    for (size_t f = 0, k = 1; f <= cells->count && scheme->count + 2 <= MOST_FRONTS; f++) {
        double x = cells->grid->face_x[f];
        while (k + 1 < scheme->count && scheme->fronts[k].x < x)
            k++;
        struct front *after = &scheme->fronts[k];
        if ((k > 1 && x - after[-1].x < 2 * spacing) ||
            (k + 1 < scheme->count && after->x - x < 2 * spacing))
            continue;
        struct meeting m = {
            cells->sections,
            {f > 0 ? (struct water){depth[f - 1], velocity[f - 1]} : after[-1].sides[DOWNSTREAM],
             f < cells->count ? (struct water){depth[f], velocity[f]} : after->sides[UPSTREAM]},
            {true, true}};
        struct water middle = meet(m);
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            if (middle.depth <= BIRTH * m.sides[side].depth || f == side * cells->count)
                continue;
            memmove(after + 1, after, (scheme->count++ - k++) * sizeof *after);
            *after++ = bore_between(m.section, x, side, m.sides[side], middle);
        }
    }
}

/* Bores that have faded, left or met are dropped. What a meeting makes is found afresh. */
static void keep_bores(struct characteristics *scheme)
{
    const struct front *moved = scheme->moved;
    size_t kept = 1, last = scheme->count - 1;
    for (size_t k = 1; k < last; k++)
        if (moved[k].x > greater(moved[k - 1].x, scheme->fronts[kept - 1].x) &&
            moved[k].x < lesser(moved[k + 1].x, moved[last].x) &&
            moved[k].sides[!moved[k].ahead].depth > DEATH * moved[k].sides[moved[k].ahead].depth)
            scheme->fronts[kept++] = moved[k];
    scheme->fronts[kept++] = moved[last];
    scheme->count = kept;
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct characteristics *scheme = state;
    struct cells *cells = &scheme->cells;
    struct exchange exchange = {0};
    scheme->seconds = seconds;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        struct joint *joint = &cells->joints.all[end];
        size_t i = joint_cell(joint, !end);
        joint_set(joint, !end, &cells->flow, flow_at_end(cells->grid, &cells->flow, i, end), 0);
        joint_solve(joint, period);
        cells->flux[joint->face] = joint->flow.discharge;
        scheme->fronts[end * (scheme->count - 1)].sides[!end] = joint->flow.edge[!end];
    }
    find_bores(scheme);
    for (size_t k = 0; k < scheme->count; k++)
        scheme->moved[k] =
            k > 0 && k + 1 < scheme->count ? move_bore(scheme, k) : scheme->fronts[k];
    for (size_t i = 0, region = 0; i < cells->count; i++) {
        while (region + 2 < scheme->count && scheme->moved[region + 1].x < cells->grid->x[i])
            region++;
        scheme->next[i] = solve_at(scheme, region, cells->grid->x[i]);
    }
    keep_bores(scheme);
    joints_pass(&cells->joints, grid_all(cells->grid), cells->flux, seconds, period, &exchange);
    for (size_t i = 0; i < cells->count; i++) {
        cells->flow.area[i] = blend_area(cells->sections, scheme->next[i].depth);
        cells->flow.discharge[i] = cells->flow.momentum[i] =
            cells->flow.area[i] * scheme->next[i].velocity;
        cells_derive(cells, i);
    }
    cells->last_step = seconds;
    return exchange;
}

const struct scheme scheme_characteristics = {
    .name = "characteristics",
    .description =
        "The method of characteristics on a fixed grid, with fitted bores. It is not conservative.",
    .for_comparison = true,
    .default_cfl = 0.95,
    .largest_cfl = 1,
    .create = create,
    .advance = advance,
    CELLS_INTERFACE,
};
