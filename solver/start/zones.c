#include "solver/start/zones.h"

#include "solver/base/numeric.h"
#include "solver/structures/structure.h"

/* x in cells from the start; within round-off of a face it is on that face, and at a structure
 * it is where the structure stands. */
static double in_cells(const struct grid *grid, double x)
{
    double cells = grid_in_cells(grid, x);
    for (size_t k = 0; k < grid->model->structure_count; k++)
        if (grid->model->structures[k].x == x && cells > 0 && cells < (double)grid->cells)
            return (double)grid->structure_faces[k];
    return fabs(cells - round(cells)) < 1e-7 ? round(cells) : cells;
}

static void fill_stretch(const struct grid *grid, const struct zone *zone, double from, double to,
                         double *stored, double *discharge)
{
    for (size_t i = (size_t)from; (double)i < to; i++) {
        double low = greater(from, (double)i), high = lesser(to, (double)i + 1);
        double x = grid->face_x[i] + ((low + high) / 2 - (double)i) * grid->length[i];
        double depth = series_at(&zone->height, x) - (zone->by_level ? grid->bed[i] : 0);
        if (depth <= 0)
            continue;
        struct blend section = grid_cell_section(grid, i);
        stored[i] += (high - low) * blend_stored(&section, depth);
        discharge[i] += (high - low) * series_at(&zone->discharge, x);
    }
}

void zones_fill(const struct grid *grid, double *stored, double *discharge)
{
    const struct model *model = grid->model;
    /* Walk from one edge of a zone to the next. */
    double from = 0;
    while (from < (double)grid->cells) {
        const struct zone *holder = NULL;
        double to = (double)grid->cells;
        for (size_t k = 0; k < model->zone_count; k++) {
            double first = in_cells(grid, model->zones[k].from);
            double last = in_cells(grid, model->zones[k].to);
            if (first <= from && from < last)
                holder = &model->zones[k];
            if (last > from)
                to = lesser(to, first > from ? first : last);
        }
        if (holder)
            fill_stretch(grid, holder, from, to, stored, discharge);
        from = to;
    }
}
