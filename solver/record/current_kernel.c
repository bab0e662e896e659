/* The vector loop of the reported velocities, compiled once for each instruction set. */
#include "solver/record/current.h"

#include "solver/base/simd.h"

void KERNEL_NAME(currents_kernel)(const struct currents *shared, struct span span)
{
    const struct currents currents = *shared;
    const struct flow flow = *currents.points.flow;
    const double half_gravity = currents.grid->model->gravity / 2; /* see water_regime */
    for (size_t i = span.first; i < span.last; i += LANES) {
        const struct speed_group *group = &currents.groups[i / GROUP];
        size_t lane = i % GROUP;
        vec depth = vload(flow.depth + i), u = vload(flow.velocity + i);
        unsigned stale = vlanes(vless(depth, vload(group->low + lane)) |
                                vat_least(depth, vload(group->high + lane)));
        while (__builtin_expect(stale, 0))
            currents_refresh(shared, i + vnext_lane(&stale));
        vec d = depth - vload(group->low + lane), ratios[SPEEDS];
#pragma GCC unroll 4
        for (size_t k = 0; k < SPEEDS; k++)
            ratios[k] =
                vpositive(vload(group->k[k][0] + lane) +
                          d * (vload(group->k[k][1] + lane) + d * vload(group->k[k][2] + lane)));
#pragma GCC unroll 2
        for (enum bank side = LEFT; side <= RIGHT; side++) {
            vec over = vpositive(depth - vload(currents.plain_floors[side] + i));
            vstore(currents.parts.plain_depth[side] + i, over);
            vstore(currents.parts.part_velocity[side] + i,
                   vselect(vless(vall(0), over), ratios[side] * u, vall(0)));
        }
        vstore(currents.parts.part_velocity[MAIN_CHANNEL] + i, ratios[MAIN_CHANNEL] * u);
        vstore(currents.flow.velocity + i, ratios[MEAN_SPEED] * u);
        vstore(currents.flow.celerity + i,
               ratios[MEAN_SPEED] * vmax(vload(flow.celerity + i), vsqrt(half_gravity * depth)));
    }
}
