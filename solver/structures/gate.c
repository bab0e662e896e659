/* A sluice gate: an orifice, and a weir while the water is below its lip. */
#include "solver/structures/weir.h"

#include "solver/base/numeric.h"

/* Beside the gate and over its top, which is never below its lip. */
static double overflow(const struct structure *structure, double lip, const double levels[2])
{
    const struct flank *flank = &structure->flank;
    if (!flank->given)
        return 0;
    struct weir top = {greater(flank->top, lip), structure->gate.width, WEIR_COEFFICIENT};
    return weir_flow(&top, levels) + flank_flow(flank, WEIR_COEFFICIENT, levels);
}

static double excess(const struct structure *structure, const struct passing *passing)
{
    const struct gate *gate = &structure->gate;
    struct opening opening = {gate->sill, gate->width, 0, WEIR_COEFFICIENT, 0};
    double height = series_at(&gate->opening, passing->time);
    return passing->discharge -
           opening_flow_under(&opening, height, gate->coefficient, passing->gravity,
                              passing->level) -
           overflow(structure, gate->sill + height, passing->level);
}

const struct structure_type structure_gate = {"gate", excess, false};
