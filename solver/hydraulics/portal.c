#include "solver/hydraulics/portal.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/riemann.h"

/* The velocity heads that an entrance with square edges in a headwall loses (FHWA, HDS-5). */
#define ENTRANCE_LOSS 0.5
/* Between these values of Q / (A sqrt(g D)) an entrance becomes submerged (HDS-5's 3.5 and 4). */
#define UNSUBMERGED 0.617
#define SUBMERGED 0.705
/* A jet that enters a conduit freely fills at most this share of its height. */
#define JET_HEIGHT 0.85
/* A jet is whole once the water beyond is lower than the critical depth by this share of it. */
#define JET_ONSET 0.3

/* The water on one side, as its waves see it. A conduit's would be infinitely fast once it is full,
 * so they are taken to be no faster than in an open rectangle of its height. Steady flows do not
 * depend on that. */
struct side {
    struct blend *own;   /* its true section */
    struct blend *waves; /* that, or `rectangle` */
    double full_area;    /* if it is a conduit that runs full; else 0 */
    struct blend rectangle;
    struct section_table table;
    struct outline_piece outline;
    double floor;       /* of `waves`, above the opening's sill */
    struct water water; /* in `waves`, towards the portal */
};

struct passage_search {
    struct step *step;
    struct side *giver, *taker;
    double loss; /* of the entrance, in velocity heads */
};

static void side_start(struct side *side, struct blend *own, struct water water, double sill)
{
    double crown = blend_crown(own);
    *side = (struct side){.own = own, .waves = own, .floor = -sill, .water = water};
    if (isinf(crown))
        return;
    double area = blend_area(own, lesser(water.depth, crown)),
           width = blend_area(own, crown) / crown;
    side->full_area = water.depth >= crown ? area : 0;
    side->water.velocity *= water.depth > crown ? blend_area(own, water.depth) / area : 1;
    side->outline = (struct outline_piece){.high = INFINITY, .top_width = width};
    side->table = (struct section_table){.outline = &side->outline, .outline_count = 1};
    side->rectangle.gravity = own->gravity;
    blend_add(side->waves = &side->rectangle, &side->table, 1, 0);
    side->water.depth = area / width;
    side->floor += water.depth - side->water.depth;
}

/* The water against the portal on one side. */
struct edge {
    double level; /* above the sill */
    double speed;
};

static struct edge edge_of(struct side *side, double outflow)
{
    if (side->full_area > 0) { /* Joukowsky's relation */
        double depth = side->water.depth, gain = side->water.velocity - outflow / side->full_area;
        return (struct edge){side->floor + depth + gain * sqrt(depth / side->own->gravity),
                             fabs(outflow) / side->full_area};
    }
    struct water water = riemann_discharge(side->waves, side->water, outflow, 0);
    double area = blend_area(side->waves, water.depth);
    return (struct edge){side->floor + water.depth, area > 0 ? fabs(outflow) / area : 0};
}

static double head_of(const struct step *step, double speed)
{
    return square(speed) / (2 * step->opening.gravity);
}

static double opening_speed(struct step *step, double discharge, double depth)
{
    double area = blend_area(&step->opening, lesser(depth, step->height));
    return area > 0 ? discharge / area : 0;
}

static double opening_critical_depth(struct step *step, double discharge)
{
    return lesser(critical_depth(&step->opening, discharge, step->height / 2), step->height);
}

/* The energy with which a discharge passes an entrance that nothing beyond it holds back. Under
 * water that is HDS-5's equation for a submerged inlet, whose c grows with the entrance's loss. */
static double inlet_energy(const struct passage_search *search, double discharge, double critical)
{
    struct step *step = search->step;
    double height = step->height;
    double froude = opening_speed(step, discharge, height) / sqrt(step->opening.gravity * height);
    double open =
        critical + (1 + search->loss) * head_of(step, opening_speed(step, discharge, critical));
    double orifice = height * (0.8 + 0.83 * (1 + search->loss) * square(froude));
    return between(open, greater(orifice, open),
                   clamp((froude - UNSUBMERGED) / (SUBMERGED - UNSUBMERGED), 0, 1));
}

