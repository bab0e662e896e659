#include "solver/hydraulics/hydraulics.h"

#include "solver/base/numeric.h"

struct problem {
    struct blend *section;
    double discharge; /* not negative */
    double slope, energy;
    double sign;
};

static double beyond_critical(double depth, void *context)
{
    struct problem *problem = context;
    struct wetted wetted = blend_wetted(problem->section, depth);
    return wetted.area * blend_celerity(problem->section, wetted) - problem->discharge;
}

double critical_depth(struct blend *section, double discharge, double guess)
{
    struct problem problem = {section, .discharge = fabs(discharge)};
    return discharge == 0 ? 0 : root_find(beyond_critical, &problem, guess, 0, INFINITY);
}

static double beyond_normal(double depth, void *context)
{
    struct problem *problem = context;
    return blend_conveyance(problem->section, depth) * sqrt(problem->slope) - problem->discharge;
}

double normal_depth(struct blend *section, double discharge, double slope, double guess)
{
    struct problem problem = {section, .discharge = fabs(discharge), .slope = slope};
    return discharge == 0 ? 0 : root_find(beyond_normal, &problem, guess, 0, INFINITY);
}

struct water water_carrying(struct blend *section, double discharge, double depth)
{
    double area = blend_area(section, depth);
    return (struct water){depth, area > 0 ? discharge / area : 0};
}

double water_discharge(struct blend *section, struct water water)
{
    return blend_area(section, water.depth) * water.velocity;
}

double water_energy(const struct blend *section, struct water water)
{
    return water.depth + square(water.velocity) / (2 * section->gravity);
}

double water_force(struct blend *section, struct water water)
{
    struct wetted wetted = blend_wetted(section, water.depth);
    return wetted.area * square(water.velocity) + section->gravity * wetted.moment;
}

enum regime water_regime(struct blend *section, struct water water)
{
    double celerity = blend_celerity(section, blend_wetted(section, water.depth));
    if (section->stores)
        celerity = greater(celerity, sqrt(section->gravity * water.depth / 2));
    return fabs(water.velocity) > celerity ? SUPERCRITICAL : SUBCRITICAL;
}

static double speed_at(const struct problem *problem, double depth)
{
    return sqrt(2 * problem->section->gravity * (problem->energy - depth));
}

static double slower_than_waves(double depth, void *context)
{
    struct problem *problem = context;
    struct wetted wetted = blend_wetted(problem->section, depth);
    return square(blend_celerity(problem->section, wetted)) - square(speed_at(problem, depth));
}

static double excess_discharge(double depth, void *context)
{
    struct problem *problem = context;
    double carried = blend_area(problem->section, depth) * speed_at(problem, depth);
    return problem->sign * (square(carried) - square(problem->discharge));
}

struct water water_with_energy(struct blend *section, double discharge, double energy,
                               enum regime regime)
{
    if (energy <= 0 || discharge == 0)
        return (struct water){regime == SUBCRITICAL ? greater(energy, 0) : 0, 0};
    struct problem problem = {section, fabs(discharge), .energy = energy, .sign = 1};
    double depth = root_find(slower_than_waves, &problem, 2 * energy / 3, 0, energy);
    if (excess_discharge(depth, &problem) <= 0)
        return (struct water){depth, copysign(speed_at(&problem, depth), discharge)};
    if (regime == SUBCRITICAL) {
        problem.sign = -1;
        depth = root_find(excess_discharge, &problem, energy, depth, energy);
    } else {
        depth = root_find(excess_discharge, &problem, depth, 0, depth);
    }
    return water_carrying(section, discharge, depth);
}

double jet_depth(struct blend *section, double discharge, double energy)
{
    struct water jet = water_with_energy(section, discharge, energy, SUPERCRITICAL);
    return fabs(water_discharge(section, jet)) > (1 - 1e-9) * fabs(discharge) ? jet.depth : 0;
}
