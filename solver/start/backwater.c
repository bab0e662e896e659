#include "solver/start/backwater.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/portal.h"

/* Discharges in this file are positive towards the outlet, the end that holds the level. */
struct backwater {
    struct reach *reach;
    size_t cells;
    enum end outlet;
    double *lateral;   /* m2/s */
    double *discharge; /* in each cell */
    double *depth;
    double *critical;
    double outflow;
};

/* A place where the flow is known. */
struct station {
    double head; /* the energy level; minus infinity where it is dry */
    double friction_slope;
    double depth, level;
};

/* The search for the depth at the next place. */
struct stride {
    struct blend *section;
    double bed, discharge;
    struct station from;
    double length;                 /* positive away from the outlet */
    double weight;                 /* of the new place's friction */
    double contraction, expansion; /* only going away from the outlet */
};

static const struct station dry_station = {-INFINITY, 0, 0, -INFINITY};

static struct station station_of(struct blend *section, double bed, double discharge, double depth)
{
    if (depth <= 0)
        return dry_station;
    return (struct station){bed + water_energy(section, water_carrying(section, discharge, depth)),
                            discharge * fabs(discharge) / square(blend_conveyance(section, depth)),
                            depth, bed + depth};
}

/* Rises with depth on the subcritical side going up, and on the supercritical side going down. */
static double energy_error(double depth, void *context)
{
    const struct stride *stride = context;
    struct station here = station_of(stride->section, stride->bed, stride->discharge, depth);
    double slope = between(stride->from.friction_slope, here.friction_slope, stride->weight);
    double slowing = here.head - here.level - (stride->from.head - stride->from.level);
    double eddies = slowing > 0   ? stride->expansion * slowing
                    : slowing < 0 ? -stride->contraction * slowing
                                  : 0;
    return copysign(1, stride->length) *
           (here.head - stride->from.head - slope * stride->length - eddies);
}

static double stride_depth(struct stride stride, double low, double high)
{
    /* The mean of two friction slopes overshoots when the loss is large beside the depth. */
    double loss = 4 * fabs(stride.from.friction_slope * stride.length);
    stride.weight = 1 - 0.5 * stride.from.depth /
                            (stride.from.depth + loss * loss / (loss + stride.from.depth));
    return root_find(energy_error, &stride, stride.from.depth, low, high);
}

/* The k-th cell from the outlet. */
static size_t cell_from_outlet(const struct backwater *work, size_t k)
{
    return work->outlet == UPSTREAM ? work->reach->cells.first + k
                                    : work->reach->cells.last - 1 - k;
}

static void spread_discharge(struct backwater *work, double inflow)
{
    const struct grid *grid = &work->reach->channel->grid;
    /* Only a level can supply what is drawn off beyond the inflow. */
    bool supplied = work->reach->ends[work->outlet].boundary->type->role == GIVES_LEVEL;
    work->outflow = inflow;
    for (size_t k = work->cells; k-- > 0;) {
        size_t i = cell_from_outlet(work, k);
        double before = work->outflow;
        work->outflow += work->lateral[i] * grid->length[i];
        if (!supplied)
            work->outflow = greater(work->outflow, 0);
        work->discharge[i] = (before + work->outflow) / 2;
    }
}

/* The structure between the k-th cell from the outlet and the one before it, if there is one. */
static struct site *site_below(const struct backwater *work, size_t k)
{
    if (k == 0 || k == work->cells)
        return NULL;
    return channel_site_on(work->reach->channel, cell_from_outlet(work, k) + work->outlet);
}

/* Whether still water at a level on one side of a structure gets through it. */
static bool seeps(const struct site *site, enum end side, double level)
{
    struct passing passing = {.level = {level - 1e-3, level - 1e-3}};
    passing.level[side] = level;
    return isfinite(level) && site_excess(site, passing) != 0;
}

struct crossing {
    struct site *site;
    enum end far; /* the side whose depth is sought */
    struct passing passing;
};

static double beyond_law(double depth, void *context)
{
    struct crossing *crossing = context;
    enum end far = crossing->far;
    crossing->passing.level[far] = crossing->site->beds[far] + depth;
    crossing->passing.area[far] = blend_area(&crossing->site->sides[far], depth);
    return outward(far) * site_excess(crossing->site, crossing->passing);
}

/* From the cell on the outlet's side of a structure to the structure's other side. */
static struct station cross(const struct backwater *work, struct site *site, struct station from,
                            double discharge)
{
    enum end near = work->outlet, far = !near;
    if (discharge == 0)
        return seeps(site, near, from.level) ? from : dry_station;
    struct crossing crossing = {site, far, {.discharge = outward(near) * discharge}};
    double level = from.level + from.friction_slope * site->grid->length[site->face - !near] / 2;
    crossing.passing.level[near] = greater(level, site->beds[near]);
    crossing.passing.area[near] = blend_area(&site->sides[near], from.depth);
    double critical = critical_depth(&site->sides[far], discharge, 1);
    double depth = root_find(beyond_law, &crossing, from.depth, critical, critical + 1000);
    return station_of(&site->sides[far], site->beds[far], discharge, depth);
}

