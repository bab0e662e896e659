/* The finite-difference schemes that the papers compare theirs with, in their plain forms, for a
 * wet prism. Each moves `now` to `next` in the cells, beyond which lie two points at each end. */
#include "solver/schemes/cells.h"

#include "solver/base/numeric.h"
#include "solver/schemes/stretch.h"

enum option { VISCOSITY };

struct differences {
    struct cells cells;
    struct pair *now, *stage, *next;
    struct pair *fluxes;   /* by face */
    double seconds, ratio; /* of the step, and that over the spacing */
};

static void *create(struct channel *channel, struct arena *arena)
{
    struct differences *scheme = cells_create(channel, sizeof *scheme, arena);
    size_t length = channel->grid.cells + 4;
    struct pair *all = ARENA_NEW(arena, struct pair, 4 * length);
    if (arena->failed)
        return NULL;
    scheme->now = all + 2;
    scheme->stage = scheme->now + length;
    scheme->next = scheme->stage + length;
    scheme->fluxes = scheme->next + length;
    return scheme;
}

/* A stage may overshoot below the bed. The run ends when a cell does. */
static struct pair wetted_water(struct pair water)
{
    return (struct pair){greater(water.water, 1e-9), water.water > 1e-9 ? water.momentum : 0};
}

static struct pair flux_of(struct differences *scheme, struct pair water)
{
    struct blend *section = scheme->cells.sections;
    water = wetted_water(water);
    return (struct pair){water.momentum,
                         water_force(section, (struct water){blend_depth(section, water.water),
                                                             water.momentum / water.water})};
}

static struct pair source_of(struct differences *scheme, size_t i, struct pair water)
{
    const struct cells *cells = &scheme->cells;
    struct point point = point_of(&cells->sections[i], wetted_water(water));
    return (struct pair){0, -cells->model->gravity * point.area *
                                (cells->grid->rise[i] / cells->grid->length[0] + point.friction)};
}

static struct pair mean(struct pair a, struct pair b)
{
    return (struct pair){(a.water + b.water) / 2, (a.momentum + b.momentum) / 2};
}

static struct pair moved(const struct differences *scheme, struct pair water, struct pair in,
                         struct pair out, struct pair source)
{
    return pair_add(pair_add(water, scheme->ratio, pair_add(in, -1, out)), scheme->seconds, source);
}

/* Richtmyer's two steps. */
static void lax_wendroff(struct differences *scheme)
{
    const struct pair *now = scheme->now;
    struct pair *half = scheme->stage, *fluxes = scheme->fluxes;
    size_t count = scheme->cells.count;
    half[0] = mean(now[-1], now[0]);
    half[count] = mean(now[count - 1], now[count]);
    for (size_t f = 1; f < count; f++) {
        struct pair middle = mean(now[f - 1], now[f]);
        struct pair source = mean(source_of(scheme, f - 1, middle), source_of(scheme, f, middle));
        half[f] = mean(middle, moved(scheme, middle, flux_of(scheme, now[f - 1]),
                                     flux_of(scheme, now[f]), source));
        fluxes[f] = flux_of(scheme, half[f]);
    }
    for (size_t i = 0; i < count; i++)
        scheme->next[i] = moved(scheme, now[i], fluxes[i], fluxes[i + 1],
                                source_of(scheme, i, mean(half[i], half[i + 1])));
}

/* A predictor by forward differences and a corrector by backward ones. */
static void maccormack(struct differences *scheme)
{
    const struct pair *now = scheme->now;
    struct pair *predicted = scheme->stage, *fluxes = scheme->fluxes;
    for (size_t i = 0; i < scheme->cells.count; i++) {
        bool last = i + 1 == scheme->cells.count;
        struct pair ahead = last ? fluxes[i + 1] : flux_of(scheme, now[i + 1]);
        struct pair source = source_of(scheme, i, now[i]);
        predicted[i] = moved(scheme, now[i], flux_of(scheme, now[i]), ahead, source);
        if (!last)
            fluxes[i + 1] = mean(ahead, flux_of(scheme, predicted[i]));
        scheme->next[i] = moved(scheme, now[i], fluxes[i], fluxes[i + 1],
                                mean(source, source_of(scheme, i, predicted[i])));
    }
}

/* The change in a step at one point, each family taking the difference on its own upwind side. */
static struct pair split_change(struct differences *scheme, size_t i, const struct pair *water,
                                bool three_points)
{
    struct point point = point_of(scheme->cells.sections, wetted_water(*water));
    struct waves waves = {{point.velocity - point.celerity, point.velocity + point.celerity}};
    struct pair change =
        pair_add((struct pair){0, 0}, scheme->seconds, source_of(scheme, i, *water));
    for (size_t family = 0; family < 2; family++) {
        ptrdiff_t back = waves.speed[family] > 0 ? -1 : 1;
        struct pair difference = pair_add(water[0], -1, water[back]);
        if (three_points)
            difference = pair_add(pair_add(difference, 1, difference), -1,
                                  pair_add(water[back], -1, water[2 * back]));
        change = pair_add(change, -scheme->ratio * fabs(waves.speed[family]),
                          block_apply(waves_family(waves, family), difference));
    }
    return change;
}