/* How much more energy a discharge needs than the water that approaches has. */
static double lacking_energy(double discharge, void *context)
{
    const struct passage_search *search = context;
    struct step *step = search->step;
    struct edge from = edge_of(search->giver, discharge), to = edge_of(search->taker, -discharge);
    double critical = opening_critical_depth(step, discharge),
           choking = opening_speed(step, discharge, critical);
    double speed = opening_speed(step, discharge, greater(to.level, critical));
    /* Water that is as fast as in the opening already has no entrance to pass. */
    double squeeze = speed > 0 ? clamp(1.25 * (1 - from.speed / speed), 0, 1) : 0;
    double inlet = between(critical + head_of(step, choking),
                           inlet_energy(search, discharge, critical), squeeze);
    double outlet = to.level + head_of(step, lesser(to.speed, speed)) +
                    head_of(step, greater(speed - to.speed, 0)) +
                    squeeze * search->loss * head_of(step, speed);
    return greater(inlet, outlet) - from.level - head_of(step, from.speed);
}

/* The water that leaves the portal. It turns by degrees into a jet as the water beyond falls below
 * the critical depth in the opening. */
static struct water leaving(struct step *step, struct side *taker, double discharge, double sill)
{
    double level = edge_of(taker, -discharge).level, crown = blend_crown(taker->own);
    double critical = opening_critical_depth(step, discharge), depth = greater(level + sill, 0);
    double free = critical > 0 ? clamp((1.001 - level / critical) / JET_ONSET, 0, 1) : 0;
    if (free > 0 && isfinite(crown)) {
        depth = lesser(depth, JET_HEIGHT * crown);
    } else if (free > 0) {
        double energy = sill + critical + head_of(step, opening_speed(step, discharge, critical));
        double jet = riemann_discharge(taker->own, taker->water, -discharge,
                                       jet_depth(taker->own, discharge, energy))
                         .depth;
        depth = between(depth, jet, free);
    }
    return (struct water){depth,
                          water_carrying(taker->own, -discharge, lesser(depth, crown)).velocity};
}

double portal_solve(struct step *step, const struct water sides[2], const double sills[2],
                    struct water edges[2])
{
    struct side both[2];
    side_start(&both[UPSTREAM], &step->sides[UPSTREAM], sides[UPSTREAM], sills[UPSTREAM]);
    side_start(&both[DOWNSTREAM], &step->sides[DOWNSTREAM], water_reversed(sides[DOWNSTREAM]),
               sills[DOWNSTREAM]);
    enum end giver = edge_of(&both[UPSTREAM], 0).level >= edge_of(&both[DOWNSTREAM], 0).level
                         ? UPSTREAM
                         : DOWNSTREAM,
             taker = !giver;
    struct side *from = &both[giver];
    struct passage_search search = {step, from, &both[taker],
                                    step->contraction > 0 ? step->contraction : ENTRANCE_LOSS};
    struct water free = riemann_free(from->waves, from->water);
    double most = water_discharge(from->waves, free), discharge = 0;
    if (from->full_area > 0)
        discharge = root_find(lacking_energy, &search,
                              greater(from->full_area * from->water.velocity, 0), 0, INFINITY);
    else if (most > 0 && lacking_energy(most, &search) <= 0)
        discharge = most;
    else if (most > 0)
        discharge = root_find(lacking_energy, &search, water_discharge(from->waves, from->water), 0,
                              (1 - 1e-9) * most);
    struct edge edge = edge_of(from, discharge);
    edges[giver] = (struct water){greater(edge.level + sills[giver], 0), edge.speed};
    edges[taker] = leaving(step, &both[taker], discharge, sills[taker]);
    edges[DOWNSTREAM] = water_reversed(edges[DOWNSTREAM]);
    return -outward(giver) * discharge;
}

double portal_entrance_energy(struct blend *conduit, double discharge, double depth_inside)
{
    struct step step = {.opening = *conduit, .height = blend_crown(conduit)};
    struct passage_search search = {.step = &step, .loss = ENTRANCE_LOSS};
    return greater(inlet_energy(&search, discharge, opening_critical_depth(&step, discharge)),
                   depth_inside +
                       (1 + ENTRANCE_LOSS) *
                           head_of(&step, opening_speed(&step, discharge, depth_inside)));
}
