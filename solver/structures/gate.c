/* A sluice gate: an orifice, and a weir while the water is below its lip. */
#include "solver/structures/structure.h"

static double excess(const struct structure *structure, const struct passing *passing)
{
    const struct gate *gate = &structure->gate;
    struct opening opening = {gate->sill, gate->width, 0, WEIR_COEFFICIENT, 0};
    return passing->discharge -
           opening_flow_under(&opening, series_at(&gate->opening, passing->time), gate->coefficient,
                              passing->gravity, passing->level);
}

const struct structure_type structure_gate = {"gate", excess, false};