/* Two predictors and a corrector on the split, non-conservative equations. */
static void gabutti(struct differences *scheme)
{
    const struct pair *now = scheme->now;
    struct pair *predicted = scheme->stage;
    size_t count = scheme->cells.count;
    predicted[-1] = now[-1];
    predicted[count] = now[count];
    for (size_t i = 0; i < count; i++)
        predicted[i] = pair_add(now[i], 1, split_change(scheme, i, &now[i], false));
    for (size_t i = 0; i < count; i++)
        scheme->next[i] = pair_add(now[i], 1,
                                   mean(split_change(scheme, i, &now[i], true),
                                        split_change(scheme, i, &predicted[i], false)));
}

static double roughness(const struct cells *cells, size_t i)
{
    const double *h = cells->flow.depth + i;
    return i > 0 && i + 1 < cells->count ? fabs(h[1] - 2 * h[0] + h[-1]) / (h[1] + 2 * h[0] + h[-1])
                                         : 0;
}

/* Jameson's viscosity acts where the depth has a kink. */
static void smooth(struct differences *scheme)
{
    struct pair *next = scheme->next, behind = {0, 0};
    for (size_t i = 0; i < scheme->cells.count; i++) {
        struct pair ahead = {0, 0};
        if (i + 1 < scheme->cells.count) {
            double kink = greater(roughness(&scheme->cells, i), roughness(&scheme->cells, i + 1));
            ahead = pair_add(ahead, lesser(scheme->cells.model->options[VISCOSITY] * kink, 0.5),
                             pair_add(next[i + 1], -1, next[i]));
        }
        next[i] = pair_add(next[i], 1, pair_add(ahead, -1, behind));
        behind = ahead;
    }
}

/* The points beyond an end continue the line from its cell through the water at the end. */
static void meet_end(struct differences *scheme, enum end end, struct period period)
{
    struct cells *cells = &scheme->cells;
    struct joint *joint = &cells->joints.all[end];
    size_t i = joint_cell(joint, !end);
    ptrdiff_t out = end == UPSTREAM ? -1 : 1;
    double depth = flow_at_end(cells->grid, &cells->flow, i, end).depth;
    struct water inner = water_carrying(&cells->sections[i], cells->flow.momentum[i], depth);
    joint_set(joint, !end, &cells->flow, inner, 0);
    joint_solve(joint, period);
    struct pair edge = {blend_area(&cells->sections[i], joint->flow.edge[!end].depth),
                        joint->flow.discharge};
    struct pair *water = &scheme->now[i], gain = pair_add(edge, -1, *water);
    scheme->fluxes[joint->face] = flux_of(scheme, edge);
    cells->flux[joint->face] = joint->flow.discharge;
    water[out] = pair_add(*water, 2, gain);
    water[2 * out] = pair_add(*water, 4, gain);
}

static struct exchange advance(void *state, double seconds, struct period period)
{
    struct differences *scheme = state;
    struct cells *cells = &scheme->cells;
    const struct scheme *chosen = cells->model->scheme;
    struct exchange exchange = {0};
    scheme->seconds = seconds;
    scheme->ratio = seconds / cells->grid->length[0];
    for (size_t i = 0; i < cells->count; i++)
        scheme->now[i] = (struct pair){cells->flow.area[i], cells->flow.momentum[i]};
    meet_end(scheme, UPSTREAM, period);
    meet_end(scheme, DOWNSTREAM, period);
    (chosen == &scheme_lax_wendroff ? lax_wendroff
     : chosen == &scheme_maccormack ? maccormack
                                    : gabutti)(scheme);
    smooth(scheme);
    joints_pass(&cells->joints, grid_all(cells->grid), cells->flux, seconds, period, &exchange);
    for (size_t i = 0; i < cells->count; i++) {
        cells->flow.area[i] = scheme->next[i].water;
        cells->flow.discharge[i] = cells->flow.momentum[i] = scheme->next[i].momentum;
        cells_derive(cells, i);
    }
    cells->last_step = seconds;
    return exchange;
}

#define DIFFERENCES(usual_viscosity)                                                             \
    .for_comparison = true, .default_cfl = 0.9, .largest_cfl = 1,                                \
    .options = {[VISCOSITY] = {"viscosity", "the coefficient of Jameson's artificial viscosity", \
                               usual_viscosity, 0, 3, NULL}},                                    \
    .create = create, .advance = advance, CELLS_INTERFACE

const struct scheme scheme_lax_wendroff = {
    .name = "lax-wendroff",
    .description = "The two-step Lax-Wendroff scheme. It oscillates at bores.",
    DIFFERENCES(0.5),
};

const struct scheme scheme_maccormack = {
    .name = "maccormack",
    .description = "MacCormack's predictor and corrector. It oscillates at bores.",
    DIFFERENCES(0.75),
};

const struct scheme scheme_gabutti = {
    .name = "gabutti",
    .description = "Gabutti's split scheme. It is not conservative, so it misplaces strong bores.",
    DIFFERENCES(0.6),
};
