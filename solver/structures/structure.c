#include "solver/structures/structure.h"

#include "solver/base/numeric.h"

bool structure_parts_flow(const struct structure *structure)
{
    if (structure->type == &structure_gate)
        return series_at(&structure->gate.opening, 0) == 0 && !structure->flank.given;
    return structure_as_dam(structure) && !isnan(structure->dam.level);
}

double first_breach_x(const struct model *model)
{
    double x = INFINITY;
    for (size_t k = 0; k < model->structure_count; k++)
        if (structure_breach(&model->structures[k]))
            x = lesser(x, model->structures[k].x);
    return x;
}
