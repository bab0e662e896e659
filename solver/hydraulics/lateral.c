#include "solver/hydraulics/lateral.h"

#include "solver/base/numeric.h"

/* The stretch that an inflow covers, in cells from the start. It is at least one cell long, so that
 * a point inflow acts at its own place whatever the grid. */
static void stretch(const struct grid *grid, const struct inflow *inflow, double *from, double *to)
{
    double length = greater((inflow->to - inflow->from) / grid->spacing, 1);
    double middle = ((inflow->from + inflow->to) / 2 - grid->start) / grid->spacing;
    struct span reach = {0, grid->cells};
    if (length == 1)
        reach = grid_reach_at(grid, (inflow->from + inflow->to) / 2);
    middle = clamp(middle, (double)reach.first, (double)reach.last);
    *from = greater(middle - length / 2, (double)reach.first);
    *to = lesser(middle + length / 2, (double)reach.last);
}

struct span lateral_span(const struct grid *grid, const struct inflow *inflow)
{
    double from, to;
    stretch(grid, inflow, &from, &to);
    return (struct span){(size_t)from, (size_t)ceil(to)};
}

static double share_of(double from, double to, size_t cell)
{
    return (lesser(to, (double)cell + 1) - greater(from, (double)cell)) / (to - from);
}

double lateral_add(const struct grid *grid, struct period period, double sign, double *rates)
{
    double total = 0;
    for (size_t k = 0; k < grid->model->inflow_count; k++) {
        const struct inflow *inflow = &grid->model->inflows[k];
        double discharge = series_mean(&inflow->discharge, period), from, to;
        if (sign * discharge <= 0)
            continue;
        stretch(grid, inflow, &from, &to);
        double rate = discharge / grid->spacing;
        for (size_t i = (size_t)from; (double)i < to; i++)
            rates[i] += rate * share_of(from, to, i);
        total += discharge;
    }
    return total;
}

double lateral_longest_step(const struct grid *grid, double step, struct period period)
{
    double reach = grid->model->cfl * grid->spacing;
    for (size_t k = 0; k < grid->model->inflow_count; k++) {
        const struct inflow *inflow = &grid->model->inflows[k];
        double from, to, least, most;
        stretch(grid, inflow, &from, &to);
        struct blend section = grid_cell_section(grid, (size_t)((from + to) / 2));
        for (;;) {
            series_range(&inflow->discharge, period_cut(period, step), &least, &most);
            double area = greater(most, 0) * step / ((to - from) * grid->spacing);
            if (!(sqrt(section.gravity * blend_depth(&section, area)) * step > reach))
                break;
            step *= 0.8;
        }
    }
    return step;
}
