#include "solver/structures/structure.h"

#include "solver/numeric.h"

/* A central difference in one member of `moved`, which is left as it was. */
static double slope_in(const struct structure *structure, struct passing *moved, double *member,
                       double nudge)
{
    double kept = *member;
    if (!isfinite(kept) || nudge == 0)
        return 0;
    *member = kept + nudge;
    double above = structure->type->excess(structure, moved);
    *member = kept - nudge;
    double below = structure->type->excess(structure, moved);
    *member = kept;
    return (above - below) / (2 * nudge);
}

struct linear_law structure_linearise(const struct structure *structure,
                                      const struct passing *passing)
{
    struct passing moved = *passing;
    struct linear_law law = {structure->type->excess(structure, passing),
                             .per_discharge = slope_in(structure, &moved, &moved.discharge,
                                                       1e-6 * (1 + fabs(moved.discharge)))};
    for (int side = 0; side < 2; side++) {
        law.per_level[side] = slope_in(structure, &moved, &moved.level[side], 1e-6);
        law.per_area[side] =
            slope_in(structure, &moved, &moved.area[side], 1e-6 * moved.area[side]);
    }
    return law;
}

bool structure_parts_flow(const struct structure *structure)
{
    if (structure->type == &structure_gate)
        return series_at(&structure->gate.opening, 0) == 0;
    return structure_as_dam(structure) && !isnan(structure->dam.level);
}
