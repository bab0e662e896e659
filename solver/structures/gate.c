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

/* Once the water is above the lip, the opening counts for no more than its height. */
static struct gap gap(const struct structure *structure, const struct passing *passing,
                      double level)
{
    const struct gate *gate = &structure->gate;
    const struct flank *flank = &structure->flank;
    double lip = gate->sill + series_at(&gate->opening, passing->time);
    struct weir sill = {.crest = gate->sill, .width = gate->width};
    struct weir top = {.crest = greater(flank->top, lip), .width = flank->given ? gate->width : 0};
    struct gap beside = weir_widen(weir_flank_gap(flank, level), &top, level);
    return beside.area > 0 || level <= lip ? weir_widen(beside, &sill, lesser(level, lip)) : beside;
}

const struct structure_type structure_gate = {.name = "gate", .excess = excess, .gap = gap};
