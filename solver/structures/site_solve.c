/* Finds the discharge at which a structure's law agrees with the waves that this discharge sends
 * into the channel on both sides, and with the fall of a level pool. Because the levels answer to
 * the discharge within the step, nothing chatters when they are nearly equal.
 *
 * Two things hold beyond any law. No water leaves with more energy than it came with. And the laws
 * are those of an obstacle in slow water, so they give way as the opening nears the whole channel.
 */
#include "solver/structures/site.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"
#include "solver/structures/pool.h"

/* From the first of these shares of the channel's area to the second, an opening turns from an
 * obstacle into a mere narrowing of the channel. */
#define OBSTACLE 0.7
#define NARROWING 0.95

struct search {
    struct site *site;
    const struct approach *approach;
    double time;
    double held_level;            /* upstream, during a steady start; else NAN */
    const struct series *storage; /* NULL without a level pool */
    double inflow;                /* to it */
    double lead;                  /* how far into the step its level is taken, s */
    double jet_depth;             /* 0 for the usual */
    bool enters_as_jet;
    double openness[2]; /* see site_openness */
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

/* The same, but no faster than the energy level `energy` allows; 0 if that would choke. */
static double possible_entry_depth(const struct search *search, enum end side, double discharge,
                                   double energy)
{
    struct blend *section = &search->site->sides[side];
    double depth = entry_depth(search, side, discharge), most = energy - floor_of(search, side);
    struct water water = water_carrying(section, discharge, depth);
    bool too_fast = search->jet_depth == 0 && water_regime(section, water) == SUPERCRITICAL &&
                    water_energy(section, water) > most;
    return too_fast ? jet_depth(section, discharge, most) : depth;
}

/* Sets the flow on one side, and gives its area. Water that enters there has `energy` at most. */
static double set_side(struct search *search, enum end side, double discharge, double energy)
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
    double jet = outflow < 0 ? possible_entry_depth(search, side, -outflow, energy) : 0;
    struct water edge = riemann_discharge(section, towards(search, side), outflow, jet);
    search->enters_as_jet = jet > 0 && edge.depth == jet;
    flow->edge[side] = water_carrying(section, discharge, edge.depth);
    flow->level[side] = edge.depth > 0 ? floor_of(search, side) + edge.depth : site->beds[side];
    return blend_area(section, edge.depth);
}

/* From 0 for an obstacle to 1 for a narrowing, as water from one side meets it. */
static double narrowing_share(const struct search *search, enum end giver)
{
    return clamp((search->openness[giver] - OBSTACLE) / (NARROWING - OBSTACLE), 0, 1);
}

static double speed_on(const struct passing *passing, enum end side)
{
    return passing->area[side] > 0 ? fabs(passing->discharge) / passing->area[side] : 0;
}

static double energy_on(const struct passing *passing, enum end side)
{
    return passing->level[side] + square(speed_on(passing, side)) / (2 * passing->gravity);
}

/* Borda and Carnot's head, which water loses as it widens again beyond the opening. */
static double widening_loss(const struct search *search, const struct passing *passing,
                            enum end giver)
{
    double in_opening = speed_on(passing, giver) / clamp(search->openness[giver], OBSTACLE, 1);
    return narrowing_share(search, giver) *
           square(greater(in_opening - speed_on(passing, !giver), 0)) / (2 * passing->gravity);
}

/* Water passes a narrowing with its whole energy, and only its loss of energy drowns it. */
static double excess_over_law(const struct search *search, struct passing passing, enum end giver)
{
    double share = passing.discharge == 0 ? 0 : narrowing_share(search, giver);
    double as_obstacle = share < 1 ? site_excess(search->site, passing) : 0;
    if (share == 0)
        return as_obstacle;
    if (isinf(search->openness[giver]))
        return outward(giver) * (1 + fabs(passing.discharge));
    passing.level[giver] = energy_on(&passing, giver);
    passing.level[!giver] = search->site->beds[giver] - 1;
    return between(as_obstacle, site_excess(search->site, passing), share);
}

/* The energy that the discharge needs on the far side, where it has `given`. Just above the banks a
 * deeper flow can need less than a shallower one, and the water may as well take that. */
