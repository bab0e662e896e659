#include "solver/record/current.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"

struct narrowing narrowing_of(const struct grid *grid, size_t cell)
{
    struct blend section = grid_cell_section(grid, cell);
    return (struct narrowing){cell, .possible = blend_has_ineffective(&section)};
}

struct current narrowing_at(struct narrowing *narrowing, const struct grid *grid, double depth)
{
    if (depth < greater(narrowing->wet.low, narrowing->flowing.low) ||
        depth >= lesser(narrowing->wet.high, narrowing->flowing.high)) {
        struct blend section = grid_cell_section(grid, narrowing->cell);
        narrowing->wet = *blend_outline(&section, depth);
        narrowing->flowing = blend_flow_area(&section, depth);
    }
    struct outline_piece wet = outline_from(&narrowing->wet, depth);
    struct conveyance_piece flowing = conveyance_from(&narrowing->flowing, depth);
    double area = lesser(flowing.k[0], wet.area), width = lesser(flowing.k[1], wet.top_width);
    bool switching = flowing.k[1] > 2 * wet.top_width;
    narrowing->switches += switching && !narrowing->switching;
    narrowing->switching = switching;
    if (area <= 0 || width <= 0)
        return (struct current){1, 0};
    return (struct current){wet.area / area, sqrt(grid->model->gravity * area / width)};
}

bool currents_start(struct currents *currents, const struct grid *grid, struct points points,
                    struct arena *arena)
{
    *currents = (struct currents){grid, points, NULL, *points.flow};
    bool some = false;
    for (size_t k = 0; k < grid->model->section_count; k++)
        some |= grid->tables[k]->flow_area != NULL;
    if (!some)
        return true;
    currents->narrowings = ARENA_NEW(arena, struct narrowing, points.count);
    currents->flow.velocity = isa_array(arena, points.count);
    currents->flow.celerity = isa_array(arena, points.count);
    if (arena->failed)
        return false;
    for (size_t i = 0; i < points.count; i++)
        currents->narrowings[i] = narrowing_of(grid, grid_cell_at(grid, points.x[i]));
    currents_update(currents);
    return true;
}

void currents_update(struct currents *currents)
{
    const struct flow *flow = currents->points.flow;
    currents->flow.changed_count = flow->changed_count;
    for (size_t i = 0; currents->narrowings && i < currents->points.count; i++) {
        struct current current = {1, flow->celerity[i]};
        if (currents->narrowings[i].possible && flow->depth[i] > 0)
            current = narrowing_at(&currents->narrowings[i], currents->grid, flow->depth[i]);
        currents->flow.velocity[i] = current.gain * flow->velocity[i];
        currents->flow.celerity[i] = current.celerity;
    }
}
