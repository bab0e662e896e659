#include "solver/schemes/stretch.h"

#include "solver/base/numeric.h"
#include "solver/scheme.h"

struct point point_of(struct blend *section, struct pair water)
{
    double depth = blend_depth_holding(section, water.water), discharge = water.momentum;
    struct wetted wetted = blend_wetted(section, depth);
    struct conveyance_piece here = conveyance_from(blend_conveyance_piece(section, depth), depth);
    double area = section->stores ? wetted.area : water.water;
    double storage_width = section->stores ? blend_storage_width(section, depth) : wetted.top_width;
    double conveyance = here.k[0], growth = here.k[1] / (conveyance * storage_width);
    double resistance = fabs(discharge) / square(conveyance);
    return (struct point){.area = area,
                          .discharge = discharge,
                          .depth = depth,
                          .top_width = wetted.top_width,
                          .velocity = discharge / area,
                          .celerity = blend_celerity(section, wetted),
                          .stored = water.water,
                          .storage_width = storage_width,
                          .friction = resistance * discharge,
                          .friction_by_area = -2 * resistance * discharge * growth,
                          .friction_by_discharge = 2 * resistance};
}

struct block point_inertia(const struct point *point)
{
    double inertia = 1 / flow_agility(point->area, point->stored);
    return (struct block){
        .by_area = {1, point->velocity * (1 - inertia * point->top_width / point->storage_width)},
        .by_discharge = {0, inertia}};
}

/* The same water, with the eddies' loss in its friction. */
static struct point slowed(const struct point *point, double eddy_per_gravity)
{
    struct point with = *point;
    double resistance = eddy_per_gravity * fabs(point->velocity);
    with.friction += resistance * point->velocity;
    with.friction_by_discharge += 2 * resistance / point->area;
    with.friction_by_area -=
        2 * resistance * point->velocity * point->top_width / (point->area * point->storage_width);
    return with;
}

struct linear stretch_balance(struct stretch stretch, const struct point *up,
                              const struct point *down)
{
    struct point ends[2];
    if (stretch.eddy > 0) {
        ends[UPSTREAM] = slowed(up, stretch.eddy / stretch.section->gravity);
        ends[DOWNSTREAM] = slowed(down, stretch.eddy / stretch.section->gravity);
        up = &ends[UPSTREAM];
        down = &ends[DOWNSTREAM];
    }
    double gravity = stretch.section->gravity, half = stretch.length / 2,
           gain = down->depth - up->depth;
    double area = blend_mean_area(stretch.section, up->depth, down->depth);
    double drop = stretch.rise + half * (up->friction + down->friction);
    struct linear balance = {
        .value = {down->discharge - up->discharge, down->discharge * down->velocity -
                                                       up->discharge * up->velocity +
                                                       gravity * area * (gain + drop)}};
    for (size_t side = 0; side < 2; side++) {
        const struct point *point = side ? down : up;
        double sign = side ? 1 : -1, weight = gravity * area * half;
        struct wetted wetted = blend_wetted(stretch.section, point->depth);
        double area_by_depth = fabs(gain) > 1e-5 * point->depth ? sign * (wetted.area - area) / gain
                                                                : wetted.top_width / 2;
        double by_depth = gravity * (sign * wetted.area + area_by_depth * drop);
        balance.by[side] = (struct block){
            {0,
             (by_depth - sign * square(point->velocity) * point->top_width) / point->storage_width +
                 weight * point->friction_by_area},
            {sign, 2 * sign * point->velocity + weight * point->friction_by_discharge}};
    }
    return balance;
}

struct waves stretch_waves(struct blend *section, const struct point *up, const struct point *down)
{
    double a = sqrt(up->area), b = sqrt(down->area);
    double velocity = (a * up->velocity + b * down->velocity) / (a + b);
    double gain = down->depth - up->depth, width = (up->top_width + down->top_width) / 2;
    if (fabs(gain) > 1e-5 * up->depth)
        width = (blend_area(section, down->depth) - blend_area(section, up->depth)) / gain;
    double celerity =
        sqrt(section->gravity * blend_mean_area(section, up->depth, down->depth) / width);
    return (struct waves){{velocity - celerity, velocity + celerity}};
}

struct block waves_family(struct waves waves, size_t family)
{
    double own = waves.speed[family], other = waves.speed[!family], gap = own - other;
    return (struct block){{-other / gap, -other * own / gap}, {1 / gap, own / gap}};
}

struct block waves_towards(struct waves waves, size_t side)
{
    struct block part = block_diagonal(0);
    for (size_t family = 0; family < 2; family++)
        if ((waves.speed[family] > 0) == side)
            part = block_add(part, 1, waves_family(waves, family));
    return part;
}

void waves_fix_entropy(struct linear parts[2], struct waves waves, const struct point *const was[2],
                       const struct point *up, const struct point *down)
{
    for (size_t family = 0; family < 2; family++) {
        double sign = family ? 1 : -1, mean = waves.speed[family];
        double behind = was[0]->velocity + sign * was[0]->celerity,
               ahead = was[1]->velocity + sign * was[1]->celerity;
        double spread = (greater(mean - behind, ahead - mean) - fabs(mean)) / 2;
        if (behind >= 0 || ahead <= 0 || spread <= 0)
            continue;
        double width = lesser(was[0]->top_width, was[1]->top_width);
        struct linear jump = {{width * (down->depth - up->depth), down->discharge - up->discharge},
                              {{{-width / up->storage_width, 0}, {0, -1}},
                               {{width / down->storage_width, 0}, {0, 1}}}};
        jump = linear_product(waves_family(waves, family), &jump);
        for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
            parts[side].value = pair_add(parts[side].value, outward(side) * spread, jump.value);
            for (size_t k = 0; k < 2; k++)
                parts[side].by[k] =
                    block_add(parts[side].by[k], outward(side) * spread, jump.by[k]);
        }
    }
}
