#include "solver/geometry/banks.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"
#include "solver/geometry/section.h"

/* Lower ground than this, m above the bed, is part of the bed and no bank. */
#define LOWEST_BANK 0.3
/* A plain is the ground beyond a bank that is wet when the water has risen by this share more. */
#define PLAIN_RISE 0.25

struct extent banks_river_extent(const struct section *section)
{
    const struct levee *const *levees = section->levees;
    return (struct extent){levees[LEFT] ? levees[LEFT]->station : -INFINITY,
                           levees[RIGHT] ? levees[RIGHT]->station : INFINITY};
}

/* The points on one side of the bed, going outward. */
struct hillside {
    const double *x, *z;
    ptrdiff_t step, count;
};

static struct hillside hillside_of(const struct section *section, double deepest, enum bank side)
{
    const struct series *points = &section->points;
    struct extent river = banks_river_extent(section);
    ptrdiff_t inner = (ptrdiff_t)count_up_to(points->x, points->count, deepest) - (side == LEFT);
    ptrdiff_t outer = (ptrdiff_t)(side == LEFT ? count_below(points->x, points->count, river.from)
                                               : count_up_to(points->x, points->count, river.to));
    return (struct hillside){points->x + inner, points->y + inner, side == LEFT ? -1 : 1,
                             side == LEFT ? inner + 1 - outer : outer - inner};
}

/* The station on one side beyond which the widest plain lies, if that is wider than the way from
 * there to the bed; else infinite. On an even slope it would be a quarter as wide. */
static double shoulder(const struct section *section, double deepest, enum bank side)
{
    struct hillside hill = hillside_of(section, deepest, side);
    const double *x = hill.x, *z = hill.z;
    double best = 0, station = (double)hill.step * INFINITY, highest = section->bed + LOWEST_BANK;
    for (ptrdiff_t k = 0, far = 0; k < hill.count; k++) {
        ptrdiff_t i = k * hill.step;
        if (z[i] <= highest)
            continue;
        highest = z[i];
        double height = z[i] - section->bed, level = z[i] + PLAIN_RISE * height;
        while (far + 1 < hill.count && (far < k || z[(far + 1) * hill.step] <= level))
            far++;
        ptrdiff_t wet = far * hill.step, dry = wet + hill.step;
        double shore = far + 1 < hill.count
                           ? between(x[wet], x[dry], (level - z[wet]) / (z[dry] - z[wet]))
                           : x[wet];
        double spare = fabs(shore - x[i]) - fabs(x[i] - deepest);
        if (spare > best) {
            best = spare;
            station = x[i];
        }
    }
    return station;
}

struct banks banks_find(const struct section *section)
{
    const struct series *points = &section->points, *zones = &section->manning;
    struct extent river = banks_river_extent(section);
    double deepest = ground_lowest_station(points, river.from, river.to);
    size_t zone = count_up_to(zones->x + 1, zones->count - 1, deepest);
    struct banks banks = {.source = section->banks     ? BANKS_GIVEN
                                    : zones->count > 1 ? BANKS_FROM_ZONES
                                                       : BANKS_FROM_GROUND,
                          .stations = {zone > 0 ? zones->x[zone] : -INFINITY,
                                       zone + 1 < zones->count ? zones->x[zone + 1] : INFINITY}};
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        double *station = &banks.stations[side];
        if (banks.source == BANKS_GIVEN)
            *station = section->banks[side];
        else if (banks.source == BANKS_FROM_GROUND && section_overhang(section) == 0)
            *station = shoulder(section, deepest, side);
        double height = ground_at(points, clamp(*station, river.from, river.to)) - section->bed;
        banks.heights[side] = isfinite(*station) && isfinite(height) ? height : NAN;
    }
    return banks;
}
