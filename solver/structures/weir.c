#include "solver/structures/weir.h"

double weir_flow(const struct weir *weir, const double levels[2])
{
    return opening_flow(&(struct opening){weir->crest, weir->width, 0, weir->coefficient, 0},
                        levels);
}

static double excess(const struct structure *structure, const struct passing *passing)
{
    const struct weir *weir = &structure->weir;
    return passing->discharge - weir_flow(weir, passing->level) -
           flank_flow(&structure->flank, weir->coefficient, passing->level);
}

const struct structure_type structure_weir = {"weir", excess, false};
