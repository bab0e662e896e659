#include "solver/record/current.h"

#include "solver/base/numeric.h"

#include <string.h>

void currents_refresh(const struct currents *currents, size_t point)
{
    struct speed_group *group = &currents->groups[point / GROUP];
    size_t lane = point % GROUP;
    if (point >= currents->points.count) { /* it only fills the last vector */
        group->high[lane] = INFINITY;
        return;
    }
    struct blend section = grid_cell_section(currents->grid, currents->cells[point]);
    struct speed_curves curves = blend_speeds(&section, currents->points.flow->depth[point]);
    group->low[lane] = curves.low;
    group->high[lane] = curves.high;
    for (size_t k = 0; k < SPEEDS; k++)
        for (size_t j = 0; j < 3; j++)
            group->k[k][j][lane] = curves.k[k][j];
    currents->switches[point] += curves.sudden && !currents->sudden[point];
    currents->sudden[point] = curves.sudden;
}

struct plain plain_at(const struct channel *channel, size_t cell, enum bank side, double bed)
{
    const struct land_cell *land = land_beside(&channel->levees.lands[side], cell);
    if (land)
        return (struct plain){.floor = INFINITY, .bed = land->floor};
    struct blend section = grid_cell_section(&channel->grid, cell);
    double floor = blend_plain_floor(&section, side);
    return (struct plain){.floor = floor, .bed = isfinite(floor) ? bed + floor : NAN};
}

bool currents_start(struct currents *currents, const struct channel *channel, struct points points,
                    struct arena *arena)
{
    const struct grid *grid = &channel->grid;
    *currents = (struct currents){.grid = grid,
                                  .levees = &channel->levees,
                                  .everywhere = {0, points.count},
                                  .points = points,
                                  .flow = *points.flow};
    if (!channel_has_plains(channel))
        return true;
    currents->flow.velocity = isa_array(arena, points.count);
    currents->discharge = isa_array(arena, points.count);
    currents->flow.celerity = isa_array(arena, points.count);
    double *plain_beds[2];
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        currents->plain_floors[side] = isa_array(arena, points.count);
        plain_beds[side] = ARENA_NEW(arena, double, points.count);
    }
    readings_add_parts(&currents->parts, points.count, plain_beds, arena);
    currents->groups = ARENA_NEW(arena, struct speed_group, (points.count + ISA_MARGIN) / GROUP);
    currents->cells = ARENA_NEW(arena, size_t, points.count);
    currents->sudden = ARENA_NEW(arena, bool, points.count);
    currents->switches = ARENA_NEW(arena, size_t, points.count);
    currents->kernel = ISA_PICK(grid->model->isa, currents_kernel);
    if (arena->failed)
        return false;
    for (size_t i = 0; i < points.count; i++) {
        currents->cells[i] = points.x == grid->x ? i : grid_cell_at(grid, points.x[i]);
        for (enum bank side = LEFT; side <= RIGHT; side++) {
            struct plain plain = plain_at(channel, currents->cells[i], side, points.bed[i]);
            currents->plain_floors[side][i] = plain.floor;
            plain_beds[side][i] = plain.bed;
        }
    }
    currents->kernel(currents, currents->everywhere);
    return true;
}

/* Once there is water behind a levee, every point may change in every step. */
static void add_land(struct currents *currents, enum bank side)
{
    const struct land *land = &currents->levees->lands[side];
    if (land->wet.first >= land->wet.last)
        return;
    if (currents->flow.discharge != currents->discharge)
        currents->flow.discharge = memcpy(currents->discharge, currents->flow.discharge,
                                          currents->points.count * sizeof(double));
    currents->flow.changed = &currents->everywhere;
    currents->flow.changed_count = 1;
    for (size_t i = count_below(currents->points.x, currents->points.count,
                                currents->grid->face_x[land->wet.first]);
         i < currents->points.count && currents->cells[i] < land->wet.last; i++) {
        const struct land_cell *cell = land_beside(land, currents->cells[i]);
        currents->discharge[i] += land_discharge(&land->cells[currents->cells[i]]);
        if (cell) {
            currents->parts.plain_depth[side][i] = cell->depth;
            currents->parts.part_velocity[side][i] = land_velocity(cell);
        }
    }
}

struct readings currents_readings(const struct currents *currents)
{
    struct readings readings = currents->parts;
    readings.depth = currents->flow.depth;
    readings.discharge = currents->flow.discharge;
    readings.velocity = currents->flow.velocity;
    return readings;
}

void currents_update(struct currents *currents)
{
    const struct flow *flow = currents->points.flow;
    currents->flow.changed_count = flow->changed_count;
    for (size_t k = 0; currents->groups && k < flow->changed_count; k++)
        currents->kernel(currents, flow->changed[k]);
    currents->flow.discharge = flow->discharge;
    for (enum bank side = LEFT; side <= RIGHT; side++)
        add_land(currents, side);
}
