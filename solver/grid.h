/* The channel cut into equal cells. The grid sees the channel at the faces between cells and is
 * linear between them, so a cell is the mean of its two faces and the bed has no false sills. A
 * step moves to the nearest face. Face f lies between cells f - 1 and f. */
#ifndef FRESHET_SOLVER_GRID_H
#define FRESHET_SOLVER_GRID_H

#include "solver/blend.h"

/* A place between sections `section` and `section + 1`. */
struct place {
    size_t section;
    double share;
};

struct grid {
    const struct model *model;
    const struct section_table **tables; /* for each section */
    size_t cells;
    double start, spacing;
    double *x, *bed;           /* at the cells' centres */
    double *rise;              /* of the bed across each cell */
    struct place (*places)[2]; /* of each cell's ends */
    size_t *steps;             /* the faces at which the channel changes at once */
    size_t step_count;
};

/* The number of cells for a model that does not say. */
size_t grid_default_cells(const struct model *model);
bool grid_build(struct grid *grid, const struct model *model, struct arena *arena);

struct blend grid_cell_section(const struct grid *grid, size_t cell);
struct blend grid_end_section(const struct grid *grid, size_t cell, enum end end);
double grid_end_bed(const struct grid *grid, size_t cell, enum end end);
/* The cell that holds x; on a face, the one downstream. */
size_t grid_cell_at(const struct grid *grid, double x);
bool grid_has_step(const struct grid *grid, size_t face);
/* The bed as the sections give it at x, on the same side of any step as `cell`. */
double grid_surveyed_bed(const struct grid *grid, size_t cell, double x);

/* The cell at one end of the channel. */
static inline size_t grid_end_cell(const struct grid *grid, enum end end)
{
    return end == DOWNSTREAM ? grid->cells - 1 : 0;
}

#endif
