#include "solver/scheme.h"

#include "solver/numeric.h"

static const struct scheme *const schemes[] = {&scheme_muscl};

const struct scheme *scheme_at(size_t index)
{
    return index < COUNT_OF(schemes) ? schemes[index] : NULL;
}

const struct scheme *scheme_suited_to(const struct model *model)
{
    (void)model;
    return &scheme_muscl;
}

struct water flow_at_end(const struct grid *grid, const struct flow *flow, enum end end)
{
    size_t cell = grid_end_cell(grid, end);
    ptrdiff_t inward = end == UPSTREAM ? 1 : -1;
    const double *depth = flow->depth + cell, *bed = grid->bed + cell;
    double gains[2]; /* of the level, outward */
    for (ptrdiff_t i = 0; i < 2; i++)
        gains[i] =
            depth[i * inward] - depth[(i + 1) * inward] + (bed[i * inward] - bed[(i + 1) * inward]);
    double gain = depth[inward] > 0 ? minmod(gains[0], gains[1]) : 0;
    double tilt = (gain - outward(end) * grid->rise[cell]) / 2;
    return (struct water){depth[0] > 0 ? greater(depth[0] + tilt, 0) : 0, flow->velocity[cell]};
}
