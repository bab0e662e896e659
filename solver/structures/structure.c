#include "solver/structures/structure.h"

#include "solver/base/numeric.h"

bool structure_parts_flow(const struct structure *structure)
{
    if (structure->type == &structure_gate)
        return series_at(&structure->gate.opening, 0) == 0 && !structure->flank.given;
    return structure_as_dam(structure) && !isnan(structure->dam.level);
}
