#include "solver/hydraulics/boundary.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"

static bool has_friction(struct terminal *terminal)
{
    return !blend_is_frictionless(&terminal->last_section);
}

/* Discharge and wall */

double terminal_jet_depth(struct terminal *terminal, double inflow, double time, double guess)
{
    if (terminal->boundary->depth.count > 0)
        return series_at(&terminal->boundary->depth, time);
    /* A steep river arrives as uniform flow. */
    if (terminal->entry_slope <= 0 || !has_friction(terminal))
        return 0;
    return normal_depth(&terminal->section, inflow, terminal->entry_slope, guess);
}

static struct water solve_discharge(struct terminal *terminal, struct water inner, double value,
                                    double time)
{
    double outflow = outward(terminal->end) * value;
    double jet = outflow < 0 ? terminal_jet_depth(terminal, -outflow, time, inner.depth) : 0;
    return riemann_discharge(&terminal->section, inner, outflow, jet);
}

const struct boundary_type boundary_discharge = {"discharge", GIVES_DISCHARGE, solve_discharge,
                                                 NULL};
const struct boundary_type boundary_wall = {"wall", GIVES_DISCHARGE, solve_discharge, NULL};

/* Level and depth */

static double depth_of(const struct terminal *terminal, double value)
{
    double datum = terminal->boundary->type == &boundary_level ? terminal->bed : 0;
    return greater(value - datum - terminal->lift, 0);
}

static struct water solve_height(struct terminal *terminal, struct water inner, double value,
                                 double time)
{
    (void)time;
    /* A pool that ends within the end cell cannot be held by the grid, and would only slosh. */
    double depth = depth_of(terminal, value), level = terminal->bed + terminal->lift + depth;
    double most = greater(2 * (level - terminal->cell_bed), terminal->cell_depth);
    return riemann_depth(&terminal->section, inner, lesser(depth, most));
}

static double steady_height(struct terminal *terminal, double outflow)
{
    (void)outflow;
    return depth_of(terminal, series_at(&terminal->boundary->value, 0));
}

const struct boundary_type boundary_level = {"level", GIVES_LEVEL, solve_height, steady_height};
const struct boundary_type boundary_depth = {"depth", GIVES_LEVEL, solve_height, steady_height};

/* Critical depth */

static struct water solve_critical(struct terminal *terminal, struct water inner, double value,
                                   double time)
{
    (void)value, (void)time;
    return riemann_free(&terminal->section, inner);
}

static double steady_critical(struct terminal *terminal, double outflow)
{
    (void)terminal, (void)outflow;
    return 0;
}

const struct boundary_type boundary_critical_depth = {"critical_depth", GIVES_RELATION,
                                                      solve_critical, steady_critical};

/* Normal depth */

static double normal_outflow(double depth, void *context)
{
    struct terminal *terminal = context;
    return blend_conveyance(&terminal->last_section, depth) * sqrt(terminal->boundary->slope);
}

static struct water solve_normal(struct terminal *terminal, struct water inner, double value,
                                 double time)
{
    (void)value, (void)time;
    return riemann_outflow(&terminal->section, inner, normal_outflow, terminal);
}

static bool has_normal_depth(struct terminal *terminal)
{
    return terminal->boundary->slope > 0 && has_friction(terminal);
}

static double steady_normal(struct terminal *terminal, double outflow)
{
    if (outflow <= 0 || !has_normal_depth(terminal))
        return 0;
    return normal_depth(&terminal->last_section, outflow, terminal->boundary->slope, 1);
}

const struct boundary_type boundary_normal_depth = {"normal_depth", GIVES_RELATION, solve_normal,
                                                    steady_normal};

/* Rating: carried on along its last stretch above the table, and down to the bed below it. */

static double rated_outflow(double depth, void *context)
{
    struct terminal *terminal = context;
    const struct series *table = &terminal->boundary->value;
    double bed = terminal->bed + terminal->lift;
    if (bed + depth < table->x[0])
        return table->y[0] * depth / (table->x[0] - bed);
    return series_extended(table, bed + depth);
}

static struct water solve_rating(struct terminal *terminal, struct water inner, double value,
                                 double time)
{
    (void)value, (void)time;
    return riemann_outflow(&terminal->section, inner, rated_outflow, terminal);
}

struct rated {
    struct terminal *terminal;
    double outflow;
};

static double beyond_rated(double depth, void *context)
{
    struct rated *rated = context;
    return rated_outflow(depth, rated->terminal) - rated->outflow;
}

static double steady_rating(struct terminal *terminal, double outflow)
{
    struct rated rated = {terminal, outflow};
    return outflow > 0 ? root_find(beyond_rated, &rated, 1, 0, INFINITY) : 0;
}

const struct boundary_type boundary_rating = {"rating", GIVES_RELATION, solve_rating,
                                              steady_rating};

/* Open: the channel goes on, holding the water of second 0, so waves leave without reflection and
 * still water stays still. Where the bed falls away, friction turns that water into uniform flow,
 * which is what lets a slow flood leave. */

