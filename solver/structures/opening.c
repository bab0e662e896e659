#include "solver/structures/opening.h"

#include "solver/base/numeric.h"

double drowning(double head, double tail)
{
    /* Fread's 1 - 27.8 (r - 0.67)^3, with the constant exact so that it reaches 0. */
    double depth = greater(tail / head - 0.67, 0) / DROWNING_RANGE;
    return tail < head ? 1 - depth * depth * depth : 0;
}

double opening_area(const struct opening *opening, double level)
{
    double depth = greater(level - opening->invert, 0);
    return depth * (opening->width + opening->side_slope * depth);
}

double opening_flow(const struct opening *opening, const double levels[2])
{
    double head = greater(levels[0], levels[1]) - opening->invert;
    if (head <= 0)
        return 0;
    double free = head * sqrt(head) *
                  (opening->coefficient * opening->width +
                   opening->side_coefficient * opening->side_slope * head);
    return copysign(free * drowning(head, lesser(levels[0], levels[1]) - opening->invert),
                    levels[0] - levels[1]);
}

double opening_flow_under(const struct opening *opening, double height, double coefficient,
                          double gravity, const double levels[2])
{
    double head = greater(levels[0], levels[1]) - opening->invert;
    double tail = lesser(levels[0], levels[1]) - opening->invert;
    double weir = opening_flow(opening, levels);
    if (head <= height)
        return weir;
    double area = height * (opening->width + opening->side_slope * height);
    double orifice = coefficient * area * sqrt(2 * gravity * (head - greater(tail, height / 2)));
    /* The lesser of the two rules, which near equal levels is the weir's with its finite slope. The
     * roof takes hold over the first fifth of its height. */
    double hold = head < 1.2 * height ? (head - height) / (0.2 * height) : 1;
    return between(weir, copysign(lesser(fabs(weir), orifice), weir), hold);
}
