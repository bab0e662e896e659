#include "solver/geometry/grid.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"
#include "solver/geometry/layout.h"
#include "solver/structures/structure.h"

/* The place of x, starting from a reach nearby and stopping at any step on the way. */
static struct place place_near(const struct model *model, size_t reach, double x)
{
    const struct section *s = model->sections;
    while (x < s[reach].x && reach > 0 && s[reach - 1].x < s[reach].x)
        reach--;
    while (x > s[reach + 1].x && reach + 2 < model->section_count &&
           s[reach + 1].x < s[reach + 2].x)
        reach++;
    return (struct place){reach, clamp((x - s[reach].x) / (s[reach + 1].x - s[reach].x), 0, 1)};
}

static double bed_at(const struct model *model, struct place place)
{
    const struct section *first = &model->sections[place.section];
    return place.share == 1 ? first[1].bed : between(first[0].bed, first[1].bed, place.share);
}

/* The arrays come from isa_array. */
static bool share_out_losses(struct grid *grid, struct arena *arena)
{
    const struct section *sections = grid->model->sections;
    bool any = false;
    for (size_t k = 0; k + 1 < grid->model->section_count; k++)
        any |= sections[k].onward.contraction + sections[k].onward.expansion > 0;
    if (!any)
        return true;
    grid->contraction = isa_array(arena, grid->cells);
    grid->expansion = isa_array(arena, grid->cells);
    for (size_t i = 0; i < grid->cells && !arena->failed; i++) {
        struct place middle =
            place_near(grid->model, grid->places[i][UPSTREAM].section, grid->x[i]);
        grid->contraction[i] = sections[middle.section].onward.contraction;
        grid->expansion[i] = sections[middle.section].onward.expansion;
    }
    return !arena->failed;
}

bool grid_build(struct grid *grid, const struct model *model, struct arena *arena)
{
    const struct section *sections = model->sections;
    size_t cells = model->cells, last = model->section_count - 1;
    *grid = (struct grid){
        .model = model,
        .parts = parts_tabulate(model, arena),
        .cells = cells,
        .x = ARENA_NEW(arena, double, cells),
        .bed = ARENA_NEW(arena, double, cells),
        .rise = ARENA_NEW(arena, double, cells),
        .places = arena_alloc(arena, cells, sizeof *grid->places),
        .steps = ARENA_NEW(arena, size_t, model->section_count),
    };
    struct layout layout;
    if (arena->failed || !grid->parts || !layout_build(&layout, model, arena))
        return false;
    grid->face_x = layout.face_x;
    grid->length = layout.length;
    grid->structure_faces = layout.structure_faces;
    grid->even = layout.even;
    grid->shortest = layout.shortest;
    grid->reaches = reach_tables_build(model, grid->parts, grid->face_x, arena);
    if (!grid->reaches)
        return false;
    for (size_t k = 0; k < last; k++)
        for (size_t j = 0; j < grid->reaches[k].count; j++)
            grid->compound |= grid->reaches[k].tables[j]->storage != NULL;
    size_t reach = 0;
    for (size_t i = 0; i < cells; i++) {
        grid->x[i] = grid->face_x[i] + grid->length[i] / 2;
        bool stepped = false;
        for (; reach + 1 < last && sections[reach + 1].x <= grid->x[i]; reach++)
            stepped |= sections[reach].x == sections[reach + 1].x;
        if (stepped && i > 0)
            grid->steps[grid->step_count++] = i;
        for (size_t end = UPSTREAM; end <= DOWNSTREAM; end++)
            grid->places[i][end] = place_near(model, reach, grid->face_x[i + end]);
        double first = grid_end_bed(grid, i, UPSTREAM), second = grid_end_bed(grid, i, DOWNSTREAM);
        grid->bed[i] = (first + second) / 2;
        grid->rise[i] = second - first;
    }
    return share_out_losses(grid, arena);
}

static void add_place(const struct grid *grid, struct place place, double weight, double taper,
                      struct blend *to)
{
    const struct reach_tables *reach = &grid->reaches[place.section];
    size_t k = count_up_to(reach->shares + 1, reach->count - 2, place.share);
    double share = (place.share - reach->shares[k]) / (reach->shares[k + 1] - reach->shares[k]);
    blend_add(to, reach->tables[k], weight * (1 - share), taper * (1 - share));
    blend_add(to, reach->tables[k + 1], weight * share, taper * share);
}

struct blend grid_place_section(const struct grid *grid, struct place place)
{
    struct blend blend = {.gravity = grid->model->gravity};
    add_place(grid, place, 1, 0, &blend);
    return blend;
}

struct blend grid_cell_section(const struct grid *grid, size_t cell)
{
    struct blend blend = {.gravity = grid->model->gravity};
    add_place(grid, grid->places[cell][UPSTREAM], 0.5, -0.5, &blend);
    add_place(grid, grid->places[cell][DOWNSTREAM], 0.5, 0.5, &blend);
    return blend;
}

struct blend grid_end_section(const struct grid *grid, size_t cell, enum end end)
{
    return grid_place_section(grid, grid->places[cell][end]);
}

double grid_end_bed(const struct grid *grid, size_t cell, enum end end)
{
    return bed_at(grid->model, grid->places[cell][end]);
}

double grid_in_cells(const struct grid *grid, double x)
{
    size_t cell = count_up_to(grid->face_x + 1, grid->cells - 1, x);
    return (double)cell + clamp((x - grid->face_x[cell]) / grid->length[cell], 0, 1);
}

struct span grid_reach_at(const struct grid *grid, double x)
{
    struct span reach = {0, grid->cells};
    for (size_t k = 0; k < grid->model->structure_count; k++) {
        const struct structure *structure = &grid->model->structures[k];
        size_t face = grid->structure_faces[k];
        if (structure->x <= x && face > reach.first)
            reach.first = face;
        if (structure->x > x && face < reach.last)
            reach.last = face;
    }
    return reach;
}

size_t grid_cell_at(const struct grid *grid, double x)
{
    struct span reach = grid_reach_at(grid, x);
    return (size_t)clamp(grid_in_cells(grid, x) + 1e-9, (double)reach.first,
                         (double)(reach.last - 1));
}

bool grid_has_step(const struct grid *grid, size_t face)
{
    for (size_t i = 0; i < grid->step_count && grid->steps[i] <= face; i++)
        if (grid->steps[i] == face)
            return true;
    return false;
}

double grid_surveyed_bed(const struct grid *grid, size_t cell, double x)
{
    return bed_at(grid->model, place_near(grid->model, grid->places[cell][UPSTREAM].section, x));
}

bool channel_at(const struct model *model, double x, struct arena *arena, struct blend *section,
                double *bed)
{
    size_t reach = 0;
    while (reach + 2 < model->section_count && model->sections[reach + 1].x <= x)
        reach++;
    struct place place = place_near(model, reach, x);
    struct section_table *tables = ARENA_NEW(arena, struct section_table, 2);
    *section = (struct blend){.gravity = model->gravity};
    *bed = bed_at(model, place);
    for (size_t k = 0; k < 2; k++) {
        struct section outline = model->sections[reach + k];
        outline.manning.count = 1; /* zones cost time, and do not change the outline */
        if (!tables || !section_tabulate(&outline, arena, &tables[k]))
            return false;
        blend_add(section, &tables[k], k ? place.share : 1 - place.share, 0);
    }
    return true;
}