static double needed_energy(const struct search *search, const struct passing *passing,
                            enum end taker, double given)
{
    enum { DEPTHS = 8 };
    struct blend *section = &search->site->sides[taker];
    double least = energy_on(passing, taker), level = passing->level[taker];
    for (int k = 1; section->stores && k < DEPTHS && least > given && level < given; k++) {
        double depth = between(level, given, (double)k / DEPTHS) - floor_of(search, taker);
        least = lesser(
            least, floor_of(search, taker) +
                       water_energy(section, water_carrying(section, passing->discharge, depth)));
    }
    return least;
}

static double excess_at(double discharge, void *context)
{
    struct search *search = context;
    struct passing passing = {discharge, .time = search->time,
                              .gravity = search->site->grid->model->gravity};
    enum end giver = discharge < 0 ? DOWNSTREAM : UPSTREAM;
    double energy = INFINITY;
    search->flow.discharge = search->flow.taken = discharge;
    for (size_t k = 0; k < 2; k++) {
        enum end side = k == 0 ? giver : !giver;
        search->enters_as_jet = false;
        passing.area[side] = set_side(search, side, discharge, energy);
        /* Water has to rise over a lifted bed before it can enter. */
        passing.level[side] = isinf(passing.area[side])
                                  ? search->flow.level[side]
                                  : greater(search->flow.level[side], floor_of(search, side));
        energy = energy_on(&passing, giver);
    }
    double excess = excess_over_law(search, passing, giver), sign = -outward(giver);
    if (discharge == 0 || search->enters_as_jet || search->site->structure->type->keeps_speed)
        return excess;
    /* As a discharge, so that the root finder meets no great change of slope. */
    energy -= widening_loss(search, &passing, giver);
    double gained =
        (needed_energy(search, &passing, !giver, energy) - energy) * (1 + fabs(discharge));
    return sign * greater(sign * excess, gained);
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
    double kept = site->structure->type->keeps_speed ? 1 - site->structure->loss_coefficient
                                                     : narrowing_share(search, giver);
    if (kept == 0 && !site->structure->type->keeps_speed)
        return;
    enum end taker = !giver;
    double energy = flow->level[giver] + kept * square(edge.velocity) / (2 * section->gravity);
    search->jet_depth =
        jet_depth(&site->sides[taker], flow->discharge, energy - floor_of(search, taker));
    set_side(search, taker, flow->discharge, INFINITY);
}

static void hold_level(struct search *search)
{
    struct blend *section = &search->site->sides[UPSTREAM];
    search->flow.edge[UPSTREAM] = riemann_depth(section, towards(search, UPSTREAM),
                                                search->held_level - floor_of(search, UPSTREAM));
    search->flow.taken = water_discharge(section, search->flow.edge[UPSTREAM]);
}

/* Where a dam has gone and the channel goes on without a step, the two waters simply meet. */
static struct site_flow meet_freely(struct site *site, const struct approach *approach)
{
    double sill = greater(approach->lift[UPSTREAM], approach->lift[DOWNSTREAM]);
    struct water sides[2] = {approach->water[UPSTREAM], approach->water[DOWNSTREAM]};
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        sides[side].depth = greater(sides[side].depth + approach->lift[side] - sill, 0);
    struct water met = riemann_meet(&site->section, sides[UPSTREAM], sides[DOWNSTREAM]);
    struct site_flow flow = {.discharge = water_discharge(&site->section, met)};
    flow.taken = flow.discharge;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        double held_back = lesser(sill - approach->lift[side], approach->water[side].depth);
        flow.edge[side] = water_carrying(&site->sides[side], flow.discharge, met.depth + held_back);
        flow.level[side] =
            site->beds[side] +
            (flow.edge[side].depth > 0 ? approach->lift[side] + flow.edge[side].depth : 0);
    }
    return flow;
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
    for (enum end side = UPSTREAM; side <= DOWNSTREAM && isnan(search.held_level); side++)
        if (approach->water[side].depth > 0)
            search.openness[side] = site_openness(
                site, side, floor_of(&search, side) + approach->water[side].depth, search.time);
    if (isinf(search.openness[UPSTREAM] + search.openness[DOWNSTREAM]) &&
        !grid_has_step(site->grid, site->face))
        return meet_freely(site, approach);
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