/* From the cell on the outlet's side of a step to the cell on its other side, where one of them is
 * a conduit. Water loses its speed as it leaves one, and needs head to enter one. */
static struct station pass_portal(const struct grid *grid, size_t near, size_t far,
                                  struct station from, double discharge)
{
    struct blend sections[2] = {grid_cell_section(grid, near), grid_cell_section(grid, far)};
    double crowns[2] = {blend_crown(&sections[0]), blend_crown(&sections[1])};
    if (isfinite(crowns[0]) && isinf(crowns[1])) {
        from.head = from.level =
            grid->bed[near] + portal_entrance_energy(&sections[0], discharge, from.depth);
        from.friction_slope = 0;
    } else if (isfinite(crowns[1]) && from.level > grid->bed[far] + crowns[1]) {
        from.head = from.level + square(discharge / blend_area(&sections[1], crowns[1])) /
                                     (2 * grid->model->gravity);
    }
    return from;
}

/* Gives the station at the inlet's cell. */
static struct station pass_up(struct backwater *work)
{
    const struct grid *grid = &work->reach->channel->grid;
    struct terminal *outlet = &work->reach->ends[work->outlet];
    double critical = critical_depth(&outlet->section, work->outflow, 1);
    double depth = greater(outlet->boundary->type->steady_depth(outlet, work->outflow), critical);
    struct station from = station_of(&outlet->section, outlet->bed, work->outflow, depth);
    for (size_t k = 0; k < work->cells; k++) {
        size_t i = cell_from_outlet(work, k);
        struct blend section = grid_cell_section(grid, i);
        double discharge = work->discharge[i];
        depth = critical = critical_depth(&section, discharge, critical);
        struct site *site = site_below(work, k);
        if (site)
            from = cross(work, site, from, discharge);
        else if (k > 0 && discharge > 0 && from.depth > 0 && grid_has_step(grid, i + work->outlet))
            from = pass_portal(grid, cell_from_outlet(work, k - 1), i, from, discharge);
        /* Still water reaches no further than the first crest above it. */
        bool reached = from.head > grid_end_bed(grid, i, work->outlet);
        struct stride stride = {&section, grid->bed[i], discharge, from,
                                .length = k && !site ? grid_distance(grid, i + work->outlet)
                                                     : grid->length[i] / 2};
        if (grid->contraction) {
            stride.contraction = grid->contraction[i];
            stride.expansion = grid->expansion[i];
        }
        if (discharge == 0)
            depth = reached ? greater(from.head - grid->bed[i], 0) : 0;
        else if (isfinite(from.head))
            depth = stride_depth(stride, critical, INFINITY);
        work->depth[i] = depth;
        work->critical[i] = critical;
        from = station_of(&section, grid->bed[i], discharge, depth);
    }
    return from;
}

static void pass_down(struct backwater *work, double inflow)
{
    const struct grid *grid = &work->reach->channel->grid;
    struct terminal *inlet = &work->reach->ends[!work->outlet];
    struct station from = {-INFINITY, 0, 0, -INFINITY}; /* dry while the flow is subcritical */
    if (inflow > 0) {
        double critical = critical_depth(&inlet->section, inflow, 1);
        double depth = inlet->boundary->type->role == GIVES_LEVEL
                           ? inlet->boundary->type->steady_depth(inlet, 0)
                           : terminal_jet_depth(inlet, inflow, 0, critical);
        depth = depth > 0 ? lesser(depth, critical) : critical;
        from = station_of(&inlet->section, inlet->bed, inflow, depth);
    }
    for (size_t k = work->cells; k-- > 0;) {
        size_t i = cell_from_outlet(work, k);
        struct blend section = grid_cell_section(grid, i);
        double discharge = work->discharge[i], critical = work->critical[i];
        if (isfinite(from.head) && discharge > 0 && !site_below(work, k + 1)) {
            struct stride stride = {&section, grid->bed[i], discharge, from,
                                    .length = k + 1 < work->cells
                                                  ? -grid_distance(grid, i + !work->outlet)
                                                  : -grid->length[i] / 2};
            double fast = stride_depth(stride, 1e-4 * critical, critical);
            if (water_force(&section, water_carrying(&section, discharge, fast)) >=
                water_force(&section, water_carrying(&section, discharge, work->depth[i])))
                work->depth[i] = fast;
        }
        double depth = work->depth[i] <= critical ? work->depth[i] : 0;
        from = station_of(&section, grid->bed[i], discharge, depth);
    }
}

static double held_level(struct terminal *terminal)
{
    return terminal->bed + terminal->boundary->type->steady_depth(terminal, 0);
}

