/* The channel cut into cells. The grid sees the channel at the faces between cells and is linear
 * between them, so a cell is the mean of its two faces and the bed has no false sills. A step that
 * has no face of its own moves to the nearest. Face f lies between cells f - 1 and f. */
#ifndef FRESHET_SOLVER_GEOMETRY_GRID_H
#define FRESHET_SOLVER_GEOMETRY_GRID_H

#include "solver/geometry/blend.h"
#include "solver/geometry/reach_tables.h"

/* A place between sections `section` and `section + 1`. */
struct place {
    size_t section;
    double share;
};

/* Cells `first` up to but not including `last`. */
struct span {
    size_t first, last;
};

/* Widens a span to hold a cell. An empty one has `first` at the grid's end and `last` at 0. */
static inline void span_take_in(struct span *span, size_t cell)
{
    span->first = cell < span->first ? cell : span->first;
    span->last = cell >= span->last ? cell + 1 : span->last;
}

struct grid {
    const struct model *model;
    const struct section_parts **parts; /* for each section */
    const struct reach_tables *reaches; /* from each section to the next */
    bool compound;                      /* some table is (compound.h) */
    size_t cells;
    /* These five are those of its layout (layout.h). */
    const double *face_x, *length;
    const size_t *structure_faces;
    bool even;
    double shortest;
    double *x, *bed;                 /* at the cells' centres */
    double *rise;                    /* of the bed across each cell */
    double *contraction, *expansion; /* each cell's coefficients; NULL if all are 0 */
    struct place (*places)[2];       /* of each cell's ends */
    size_t *steps;                   /* the faces at which the channel changes at once */
    size_t step_count;
};

/* Gives false when memory runs out. */
bool grid_build(struct grid *grid, const struct model *model, struct arena *arena);

/* The place must not be within a step. */
struct blend grid_place_section(const struct grid *grid, struct place place);
struct blend grid_cell_section(const struct grid *grid, size_t cell);
struct blend grid_end_section(const struct grid *grid, size_t cell, enum end end);
double grid_end_bed(const struct grid *grid, size_t cell, enum end end);
/* x counted in cells from the start: 2.5 is the centre of cell 2. */
double grid_in_cells(const struct grid *grid, double x);
/* The cells between the structures on either side of x. A structure's own x is downstream of it. */
struct span grid_reach_at(const struct grid *grid, double x);
/* The cell that holds x, on its true side of any structure; on a face, the one downstream. */
size_t grid_cell_at(const struct grid *grid, double x);
bool grid_has_step(const struct grid *grid, size_t face);
/* The bed as the sections give it at x, on the same side of any step as `cell`. */
double grid_surveyed_bed(const struct grid *grid, size_t cell, double x);

/* The outline of the whole valley at x without a grid, for a model whose sections are set; at a
 * step, the side downstream. Gives false when memory runs out. */
bool channel_at(const struct model *model, double x, struct arena *arena, struct blend *section,
                double *bed);

static inline struct span grid_all(const struct grid *grid)
{
    return (struct span){0, grid->cells};
}

/* From the centre of the cell upstream of a face to that of the cell downstream. */
static inline double grid_distance(const struct grid *grid, size_t face)
{
    const double *length = grid->length + face;
    return (length[-1] + length[0]) / 2;
}

/* The cell at one end of the channel. */
static inline size_t grid_end_cell(const struct grid *grid, enum end end)
{
    return end == DOWNSTREAM ? grid->cells - 1 : 0;
}

#endif
