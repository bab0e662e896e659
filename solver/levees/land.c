#include "solver/levees/land.h"

#include "solver/base/numeric.h"
#include "solver/structures/structure.h"

/* A crest is at least this far above the land behind it, m, so that the land has a width there. */
#define LEAST_HEIGHT 0.05

/* The slope of the bed over the seven reaches around one, which no single pool can sway. */
static double valley_slope(const struct model *model, size_t reach)
{
    const struct section *first = &model->sections[reach < 3 ? 0 : reach - 3];
    const struct section *last =
        &model->sections[reach + 4 < model->section_count ? reach + 4 : model->section_count - 1];
    return (last->bed - first->bed) / (last->x - first->x);
}

/* What the sections around one end of a cell give to it. */
struct share_of_land {
    const struct section_table *table;
    double weight, floor, crest;
};

/* Gives how many of the two sections have land on that side. A levee that ends within the reach
 * goes on with the slope of the valley. */
static size_t shares_at(const struct grid *grid, struct place place, enum bank side,
                        struct share_of_land *shares)
{
    const struct section *sections = &grid->model->sections[place.section];
    const struct part *parts[2] = {&grid->parts[place.section]->behind_levee[side],
                                   &grid->parts[place.section + 1]->behind_levee[side]};
    double x = between(sections[0].x, sections[1].x, place.share);
    size_t count = 0;
    for (size_t k = 0; k < 2; k++) {
        if (!parts[k]->table)
            continue;
        double bed =
            sections[k].bed +
            (parts[!k]->table ? 0 : valley_slope(grid->model, place.section) * (x - sections[k].x));
        shares[count++] = (struct share_of_land){.table = parts[k]->table,
                                                 .weight = (k ? place.share : 1 - place.share) / 2,
                                                 .floor = bed + parts[k]->floor,
                                                 .crest = bed + parts[k]->bank};
    }
    return count;
}

static void shape_cell(struct land_cell *cell, const struct grid *grid, size_t i, enum bank side)
{
    struct share_of_land shares[BLEND_PARTS];
    size_t count = 0;
    *cell =
        (struct land_cell){.section = {.gravity = grid->model->gravity}, .crest_depth = INFINITY};
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        count += shares_at(grid, grid->places[i][end], side, shares + count);
        cell->length_ratio += grid->reaches[grid->places[i][end].section].plains[side] / 2;
    }
    for (size_t k = 0; k < count; k++)
        cell->size += shares[k].weight;
    if (cell->size == 0)
        return;
    for (size_t k = 0; k < count; k++) {
        double weight = shares[k].weight / cell->size;
        blend_add(&cell->section, shares[k].table, weight, 0);
        cell->floor += weight * shares[k].floor;
        cell->crest += weight * shares[k].crest;
    }
    cell->crest = greater(cell->crest, greater(cell->floor, grid->bed[i]) + LEAST_HEIGHT);
    cell->crest_depth = cell->crest - grid->bed[i];
    struct blend river = grid_cell_section(grid, i);
    struct wetted full = blend_wetted(&cell->section, cell->crest - cell->floor);
    cell->stored_to_crest = cell->size * cell->length_ratio * full.area;
    cell->width_at_crest = cell->size * cell->length_ratio * full.top_width;
    cell->river_width = blend_storage_width(&river, cell->crest_depth);
}

bool land_build(struct land *land, const struct grid *grid, enum bank side, struct arena *arena)
{
    const struct model *model = grid->model;
    bool any = false;
    *land = (struct land){.span = {grid->cells, 0}, .wet = {grid->cells, 0}};
    for (size_t k = 0; k < model->section_count; k++)
        any |= grid->parts[k]->behind_levee[side].table != NULL;
    if (!any)
        return true;
    struct land_cell *cells = land->cells = ARENA_NEW(arena, struct land_cell, grid->cells + 1);
    if (!cells)
        return false;
    for (size_t i = 0; i < grid->cells; i++) {
        shape_cell(&cells[i], grid, i, side);
        cells[i].closed = i == 0 || cells[i].size * cells[i - 1].size == 0;
        if (cells[i].size > 0)
            span_take_in(&land->span, i);
    }
    /* A weir, a gate or a dam reaches across the whole valley. */
    for (size_t k = 0; k < model->structure_count; k++)
        cells[grid->structure_faces[k]].closed |= model->structures[k].type != &structure_loss;
    return true;
}

void land_derive(struct land_cell *cell)
{
    double scale = cell->size * cell->length_ratio;
    double depth = cell->stored > 0 ? blend_depth(&cell->section, cell->stored / scale) : 0;
    struct wetted wetted = blend_wetted(&cell->section, depth);
    cell->depth = depth > DRY_DEPTH ? depth : 0;
    cell->area = cell->size * wetted.area;
    cell->width = scale * wetted.top_width;
    cell->conveyance =
        cell->size * blend_conveyance(&cell->section, depth) / sqrt(cell->length_ratio);
}