/* How far the level at the inlet lies above the one held there, at this inflow. */
static double inlet_level_error(double inflow, void *context)
{
    struct backwater *work = context;
    const struct grid *grid = &work->reach->channel->grid;
    struct terminal *inlet = &work->reach->ends[!work->outlet];
    spread_discharge(work, inflow);
    struct stride stride = {&inlet->section, inlet->bed, inflow, pass_up(work),
                            .length = grid->length[cell_from_outlet(work, work->cells - 1)] / 2};
    double depth = critical_depth(&inlet->section, inflow, 1);
    if (isfinite(stride.from.head))
        depth = stride_depth(stride, greater(depth, DRY_DEPTH), INFINITY);
    double error = inlet->bed + depth - held_level(inlet);
    return fabs(error) < 1e-6 ? 0 : error;
}

static double find_inflow(struct backwater *work)
{
    struct terminal *inlet = &work->reach->ends[!work->outlet];
    if (inlet->boundary->type->role == GIVES_DISCHARGE)
        return outward(work->outlet) * series_at(&inlet->boundary->value, 0);
    if (inlet->boundary->type->role == GIVES_RELATION)
        return 0;
    struct wetted held = blend_wetted(&inlet->section, held_level(inlet) - inlet->bed);
    double most = held.area * blend_celerity(&inlet->section, held);
    /* A trickle already fills the channel to its highest crest, which may be above the level. */
    double trickle = 1e-9 * most;
    if (most == 0 || inlet_level_error(trickle, work) >= 0)
        return 0;
    return root_find(inlet_level_error, work, most / 4, trickle, most);
}

static enum end choose_outlet(struct terminal ends[2])
{
    const struct boundary *upstream = ends[UPSTREAM].boundary;
    enum boundary_role up = upstream->type->role, down = ends[DOWNSTREAM].boundary->type->role;
    if (up == GIVES_LEVEL && down == GIVES_LEVEL)
        return held_level(&ends[UPSTREAM]) >= held_level(&ends[DOWNSTREAM]) ? DOWNSTREAM : UPSTREAM;
    if (up == GIVES_RELATION && down == GIVES_RELATION)
        return ends[UPSTREAM].bed >= ends[DOWNSTREAM].bed ? DOWNSTREAM : UPSTREAM;
    /* A pool does not drain through an open end unless the bed falls that way. */
    bool drains = up == GIVES_RELATION && (upstream->type != &boundary_open || upstream->slope > 0);
    return down == GIVES_DISCHARGE || (drains && down == GIVES_LEVEL) ? UPSTREAM : DOWNSTREAM;
}

/* A level at the inlet from which nothing flows stands as a pool behind the first crest. */
static void fill_inlet_pool(struct backwater *work)
{
    const struct grid *grid = &work->reach->channel->grid;
    double level = held_level(&work->reach->ends[!work->outlet]);
    for (size_t k = work->cells; k-- > 0;) {
        size_t i = cell_from_outlet(work, k);
        const struct site *site = site_below(work, k + 1);
        if (level <= greater(grid->bed[i], grid_end_bed(grid, i, !work->outlet)) ||
            (site && !seeps(site, !work->outlet, level)))
            return;
        work->depth[i] = greater(work->depth[i], level - grid->bed[i]);
    }
}

bool backwater_compute(struct reach *reach, double *stored, double *discharge)
{
    const struct grid *grid = &reach->channel->grid;
    if (reach->ends[UPSTREAM].boundary->type->role == GIVES_DISCHARGE &&
        reach->ends[DOWNSTREAM].boundary->type->role == GIVES_DISCHARGE)
        return true;
    struct arena scratch = {0};
    struct backwater work = {
        .reach = reach,
        .cells = reach->cells.last - reach->cells.first,
        .outlet = choose_outlet(reach->ends),
        .lateral = ARENA_NEW(&scratch, double, grid->cells),
        .discharge = discharge,
        .depth = ARENA_NEW(&scratch, double, grid->cells),
        .critical = ARENA_NEW(&scratch, double, grid->cells),
    };
    bool ready = !scratch.failed;
    if (ready) {
        lateral_add(grid, (struct period){0, 0}, 1, work.lateral);
        lateral_add(grid, (struct period){0, 0}, -1, work.lateral);
        double inflow = find_inflow(&work);
        spread_discharge(&work, inflow);
        pass_up(&work);
        pass_down(&work, inflow);
        if (inflow == 0 && reach->ends[!work.outlet].boundary->type->role == GIVES_LEVEL)
            fill_inlet_pool(&work);
        for (size_t i = reach->cells.first; i < reach->cells.last; i++) {
            struct blend section = grid_cell_section(grid, i);
            stored[i] = blend_stored(&section, work.depth[i]);
            discharge[i] *= outward(work.outlet);
        }
    }
    arena_free(&scratch);
    return ready;
}
