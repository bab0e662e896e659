#include "solver/structures/site.h"

#include "solver/base/numeric.h"
#include "solver/structures/pool.h"

/* A step may move a level pool by this share of its height, and a breach by this of its growth. */
#define POOL_SHARE 0.002
#define BREACH_SHARE 0.0025

struct site site_make(const struct grid *grid, size_t index, bool intact)
{
    const struct structure *structure = &grid->model->structures[index];
    size_t face = grid->structure_faces[index];
    struct site site = {structure, grid, face, .intact = intact};
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        size_t cell = face > 0 ? face - !side : 0;
        site.sides[side] = grid_cell_section(grid, cell);
        site.beds[side] = grid_end_bed(grid, cell, cell < face ? DOWNSTREAM : UPSTREAM);
        site.last.level[side] = site.beds[side];
        site.max_level[side] = -INFINITY;
    }
    if (face > 0)
        site.section = grid_end_section(grid, face - 1, DOWNSTREAM);
    if (structure_has_storage(structure)) {
        site.volume = pool_volume(&structure->dam.storage, structure->dam.level);
        site.last.level[UPSTREAM] = structure->dam.level;
    }
    return site;
}

double site_excess(const struct site *site, struct passing passing)
{
    passing.gravity = site->grid->model->gravity;
    passing.failure = site_has_failed(site) ? &site->failure : NULL;
    return site->structure->type->excess(site->structure, &passing);
}

/* Whether the breach is formed, and as large as the valley. */
static bool has_gone(struct site *site, double time)
{
    const struct failure *failure = &site->failure;
    if (!site_has_failed(site) || time < failure->start + failure->size.formation_time ||
        failure->breach->bottom > site->beds[UPSTREAM] + 0.05)
        return false;
    struct opening breach = failure_opening(failure, time);
    return opening_area(&breach, failure->breach->crest) >
           0.98 * blend_stored(&site->section, failure->breach->crest - site->beds[UPSTREAM]);
}

double site_openness(struct site *site, enum end side, double level, double time)
{
    const struct structure *structure = site->structure;
    struct blend *section = &site->sides[side];
    double depth = level - site->beds[side];
    if (!structure->type->gap || site->face == 0 || depth <= DRY_DEPTH)
        return 0;
    if (has_gone(site, time))
        return INFINITY;
    struct passing passing = {.time = time,
                              .failure = site_has_failed(site) ? &site->failure : NULL};
    struct gap gap = structure->type->gap(structure, &passing, level);
    double area = blend_stored(section, depth),
           below = clamp(gap.invert - site->beds[side], 0, depth);
    /* A crest may be longer than the channel is wide. */
    return gap.area > area / 2 ? lesser(gap.area, area - blend_stored(section, below)) / area
                               : gap.area / area;
}

struct span site_pool(const struct site *site, double level)
{
    const struct grid *grid = site->grid;
    size_t dam_above = 0;
    for (size_t k = 0; k < grid->model->structure_count; k++) {
        const struct structure *other = &grid->model->structures[k];
        size_t face = grid->structure_faces[k];
        if (structure_as_dam(other) && face < site->face && face > dam_above)
            dam_above = face;
    }
    struct span pool = {site->face, site->face};
    while (pool.first > dam_above && level > grid->bed[pool.first - 1] &&
           level > grid_end_bed(grid, pool.first - 1, DOWNSTREAM))
        pool.first--;
    return pool;
}

/* The volume of still water between the breach's bottom and a level. */
static double releasable(const struct site *site, double level)
{
    const struct dam *dam = &site->structure->dam;
    double bottom = lesser(dam->breach->bottom, level), volume = 0;
    if (dam->storage.count > 0)
        return pool_volume(&dam->storage, level) - pool_volume(&dam->storage, bottom);
    struct span pool = site_pool(site, level);
    for (size_t i = pool.first; i < pool.last; i++) {
        struct blend section = grid_cell_section(site->grid, i);
        volume += site->grid->length[i] *
                  (blend_stored(&section, level - site->grid->bed[i]) -
                   blend_stored(&section, greater(bottom - site->grid->bed[i], 0)));
    }
    return volume;
}

static struct failure failure_at(const struct site *site, double level)
{
    return failure_resolve(site->structure->dam.breach, level, releasable(site, level),
                           site->grid->model->gravity);
}

struct failure site_failure(const struct site *site)
{
    const struct breach *breach = structure_breach(site->structure);
    if (site_has_failed(site))
        return site->failure;
    return failure_at(site, isnan(breach->start_level) ? site->last.level[UPSTREAM]
                                                       : breach->start_level);
}

/* The headwater has gone from the last flow's to `level` at `time`, and the run has come to `now`.
 */
