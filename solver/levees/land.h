/* The land behind the levees on one side of the river: a row of cells beside the river's own, each
 * with a level of its own. Between a section that has a levee and one that has none it narrows to
 * nothing. levees.h moves its water. */
#ifndef FRESHET_SOLVER_LEVEES_LAND_H
#define FRESHET_SOLVER_LEVEES_LAND_H

#include "solver/geometry/grid.h"

struct land_cell {
    /* These never change. Levels are elevations, and areas are for a metre of the channel. */
    double size; /* the share of `section` that is there; 0 where there is no land */
    struct blend section;
    double floor, crest;
    double length_ratio; /* its length over the channel's */
    double crest_depth;  /* the river's depth at which it is topped; infinite without land */
    double stored_to_crest;
    double width_at_crest, river_width; /* of its own storage and of the river's, at the crest */
    bool closed;                        /* no water crosses its upstream face */

    double stored;
    double discharge; /* through its upstream face */
    /* land_derive keeps these in step with `stored`. */
    double depth, area, width, conveyance;
};

struct land {
    struct land_cell *cells; /* one for each of the grid's, and one for the last face; or NULL */
    struct span span;        /* holds all that have land */
    struct span wet;         /* holds all that have ever had water */
};

/* Gives false when memory runs out. */
bool land_build(struct land *land, const struct grid *grid, enum bank side, struct arena *arena);
void land_derive(struct land_cell *cell);

static inline double land_level(const struct land_cell *cell)
{
    return cell->floor + cell->depth;
}

/* Through the middle of a cell. */
static inline double land_discharge(const struct land_cell *cell)
{
    return cell->depth > 0 ? (cell[0].discharge + cell[1].discharge) / 2 : 0;
}

static inline double land_velocity(const struct land_cell *cell)
{
    /* At a front, water pours into a cell that holds next to none. */
    double critical = sqrt(cell->section.gravity * cell->depth);
    return cell->depth > 0 ? clamp(land_discharge(cell) / cell->area, -critical, critical) : 0;
}

/* The land that is reported beside a cell: NULL if there is none, or if its levee is nearer to a
 * section that has none. */
static inline const struct land_cell *land_beside(const struct land *land, size_t cell)
{
    return land->cells && land->cells[cell].size >= 0.5 ? &land->cells[cell] : NULL;
}

#endif
