#include "solver/schemes/sources.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"

bool sources_build(struct sources *sources, const struct channel *channel, struct arena *arena)
{
    const struct grid *grid = &channel->grid;
    *sources = (struct sources){.grid = grid,
                                .levees = &channel->levees,
                                .cells = ARENA_NEW(arena, size_t, grid->cells),
                                .rate = isa_array(arena, grid->cells),
                                .asked = isa_array(arena, grid->cells)};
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
    for (size_t i = sources->spilled.first; i < sources->spilled.last; i++)
        sources->rate[i] = 0;
    sources->spilled = sources->levees->spilling;
    for (size_t i = sources->spilled.first; i < sources->spilled.last; i++)
        sources->rate[i] = sources->levees->spill[i];
    sources->withdrawing = lateral_add(sources->grid, period, -1, sources->asked) != 0;
    return lateral_add(sources->grid, period, 1, sources->rate);
}

/* What a cell will hold at the end of the step, over the step's length. */
static double left_over(const struct sources *sources, size_t i, const double *stored,
                        const double *flux, double seconds)
{
    return flux ? stored[i] / seconds + sources->rate[i] +
                      (flux[i] - flux[i + 1]) / sources->grid->length[i]
                : INFINITY;
}

void sources_draw(struct sources *sources, struct span cells, const double *stored,
                  const double *flux, double seconds, struct exchange *exchange)
{
    for (size_t i = cells.first > sources->spilled.first ? cells.first : sources->spilled.first;
         i < cells.last && i < sources->spilled.last; i++) {
        double lacking =
            lesser(-left_over(sources, i, stored, flux, seconds), -sources->levees->spill[i]);
        if (lacking > 0) {
            sources->rate[i] += lacking;
            sources->levees->unpaid[i] = lacking * seconds;
        }
    }
    for (size_t i = cells.first; sources->withdrawing && i < cells.last; i++) {
        if (sources->asked[i] == 0)
            continue;
        double length = sources->grid->length[i];
        double taken = clamp(left_over(sources, i, stored, flux, seconds), 0, -sources->asked[i]);
        sources->rate[i] -= taken;
        exchange->outflow += taken * length * seconds;
        exchange->shortfall += (-sources->asked[i] - taken) * length * seconds;
    }
}
