#include "solver/structures/flank.h"

#include "solver/base/numeric.h"
#include "solver/structures/opening.h"

/* A band that rises less than this, m, is level. */
#define LEVEL 1e-4

/* The integral of h^1.5 drowning(h, h - fall) over the heads h from 0 to `head`. Heads up to
 * a = fall / DROWNING_RANGE flow freely, and beyond that the factor is 1 - (1 - a / h)^3. */
static double flow_integral(double head, double fall)
{
    if (head <= 0)
        return 0;
    double a = fall / DROWNING_RANGE, root = sqrt(head);
    if (head <= a)
        return 0.4 * head * head * root;
    return a * (6.4 * a * sqrt(a) + 2 * head * root - 6 * a * root - 2 * a * a / root);
}

/* The mean of h^1.5, drowned, across a band that the headwater reaches. */
static double band_flow(const struct flank_band *band, double headwater, double fall)
{
    double rise = band->high - band->low, head = headwater - band->low;
    if (rise < LEVEL)
        return head * sqrt(head) * drowning(head, head - fall);
    return (flow_integral(head, fall) - flow_integral(head - rise, fall)) / rise;
}

double flank_flow(const struct flank *flank, double coefficient, const double levels[2])
{
    double headwater = greater(levels[0], levels[1]), fall = fabs(levels[0] - levels[1]), sum = 0;
    for (size_t k = 0; k < flank->count && flank->bands[k].low < headwater; k++)
        sum += flank->bands[k].width * band_flow(&flank->bands[k], headwater, fall);
    return copysign(coefficient * sum, levels[0] - levels[1]);
}

double flank_area(const struct flank *flank, double level)
{
    double area = 0;
    for (size_t k = 0; k < flank->count && flank->bands[k].low < level; k++) {
        const struct flank_band *band = &flank->bands[k];
        double rise = band->high - band->low, depth = level - band->low;
        area += band->width * (depth < rise ? square(depth) / (2 * rise) : depth - rise / 2);
    }
    return area;
}
