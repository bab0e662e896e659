#include "solver/structures/weir.h"

#include "solver/base/numeric.h"

double weir_flow(const struct weir *weir, const double levels[2])
{
    return opening_flow(&(struct opening){weir->crest, weir->width, 0, weir->coefficient, 0},
                        levels);
}

struct gap weir_widen(struct gap gap, const struct weir *weir, double level)
{
    if (!(weir->width > 0 && level > weir->crest))
        return gap;
    return (struct gap){gap.area + weir->width * (level - weir->crest),
                        lesser(gap.invert, weir->crest)};
}

struct gap weir_flank_gap(const struct flank *flank, double level)
{
    return (struct gap){flank_area(flank, level),
                        flank->count > 0 ? flank->bands[0].low : INFINITY};
}

static struct gap gap(const struct structure *structure, const struct passing *passing,
                      double level)
{
    (void)passing;
    return weir_widen(weir_flank_gap(&structure->flank, level), &structure->weir, level);
}

static double excess(const struct structure *structure, const struct passing *passing)
{
    const struct weir *weir = &structure->weir;
    return passing->discharge - weir_flow(weir, passing->level) -
           flank_flow(&structure->flank, weir->coefficient, passing->level);
}

const struct structure_type structure_weir = {.name = "weir", .excess = excess, .gap = gap};
