#include "solver/scheme.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"

static const struct scheme *const schemes[] = {
    &scheme_muscl,      &scheme_godunov_ppm, &scheme_godunov_linear, &scheme_waf,
    &scheme_flux_split, &scheme_box,         &scheme_dora,           &scheme_lax_wendroff,
    &scheme_maccormack, &scheme_gabutti,     &scheme_characteristics};

const struct scheme *scheme_at(size_t index)
{
    return index < COUNT_OF(schemes) ? schemes[index] : NULL;
}

const struct scheme *scheme_suited_to(const struct model *model)
{
    return model_has_conduits(model) ? &scheme_dora : &scheme_muscl;
}

struct water flow_at_end(const struct grid *grid, const struct flow *flow, size_t cell,
                         enum end end)
{
    struct span reach = grid_reach_at(grid, grid->x[cell]);
    ptrdiff_t inward = end == UPSTREAM ? 1 : -1;
    const double *depth = flow->depth + cell, *bed = grid->bed + cell;
    double gains[2] = {0, 0}; /* of the level, outward */
    bool room = end == UPSTREAM ? cell + 2 < reach.last : cell >= reach.first + 2;
    for (ptrdiff_t i = 0; i < 2 && room && depth[inward] > 0; i++)
        gains[i] =
            depth[i * inward] - depth[(i + 1) * inward] + (bed[i * inward] - bed[(i + 1) * inward]);
    double gain = minmod(gains[0], gains[1]);
    double tilt = (gain - outward(end) * grid->rise[cell]) / 2;
    return (struct water){depth[0] > 0 ? greater(depth[0] + tilt, 0) : 0, flow->velocity[cell]};
}

void flow_allocate(struct flow *flow, const struct grid *grid, size_t count, struct arena *arena)
{
    double **arrays[] = {&flow->area,  &flow->momentum, &flow->discharge,
                         &flow->depth, &flow->velocity, &flow->celerity};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        *arrays[k] = isa_array(arena, count);
    flow->stored = grid->compound ? isa_array(arena, count) : flow->area;
}

void flow_cut_outflow(const struct flow *flow, size_t cell, double share, double *flux,
                      double *const push[2])
{
    for (size_t end = UPSTREAM; end <= DOWNSTREAM; end++) {
        size_t face = cell + end;
        if (outward(end) * flux[face] <= 0)
            continue;
        /* The water that stays behind keeps its momentum. */
        double kept = (1 - share) * flux[face] * flow->velocity[cell];
        flux[face] *= share;
        push[UPSTREAM][face] -= kept;
        push[DOWNSTREAM][face] -= kept;
    }
}
