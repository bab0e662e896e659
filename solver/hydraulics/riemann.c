#include "solver/hydraulics/riemann.h"

#include "solver/base/numeric.h"

/* The wave that runs back into a body of water. */
struct wave {
    struct blend *section;
    struct wetted ahead;
    double velocity; /* of the water ahead */
    double celerity;
    double spread; /* the speed that the water would gain by running out onto a dry bed */
};

struct match {
    struct wave wave;
    struct wave other;
    double (*outflow)(double depth, void *context);
    void *context;
    double discharge;
};

static struct wave wave_into(struct blend *section, struct water water)
{
    struct wave wave = {section, blend_wetted(section, water.depth), water.velocity, 0, 0};
    if (water.depth > DRY_DEPTH) {
        wave.celerity = blend_celerity(section, wave.ahead);
        wave.spread = 2 * section->gravity * water.depth / wave.celerity;
    }
    return wave;
}

static bool is_dry(const struct wave *wave)
{
    return wave->celerity == 0;
}

double riemann_bore_gain(double gravity, struct wetted ahead, struct wetted behind)
{
    return sqrt(
        greater(gravity * (behind.moment - ahead.moment) * (1 / ahead.area - 1 / behind.area), 0));
}

/* The velocity behind the wave that leaves the water at `depth`. */
static double velocity_behind(const struct wave *wave, double depth)
{
    const struct wetted *ahead = &wave->ahead;
    /* For a very low bore the two relations agree, and the differences below lose their digits. */
    if (depth <= ahead->depth * (1 + 1e-6))
        return wave->velocity + wave->spread * (1 - sqrt(depth / ahead->depth));
    struct wetted behind = blend_wetted(wave->section, depth);
    return wave->velocity - riemann_bore_gain(wave->section->gravity, *ahead, behind);
}

static struct water run_out(const struct wave *wave)
{
    if (is_dry(wave) || wave->velocity + wave->spread <= 0)
        return (struct water){0, 0};
    if (wave->velocity >= wave->celerity)
        return (struct water){wave->ahead.depth, wave->velocity};
    double ratio = (wave->velocity + wave->spread) / (wave->celerity + wave->spread);
    return (struct water){wave->ahead.depth * square(ratio), wave->celerity * ratio};
}

/* The water at the edge, given that behind the wave: the flow may sweep the wave out. */
static struct water at_edge(const struct wave *wave, struct water behind)
{
    struct water free = run_out(wave);
    bool swept = behind.depth <= free.depth;
    if (!swept && wave->velocity >= wave->celerity)
        swept = water_discharge(wave->section, behind) >= wave->ahead.area * wave->velocity;
    return swept ? free : behind;
}

struct water riemann_free(struct blend *section, struct water inner)
{
    struct wave wave = wave_into(section, inner);
    return run_out(&wave);
}

struct water riemann_depth(struct blend *section, struct water inner, double depth)
{
    struct wave wave = wave_into(section, inner);
    if (depth <= DRY_DEPTH)
        return run_out(&wave);
    double fastest = blend_celerity(section, blend_wetted(section, depth));
    if (is_dry(&wave))
        return (struct water){depth, -fastest};
    return at_edge(&wave, (struct water){depth, greater(velocity_behind(&wave, depth), -fastest)});
}

static double beyond_outflow(double depth, void *context)
{
    struct match *match = context;
    double wanted = match->outflow ? match->outflow(depth, match->context) : match->discharge;
    return wanted / blend_area(match->wave.section, depth) - velocity_behind(&match->wave, depth);
}

/* The root on the subcritical side of the free outflow. */
static struct water match_outflow(struct match *match)
{
    const struct wave *wave = &match->wave;
    if (is_dry(wave))
        return run_out(wave);
    double low = greater(run_out(wave).depth, DRY_DEPTH);
    double depth = root_find(beyond_outflow, match, wave->ahead.depth, low, INFINITY);
    if (depth == low)
        return run_out(wave);
    return at_edge(wave, (struct water){depth, velocity_behind(wave, depth)});
}

struct water riemann_outflow(struct blend *section, struct water inner,
                             double (*outflow)(double, void *), void *context)
{
    struct match match = {wave_into(section, inner), .outflow = outflow, .context = context};
    return match_outflow(&match);
}

struct water riemann_discharge(struct blend *section, struct water inner, double discharge,
                               double jet_depth)
{
    struct match match = {wave_into(section, inner), .discharge = discharge};
    struct water edge = match_outflow(&match);
    if (discharge >= 0)
        return edge;
    edge = water_carrying(section, discharge, edge.depth);
    bool drowned = edge.depth > 0 && water_regime(section, edge) == SUBCRITICAL;
    struct water jet = water_carrying(section, discharge, jet_depth);
    if (water_regime(section, jet) == SUPERCRITICAL)
        return drowned && (edge.depth <= jet.depth ||
                           water_force(section, edge) >= water_force(section, jet))
                   ? edge
                   : jet;
    if (drowned)
        return edge;
    return water_carrying(section, discharge, critical_depth(section, discharge, inner.depth));
}

static double parting_speed(double depth, void *context)
{
    struct match *match = context;
    return -velocity_behind(&match->other, depth) - velocity_behind(&match->wave, depth);
}

struct water riemann_meet(struct blend *section, struct water inner, struct water outer)
{
    struct match match = {wave_into(section, inner),
                          .other = wave_into(section, water_reversed(outer))};
    double depth = 0;
    if (!is_dry(&match.wave) && !is_dry(&match.other))
        depth = root_find(parting_speed, &match, (inner.depth + outer.depth) / 2, 0, INFINITY);
    if (depth == 0) {
        struct water leaving = run_out(&match.wave);
        return leaving.depth > 0 ? leaving : water_reversed(run_out(&match.other));
    }
    struct water middle = {depth, velocity_behind(&match.wave, depth)};
    if (middle.velocity >= 0)
        return at_edge(&match.wave, middle);
    return water_reversed(at_edge(&match.other, water_reversed(middle)));
}
