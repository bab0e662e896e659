#include "solver/record/gauges.h"

#include "solver/base/numeric.h"
#include "solver/record/current.h"

/* A gauge lies in `cell`, part of the way to the next point: a cell, or an end of its reach. */
struct gauge_place {
    size_t cell, neighbour;
    bool at_end;
    struct site *site; /* if that end is a structure */
    enum end side;
    double share;
    double neighbour_bed;
    bool near_section; /* the face between the two stands on a section, with plain cells around */
    double plain_floors[2];
    struct speed_curves speeds[2]; /* of the cell and of its neighbour */
};

struct reading {
    double depth, discharge, velocity;
    double parts[PARTS]; /* their velocities */
};

/* So many cells on each side of a section tell the depth on it. */
enum { SECTION_CELLS = 3 };

static bool is_plain_section(const struct grid *grid, size_t face, struct span reach)
{
    if (face < reach.first + SECTION_CELLS || face + SECTION_CELLS > reach.last)
        return false;
    bool plain = true;
    for (size_t other = face + 1 - SECTION_CELLS; other < face + SECTION_CELLS; other++)
        plain &= !grid_has_step(grid, other);
    return plain && grid->places[face][UPSTREAM].share == 0;
}

static struct gauge_place place_of(const struct channel *channel, double x)
{
    const struct grid *grid = &channel->grid;
    size_t cell = grid_cell_at(grid, x);
    struct gauge_place place = {cell, cell, .side = x < grid->x[cell] ? UPSTREAM : DOWNSTREAM};
    place.share = fabs(x - grid->x[cell]) / grid_distance(grid, cell + place.side);
    place.site = channel_site_on(channel, cell + place.side);
    if (place.site || cell == grid_end_cell(grid, place.side)) {
        place.at_end = true;
        place.share = lesser(2 * fabs(x - grid->x[cell]) / grid->length[cell], 1);
    } else if (!grid_has_step(grid, cell + place.side)) {
        place.neighbour = place.side == UPSTREAM ? cell - 1 : cell + 1;
    }
    place.near_section = is_plain_section(grid, cell + place.side, grid_reach_at(grid, x));
    place.neighbour_bed =
        place.at_end ? grid_end_bed(grid, cell, place.side) : grid->bed[place.neighbour];
    return place;
}

bool gauges_place(struct gauges *gauges, const struct simulation *simulation, struct arena *arena)
{
    const struct channel *channel = &simulation->channel;
    const struct output *output = &channel->model->output;
    size_t count = output->gauge_count;
    *gauges = (struct gauges){
        .simulation = simulation,
        .count = count,
        .x = ARENA_NEW(arena, double, count),
        .bed = ARENA_NEW(arena, double, count),
        .plain_beds = {ARENA_NEW(arena, double, count), ARENA_NEW(arena, double, count)},
        .places = ARENA_NEW(arena, struct gauge_place, count)};
    if (arena->failed)
        return false;
    for (size_t k = 0; k < count; k++) {
        gauges->x[k] = output->gauges[k].x;
        gauges->places[k] = place_of(channel, gauges->x[k]);
        gauges->bed[k] = grid_surveyed_bed(&channel->grid, gauges->places[k].cell, gauges->x[k]);
        for (enum bank side = LEFT; side <= RIGHT; side++) {
            struct plain plain = plain_at(channel, gauges->places[k].cell, side, gauges->bed[k]);
            gauges->places[k].plain_floors[side] = plain.floor;
            gauges->plain_beds[side][k] = plain.bed;
        }
    }
    return true;
}

static struct reading in_cell(const struct flow *flow, size_t cell)
{
    return (struct reading){.depth = flow->depth[cell],
                            .discharge = flow->discharge[cell],
                            .velocity = flow->velocity[cell]};
}

static struct reading at_end(const struct simulation *simulation, const struct gauge_place *place)
{
    if (!place->site) {
        struct passage end =
            joints_end_passage(simulation->joints, place->side, simulation->step.to);
        return (struct reading){
            .depth = end.water.depth, .discharge = end.discharge, .velocity = end.water.velocity};
    }
    /* A dam that fails at second 0 has yet to let any water go. */
    struct site intact, *site = place->site;
    if (simulation->steps == 0) {
        intact = *site;
        intact.failure.breach = NULL;
        site = &intact;
    }
    struct site_flow flow = joints_site_flow(simulation->joints, site, simulation->step.to);
    return (struct reading){.depth = flow.level[!place->side] - place->neighbour_bed,
                            .discharge = flow.discharge,
                            .velocity = flow.edge[!place->side].velocity};
}

/* Turns a scheme's velocity into the reported one. `curves` are those that the cell was last on. */
static struct reading in_flow_area(struct reading reading, struct speed_curves *curves,
                                   const struct grid *grid, size_t cell)
{
    double depth = greater(reading.depth, 0);
    if (!(depth >= curves->low && depth < curves->high)) {
        struct blend section = grid_cell_section(grid, cell);
        *curves = blend_speeds(&section, depth);
    }
    for (enum part_kind kind = 0; kind < PARTS; kind++)
        reading.parts[kind] = reading.velocity * speed_ratio(curves, kind, depth);
    reading.velocity *= speed_ratio(curves, MEAN_SPEED, depth);
    return reading;
}

