#include "solver/hydraulics/lateral.h"

#include "solver/base/numeric.h"

/* The stretch that an inflow covers. It is at least one cell long, so that a point inflow acts at
 * its own place whatever the grid. */
struct cover {
    double from, to;
    struct span cells;
};

static struct cover cover_of(const struct grid *grid, const struct inflow *inflow)
{
    double middle = (inflow->from + inflow->to) / 2;
    double half = grid->length[(size_t)grid_in_cells(grid, middle)] / 2;
    struct cover cover = {.from = inflow->from, .to = inflow->to};
    if (inflow->to - inflow->from <= 2 * half) {
        struct span reach = grid_reach_at(grid, middle);
        double first = grid->face_x[reach.first], last = grid->face_x[reach.last];
        middle = clamp(middle, first, last);
        cover.from = greater(middle - half, first);
        cover.to = lesser(middle + half, last);
    }
    cover.cells = (struct span){count_up_to(grid->face_x + 1, grid->cells - 1, cover.from),
                                count_below(grid->face_x, grid->cells, cover.to)};
    return cover;
}

struct span lateral_span(const struct grid *grid, const struct inflow *inflow)
{
    return cover_of(grid, inflow).cells;
}

double lateral_add(const struct grid *grid, struct period period, double sign, double *rates)
{
    double total = 0;
    for (size_t k = 0; k < grid->model->inflow_count; k++) {
        const struct inflow *inflow = &grid->model->inflows[k];
        double discharge = series_mean(&inflow->discharge, period);
        if (sign * discharge <= 0)
            continue;
        struct cover cover = cover_of(grid, inflow);
        for (size_t i = cover.cells.first; i < cover.cells.last; i++) {
            double covered =
                lesser(cover.to, grid->face_x[i + 1]) - greater(cover.from, grid->face_x[i]);
            rates[i] += discharge * covered / ((cover.to - cover.from) * grid->length[i]);
        }
        total += discharge;
    }
    return total;
}

double lateral_longest_step(const struct grid *grid, double step, struct period period)
{
    for (size_t k = 0; k < grid->model->inflow_count; k++) {
        const struct inflow *inflow = &grid->model->inflows[k];
        struct cover cover = cover_of(grid, inflow);
        size_t cell = (cover.cells.first + cover.cells.last - 1) / 2;
        double reach = grid->model->cfl * grid->length[cell], least, most;
        struct blend section = grid_cell_section(grid, cell);
        for (;;) {
            series_range(&inflow->discharge, period_cut(period, step), &least, &most);
            double area = greater(most, 0) * step / (cover.to - cover.from);
            if (!(sqrt(section.gravity * blend_depth_holding(&section, area)) * step > reach))
                break;
            step *= 0.8;
        }
    }
    return step;
}
