#include "solver/schemes/sources.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"

bool sources_build(struct sources *sources, const struct grid *grid, struct arena *arena)
{
    *sources = (struct sources){grid,
                                ARENA_NEW(arena, size_t, grid->cells),
                                0,
                                isa_array(arena, grid->cells),
                                isa_array(arena, grid->cells),
                                false};
    if (arena->failed)
        return false;
    for (size_t k = 0; k < grid->model->inflow_count; k++) {
        struct span span = lateral_span(grid, &grid->model->inflows[k]);
        for (size_t i = span.first; i < span.last; i++)
            sources->asked[i] = 1;
    }
    for (size_t i = 0; i < grid->cells; i++)
        if (sources->asked[i] != 0)
            sources->cells[sources->count++] = i;
    return true;
}

double sources_pour(struct sources *sources, struct period period)
{
    for (size_t k = 0; k < sources->count; k++)
        sources->rate[sources->cells[k]] = sources->asked[sources->cells[k]] = 0;
    sources->withdrawing = lateral_add(sources->grid, period, -1, sources->asked) != 0;
    return lateral_add(sources->grid, period, 1, sources->rate);
}

void sources_draw(struct sources *sources, struct span cells, const double *area,
                  const double *flux, double seconds, struct exchange *exchange)
{
    for (size_t i = cells.first; sources->withdrawing && i < cells.last; i++) {
        if (sources->asked[i] == 0)
            continue;
        double length = sources->grid->length[i];
        double held = flux ? area[i] / seconds + sources->rate[i] + (flux[i] - flux[i + 1]) / length
                           : INFINITY;
        double taken = clamp(held, 0, -sources->asked[i]);
        sources->rate[i] -= taken;
        exchange->outflow += taken * length * seconds;
        exchange->shortfall += (-sources->asked[i] - taken) * length * seconds;
    }
}
