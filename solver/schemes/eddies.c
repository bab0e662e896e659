#include "solver/schemes/eddies.h"

#include "solver/base/numeric.h"
#include "solver/schemes/ends.h"

static double eddy_in(const struct cells *cells, size_t i)
{
    const struct grid *grid = cells->grid;
    double areas[2], levels[2], velocities[2], sum = 0, width = cells->top_width[i];
    ends_differences(cells, cells->flow.area, i, areas);
    ends_differences(cells, cells->flow.velocity, i, velocities);
    ends_differences(cells, NULL, i, levels);
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        double of_shape = areas[end] - width * (levels[end] - grid->rise[i]);
        double most = lesser(EDDY_MOST_RESPONSE * (fabs(of_shape) + width * fabs(grid->rise[i])) /
                                 cells->flow.area[i],
                             2);
        sum += lesser(fabs(velocities[end]) / (fabs(cells->flow.velocity[i]) + 1e-30), most) *
               (velocities[end] > 0 ? grid->contraction[i] : grid->expansion[i]);
    }
    return sum / (2 * grid->length[i]);
}

void eddies_find(struct cells *cells)
{
    for (size_t i = 0; cells->grid->contraction && i < cells->count; i++) {
        cells->eddy[i] = cells->flow.depth[i] > 0 ? eddy_in(cells, i) : 0;
        cells->conveyance[i] = cells_conveyance(cells, i, cells->flow.depth[i]);
    }
}