/* The depth at a face, carried on from the cells on one side of it. */
static double carried_depth(const struct flow *flow, size_t face, enum end side)
{
    const double *depth = flow->depth + face - (side == UPSTREAM);
    ptrdiff_t away = side == UPSTREAM ? -1 : 1;
    return greater(depth[0] + minmod(depth[0] - depth[away], depth[away] - depth[2 * away]) / 2, 0);
}

/* Where the bed bends, the surface of fast water bends with it, and a straight line between two
 * cells would cut the corner. The depth there is the one that the waves bring: from upstream in
 * supercritical flow, from downstream in subcritical flow, and critical where one turns into the
 * other. Slow water keeps the depth `across`, which is that of the straight line. */
static double depth_near_section(const struct flow *flow, const struct gauge_place *place,
                                 double across, double share)
{
    size_t face = place->cell + place->side;
    enum end from = flow->velocity[face - 1] + flow->velocity[face] >= 0 ? UPSTREAM : DOWNSTREAM;
    size_t first = face - !from, second = face - from;
    if (!(flow->celerity[first] > 0 && flow->celerity[second] > 0))
        return across;
    double before = fabs(flow->velocity[first]) / flow->celerity[first];
    double after = fabs(flow->velocity[second]) / flow->celerity[second];
    double depth = before < 1 && after > 1 ? between(flow->depth[first], flow->depth[second],
                                                     (1 - before) / (after - before))
                                           : carried_depth(flow, face, after > 1 ? from : !from);
    return between(across, between(flow->depth[place->cell], depth, share),
                   lesser(2 * square(greater(before, after)), 1));
}

static struct reading read_gauge(const struct gauges *gauges, size_t k)
{
    const struct simulation *simulation = gauges->simulation;
    const struct grid *grid = &simulation->channel.grid;
    struct gauge_place *place = &gauges->places[k];
    struct reading own = in_cell(simulation->flow, place->cell);
    struct reading other =
        place->at_end ? at_end(simulation, place) : in_cell(simulation->flow, place->neighbour);
    own = in_flow_area(own, &place->speeds[0], grid, place->cell);
    other = in_flow_area(other, &place->speeds[1], grid, place->neighbour);
    double bed = grid->bed[place->cell];
    /* On dry ground a gauge is dry, whatever stands next to it. */
    if (own.depth == 0 && !(place->at_end && place->share == 1))
        return (struct reading){0};
    if (other.depth > DRY_DEPTH) {
        own.depth = between(own.depth, other.depth, place->share);
        own.discharge = between(own.discharge, other.discharge, place->share);
        own.velocity = between(own.velocity, other.velocity, place->share);
        for (enum part_kind kind = 0; kind < PARTS; kind++)
            own.parts[kind] = between(own.parts[kind], other.parts[kind], place->share);
        bed = between(bed, place->neighbour_bed, place->share);
    }
    /* The grid rounds off the bed's corners. Deep water keeps its level over the true bed, and a
     * thin sheet its depth. At a shore the level alone decides. */
    double offset = bed - gauges->bed[k];
    own.depth += clamp(offset, other.depth > DRY_DEPTH ? -own.depth / 2 : -own.depth, own.depth);
    if (place->near_section) {
        double share = 2 * fabs(gauges->x[k] - grid->x[place->cell]) / grid->length[place->cell];
        own.depth = depth_near_section(simulation->flow, place, own.depth, share);
    }
    return own.depth > DRY_DEPTH ? own : (struct reading){0};
}

static void read_parts(const struct gauges *gauges, size_t k, const struct reading *reading,
                       const struct readings *readings)
{
    const struct gauge_place *place = &gauges->places[k];
    readings->part_velocity[MAIN_CHANNEL][k] = reading->parts[MAIN_CHANNEL];
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        const struct land_cell *land =
            land_beside(&gauges->simulation->channel.levees.lands[side], place->cell);
        double depth = land ? land->depth : greater(reading->depth - place->plain_floors[side], 0);
        readings->plain_depth[side][k] = depth;
        readings->part_velocity[side][k] = land        ? land_velocity(land)
                                           : depth > 0 ? reading->parts[side]
                                                       : 0;
    }
}

struct readings gauges_readings(const struct gauges *gauges, struct arena *arena)
{
    struct readings readings = readings_create(gauges->count, arena);
    if (channel_has_plains(&gauges->simulation->channel))
        readings_add_parts(&readings, gauges->count, gauges->plain_beds, arena);
    return readings;
}

void gauges_read(const struct gauges *gauges, const struct readings *readings)
{
    const struct land *lands = gauges->simulation->channel.levees.lands;
    for (size_t k = 0; k < gauges->count; k++) {
        struct reading reading = read_gauge(gauges, k);
        for (enum bank side = LEFT; side <= RIGHT; side++)
            if (lands[side].cells)
                reading.discharge += land_discharge(&lands[side].cells[gauges->places[k].cell]);
        readings->depth[k] = reading.depth;
        readings->discharge[k] = reading.discharge;
        readings->velocity[k] = reading.velocity;
        if (readings->part_velocity[MAIN_CHANNEL])
            read_parts(gauges, k, &reading, readings);
    }
}
