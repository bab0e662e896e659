/* A dam passes the sum of its spillway, its breach, and the flow over what is left of its crest
 * and over its flank. */
#include "solver/structures/weir.h"

#include "solver/base/numeric.h"

/* The table begins with no flow, and its crest is the last level that has none. */
static double table_crest(const struct series *table)
{
    return table->x[count_up_to(table->y, table->count, 0) - 1];
}

double dam_spill_level(const struct dam *dam)
{
    double spillway = dam->spillway_table.count > 0 ? table_crest(&dam->spillway_table)
                      : dam->spillway.width > 0     ? dam->spillway.crest
                                                    : INFINITY;
    return lesser(spillway, dam->crest.crest);
}

static double table_flow(const struct series *table, const double levels[2])
{
    if (table->count == 0)
        return 0;
    double crest = table_crest(table);
    double high = greater(levels[0], levels[1]), low = lesser(levels[0], levels[1]);
    if (high <= crest)
        return 0;
    return copysign(series_extended(table, high) * drowning(high - crest, low - crest),
                    levels[0] - levels[1]);
}

static double excess(const struct structure *structure, const struct passing *passing)
{
    const struct dam *dam = &structure->dam;
    struct weir crest = dam->crest;
    double flow = weir_flow(&dam->spillway, passing->level) +
                  table_flow(&dam->spillway_table, passing->level) +
                  flank_flow(&structure->flank, crest.coefficient, passing->level);
    if (passing->failure) {
        flow += failure_flow(passing->failure, passing->time, passing->gravity, passing->level);
        crest.width = greater(crest.width - failure_gap(passing->failure, passing->time), 0);
    }
    return passing->discharge - (flow + weir_flow(&crest, passing->level));
}

static struct gap gap(const struct structure *structure, const struct passing *passing,
                      double level)
{
    const struct dam *dam = &structure->dam;
    struct weir crest = dam->crest;
    struct gap sum = weir_widen(weir_flank_gap(&structure->flank, level), &dam->spillway, level);
    if (passing->failure) {
        struct opening breach = failure_opening(passing->failure, passing->time);
        sum.area +=
            opening_area(&breach, level) * failure_open_share(passing->failure, passing->time);
        sum.invert = lesser(sum.invert, breach.invert);
        crest.width = greater(crest.width - failure_gap(passing->failure, passing->time), 0);
    }
    return weir_widen(sum, &crest, level);
}

const struct structure_type structure_dam = {.name = "dam", .excess = excess, .gap = gap};
