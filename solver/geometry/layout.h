/* Where the faces between the cells stand. Structures, steps and sections get a face of their own,
 * in that order, as far as that makes no cell much shorter than the rest: one short cell would set
 * the time step of the whole river. Between two such faces the cells are equal. */
#ifndef FRESHET_SOLVER_GEOMETRY_LAYOUT_H
#define FRESHET_SOLVER_GEOMETRY_LAYOUT_H

#include "solver/base/arena.h"
#include "solver/model.h"

struct layout {
    double *face_x;          /* one more than there are cells */
    double *length;          /* of each cell; from isa_array, with its margins filled too */
    size_t *structure_faces; /* in the order of the model's structures */
    bool even;               /* all cells have the same length */
    double shortest;
};

/* The number of cells for a model that does not say. */
size_t layout_default_cells(const struct model *model);
/* The number of cells that keeps each within the model's `spacing`; 0 when memory runs out. */
double layout_cells_for_spacing(const struct model *model);
/* Whether two structures are too close for the model's cells to give each a face. */
bool layout_crowds(const struct model *model, const struct structure *first,
                   const struct structure *second);
/* Gives false when memory runs out. */
bool layout_build(struct layout *layout, const struct model *model, struct arena *arena);

#endif
