/* Finds the discharge at which a structure's law agrees with the waves that this discharge sends
 * into the channel on both sides, and with the fall of a level pool. Because the levels answer to
 * the discharge within the step, nothing chatters when they are nearly equal. */
#include "solver/structures/site.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"
#include "solver/structures/pool.h"

struct search {
    struct site *site;
    const struct approach *approach;
    double time;
    double held_level;            /* upstream, during a steady start; else NAN */
    const struct series *storage; /* NULL without a level pool */
    double inflow;                /* to it */
    double lead;                  /* how far into the step its level is taken, s */
    double jet_depth;             /* 0 for the usual */
    struct site_flow flow;
};

static struct water towards(const struct search *search, enum end side)
{
    struct water water = search->approach->water[side];
    return side == UPSTREAM ? water : water_reversed(water);
}

static double floor_of(const struct search *search, enum end side)
{
    return search->site->beds[side] + search->approach->lift[side];
}

/* Water that falls onto a steep bed runs off as uniform flow. */
static double entry_depth(const struct search *search, enum end side, double discharge)
{
    struct site *site = search->site;
    size_t cell = site->face - !side;
    double slope = outward(!side) * site->grid->rise[cell] / site->grid->length[cell];
    struct water water = search->approach->water[side];
    bool ponded = water.depth > 0 &&
                  water_regime(&site->sides[side],
                               (struct water){water.depth, 3 * water.velocity}) == SUBCRITICAL;
    if (search->jet_depth > 0 || ponded || slope <= 0 || blend_is_frictionless(&site->sides[side]))
        return search->jet_depth;
    double before = site->last.edge[side].depth;
    return normal_depth(&site->sides[side], discharge, slope, before > 0 ? before : water.depth);
}

/* Sets the flow on one side, and gives its area. */
static double set_side(struct search *search, enum end side, double discharge)
{
    struct site *site = search->site;
    struct site_flow *flow = &search->flow;
    if (side == UPSTREAM && !isnan(search->held_level)) {
        flow->level[side] = search->held_level;
        return INFINITY;
    }
    if (side == UPSTREAM && search->storage) {
        flow->level[side] =
            pool_level(search->storage, site->volume + search->lead * (search->inflow - discharge));
        return INFINITY;
    }
    struct blend *section = &site->sides[side];
    double outflow = -outward(side) * discharge;
    struct water edge = riemann_discharge(section, towards(search, side), outflow,
                                          outflow < 0 ? entry_depth(search, side, -outflow) : 0);
    flow->edge[side] = water_carrying(section, discharge, edge.depth);
    flow->level[side] = edge.depth > 0 ? floor_of(search, side) + edge.depth : site->beds[side];
    return blend_area(section, edge.depth);
}

static double excess_at(double discharge, void *context)
{
    struct search *search = context;
    struct passing passing = {discharge, .time = search->time};
    search->flow.discharge = search->flow.taken = discharge;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        passing.area[side] = set_side(search, side, discharge);
        /* Water has to rise over a lifted bed before it can enter. */
        passing.level[side] = isinf(passing.area[side])
                                  ? search->flow.level[side]
                                  : greater(search->flow.level[side], floor_of(search, side));
    }
    return site_excess(search->site, passing);
}

/* The most that one side can deliver. Just short of that, the water still feels the structure. */
static double most_from(const struct search *search, enum end side, double seconds)
{
    struct site *site = search->site;
    if (side == UPSTREAM && !isnan(search->held_level))
        return search->storage && site->volume <= search->storage->y[0] ? greater(search->inflow, 0)
                                                                        : INFINITY;
    if (side == UPSTREAM && search->storage) {
        double spare = site->volume - search->storage->y[0];
        return greater((spare > 0 ? spare / seconds : 0) + search->inflow, 0);
    }
    struct blend *section = &site->sides[side];
    return (1 - 1e-9) * water_discharge(section, riemann_free(section, towards(search, side)));
}

/* The middle of the step is accurate. A pool that would empty within the step needs its end. */
static double pool_lead(const struct search *search, double seconds)
{
    const struct site *site = search->site;
    struct passing passing = {
        0, {site->last.level[0], site->last.level[1]}, {INFINITY, INFINITY}, .time = search->time};
    double rise = 1e-3, flow = site_excess(site, passing);
    passing.level[UPSTREAM] += rise;
    double stored = pool_volume(search->storage, passing.level[UPSTREAM]) - site->volume;
    double stiffness = seconds * (flow - site_excess(site, passing));
    return seconds * (stiffness > 2 * stored ? 1 - greater(stored, 0) / stiffness : 0.5);
}

/* When the structure takes all that comes, that water runs up to it unchecked. */
static void let_through(struct search *search, enum end giver)
{
    struct site *site = search->site;
    struct site_flow *flow = &search->flow;
    struct blend *section = &site->sides[giver];
    struct water edge = riemann_free(section, towards(search, giver));
    flow->edge[giver] = water_carrying(section, flow->discharge, edge.depth);
    flow->level[giver] = floor_of(search, giver) + edge.depth;
    if (!site->structure->type->keeps_speed)
        return;
    enum end taker = !giver;
    double energy =
        flow->level[giver] - floor_of(search, taker) +
        (1 - site->structure->loss_coefficient) * square(edge.velocity) / (2 * section->gravity);
    search->jet_depth = jet_depth(&site->sides[taker], flow->discharge, energy);
    set_side(search, taker, flow->discharge);
}

static void hold_level(struct search *search)
{
    struct blend *section = &search->site->sides[UPSTREAM];
    search->flow.edge[UPSTREAM] = riemann_depth(section, towards(search, UPSTREAM),
                                                search->held_level - floor_of(search, UPSTREAM));
    search->flow.taken = water_discharge(section, search->flow.edge[UPSTREAM]);
}

struct site_flow site_solve(struct site *site, const struct approach *approach,
                            struct period period)
{
    const struct dam *dam = structure_as_dam(site->structure);
    double seconds = period.to - period.from;
    struct search search = {site, approach, (period.from + period.to) / 2,
                            .held_level = dam && !site->running ? dam->level : NAN};
    if (structure_has_storage(site->structure)) {
        search.storage = &dam->storage;
        search.inflow = series_mean(&site->grid->model->ends[UPSTREAM].value, period);
        search.lead = seconds > 0 ? pool_lead(&search, seconds) : 0;
    }
    const double most[2] = {most_from(&search, UPSTREAM, seconds),
                            most_from(&search, DOWNSTREAM, seconds)};
    /* Starting from no flow keeps a structure that passes nothing exactly tight. */
    double guess = site->last.discharge;
    if (guess != 0 && fabs(guess) < 1e-3 && excess_at(0, &search) == 0)
        guess = 0;
    double discharge = root_find(excess_at, &search, guess, -most[DOWNSTREAM], most[UPSTREAM]);
    if (discharge != search.flow.discharge)
        excess_at(discharge, &search);
    enum end giver = discharge < 0 ? DOWNSTREAM : UPSTREAM;
    bool from_pool = giver == UPSTREAM && (search.storage || !isnan(search.held_level));
    if (discharge != 0 && fabs(discharge) == most[giver] && !from_pool)
        let_through(&search, giver);
    if (!search.storage && !isnan(search.held_level))
        hold_level(&search);
    return search.flow;
}