static struct water solve_open(struct terminal *terminal, struct water inner, double value,
                               double time)
{
    (void)value, (void)time;
    struct water outside = terminal->outside;
    outside.depth = greater(outside.depth - terminal->lift, 0);
    return riemann_meet(&terminal->section, inner, outside);
}

const struct boundary_type boundary_open = {"open", GIVES_RELATION, solve_open, steady_normal};

static struct water seen_outward(const struct terminal *terminal, struct water water)
{
    return terminal->end == DOWNSTREAM ? water : water_reversed(water);
}

void terminal_start(struct terminal *terminal, struct water water)
{
    terminal->outside = seen_outward(terminal, water);
}

static void follow_outside(struct terminal *terminal, struct water passed, double seconds)
{
    passed = seen_outward(terminal, passed);
    if (terminal->boundary->type != &boundary_open || passed.depth <= DRY_DEPTH ||
        passed.velocity <= 1e-6 || !has_normal_depth(terminal))
        return;
    double uniform =
        normal_outflow(passed.depth, terminal) / blend_area(&terminal->section, passed.depth);
    double friction_rate =
        terminal->section.gravity * terminal->boundary->slope * passed.velocity / square(uniform);
    double share = 1 - 1 / (1 + seconds * friction_rate);
    terminal->outside.depth =
        between(terminal->outside.depth, terminal->lift + passed.depth, share);
    terminal->outside.velocity = between(terminal->outside.velocity, uniform, share);
}

/* All types */

struct terminal terminal_make(const struct grid *grid, size_t cell, enum end end,
                              const struct boundary *boundary)
{
    return (struct terminal){
        .boundary = boundary,
        .end = end,
        .section = grid_cell_section(grid, cell),
        .last_section = grid_end_section(grid, cell, end),
        .bed = grid_end_bed(grid, cell, end),
        .cell_depth = INFINITY,
        .cell_bed = grid->bed[cell],
        .highest = -INFINITY,
        .entry_slope = outward(end) * grid->rise[cell] / grid->length[cell],
    };
}

struct passage terminal_solve(struct terminal *terminal, struct water inner, struct period period)
{
    const struct boundary *boundary = terminal->boundary;
    double value = series_mean(&boundary->value, period), sign = outward(terminal->end);
    struct water edge = boundary->type->solve(terminal, seen_outward(terminal, inner), value,
                                              (period.from + period.to) / 2);
    /* Critical speed has no bound in a conduit. A level drives water in no faster than if it were
     * open. */
    if (edge.velocity < 0 && boundary->type->role != GIVES_DISCHARGE &&
        isfinite(blend_crown(&terminal->section)))
        edge.velocity = greater(edge.velocity, -sqrt(terminal->section.gravity * edge.depth));
    double outflow = water_discharge(&terminal->section, edge);
    /* A given discharge is met to the last bit, unless the channel cannot deliver it. */
    if (boundary->type->role == GIVES_DISCHARGE &&
        (sign * value <= 0 || outflow > sign * value * (1 - 1e-9))) {
        edge = water_carrying(&terminal->section, sign * value, edge.depth);
        outflow = sign * value;
    }
    return (struct passage){seen_outward(terminal, edge), sign * outflow};
}

void terminal_pass(struct terminal *terminal, struct passage passed, double seconds,
                   struct period period, struct exchange *exchange)
{
    const struct boundary *boundary = terminal->boundary;
    double outflow = outward(terminal->end) * passed.discharge;
    exchange->outflow += seconds * greater(outflow, 0);
    exchange->inflow += seconds * greater(-outflow, 0);
    if (boundary->type == &boundary_discharge)
        exchange->shortfall +=
            seconds * (outward(terminal->end) * series_mean(&boundary->value, period) - outflow);
    terminal->last = passed;
    if (period.to == period.from)
        return;
    terminal->max_discharge = greater(terminal->max_discharge, fabs(passed.discharge));
    if (passed.water.depth > 0)
        terminal->highest =
            greater(terminal->highest, terminal->bed + terminal->lift + passed.water.depth);
    follow_outside(terminal, passed.water, seconds);
}

static double wave_speed(struct terminal *terminal, struct water water)
{
    struct wetted wetted = blend_wetted(&terminal->section, water.depth);
    return fabs(water.velocity) + blend_celerity(&terminal->section, wetted);
}

double terminal_speed(struct terminal *terminal, struct water inner, struct period period)
{
    const struct boundary *boundary = terminal->boundary;
    const struct passage *last = &terminal->last;
    double values[2], fastest = 0;
    series_range(&boundary->value, period, &values[0], &values[1]);
    /* Mostly the boundary goes on as it was. */
    double scale =
        boundary->type->role == GIVES_DISCHARGE ? fabs(last->discharge) : last->water.depth;
    if (last->water.depth > 0 && values[1] - values[0] <= 0.02 * scale)
        return wave_speed(terminal, last->water);
    for (int i = 0; i < 2; i++) {
        struct water edge =
            boundary->type->solve(terminal, seen_outward(terminal, inner), values[i], period.from);
        fastest = greater(fastest, wave_speed(terminal, edge));
    }
    return fastest;
}