static void watch_breach(struct site *site, double level, double time, double now)
{
    const struct breach *breach = structure_breach(site->structure);
    if (!breach || site->intact || site_has_failed(site))
        return;
    double before = site->last.level[UPSTREAM];
    if (now >= breach->start_time) {
        site->failure = failure_at(site, level);
        site->failure.start = breach->start_time;
    } else if (level >= breach->start_level - 1e-9) { /* a pool that starts there counts */
        double share = now > 0 ? lesser((breach->start_level - before) / (level - before), 1) : 0;
        site->failure = failure_at(site, now > 0 ? breach->start_level : level);
        site->failure.start = between(site->last_time, time, share);
    }
}

static void fill_pool(struct site *site, double outflow, struct period period,
                      struct exchange *exchange)
{
    const struct series *storage = &site->structure->dam.storage;
    double seconds = period.to - period.from;
    double wanted = seconds * series_mean(&site->grid->model->ends[UPSTREAM].value, period);
    double left = site->volume - seconds * outflow,
           given = greater(wanted, lesser(storage->y[0] - left, 0));
    site->volume = greater(left + given, storage->y[0]); /* round-off only */
    exchange->inflow += greater(given, 0);
    exchange->outflow += greater(-given, 0);
    exchange->shortfall += given - wanted;
}

static void observe(struct site *site, const struct site_flow *flow, double time)
{
    if (fabs(flow->discharge) > site->max_discharge * (1 + 1e-9))
        site->peak_time = time;
    site->max_discharge = greater(site->max_discharge, fabs(flow->discharge));
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        site->max_level[side] = greater(site->max_level[side], flow->level[side]);
}

void site_pass(struct site *site, struct site_flow flow, struct period period,
               struct exchange *exchange)
{
    double time = (period.from + period.to) / 2;
    if (site->running) {
        observe(site, &flow, time);
        if (structure_has_storage(site->structure)) {
            fill_pool(site, flow.discharge, period, exchange);
            flow.level[UPSTREAM] = pool_level(&site->structure->dam.storage, site->volume);
            site->max_level[UPSTREAM] = greater(site->max_level[UPSTREAM], flow.level[UPSTREAM]);
            time = period.to;
        }
        site->formed = site_has_failed(site) &&
                       period.from >= site->failure.start + site->failure.size.formation_time;
        watch_breach(site, flow.level[UPSTREAM], time, period.to);
    }
    site->last = flow;
    site->last_time = time;
}

/* How long the structure itself will stay as it is. */
static double time_at_rest(const struct site *site, double now)
{
    const struct breach *breach = structure_breach(site->structure);
    if (site->structure->type == &structure_gate)
        return series_next_change(&site->structure->gate.opening, now) - now;
    if (site_has_failed(site))
        return site->formed ? INFINITY : 0;
    return breach && !site->intact && !isnan(breach->start_time) ? breach->start_time - now
                                                                 : INFINITY;
}

static double pool_step(const struct site *site, struct period period)
{
    const struct dam *dam = &site->structure->dam;
    double level = site->last.level[UPSTREAM], least, most;
    double move = POOL_SHARE * (greater(dam->crest.crest, level) - dam->storage.x[0]);
    series_range(&site->grid->model->ends[UPSTREAM].value, period, &least, &most);
    double filling = most - site->last.discharge, draining = site->last.discharge - least;
    double above = pool_volume(&dam->storage, level + move) - site->volume;
    double below = site->volume - pool_volume(&dam->storage, level - move);
    return lesser(filling > 0 ? above / filling : INFINITY,
                  draining > 0 && below > 0 ? below / draining : INFINITY);
}

double site_longest_step(struct site *site, double courant, double step, struct period period)
{
    const struct model *model = site->grid->model;
    const double *lengths = site->grid->length + site->face;
    double head = 0, length = lesser(lengths[-1], lengths[0]), reach = courant * length;
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        struct water edge = site->last.edge[side];
        double speed =
            fabs(edge.velocity) +
            blend_celerity(&site->sides[side], blend_wetted(&site->sides[side], edge.depth));
        step = lesser(step, reach / (speed + 1e-30));
        head = greater(head, site->last.level[side] - site->beds[!side]);
    }
    if (!site->running)
        return step;
    /* Whatever the structure releases, no wave from it outruns this step. */
    double safe = lesser(reach, length) / (1.7 * sqrt(model->gravity * greater(head, 0.01)));
    step = lesser(step, greater(time_at_rest(site, period.from), safe));
    double fine = INFINITY;
    if (structure_has_storage(site->structure))
        fine = pool_step(site, period_cut(period, step));
    if (site_has_failed(site) &&
        period.from < site->failure.start + site->failure.size.formation_time)
        fine = lesser(fine, BREACH_SHARE * site->failure.size.formation_time);
    return lesser(step, greater(fine, safe / 50));
}
