#include "solver/record/warnings.h"

#include "solver/base/numeric.h"

/* Each check keeps the worst place that it has seen. */
static void consider(struct warning *worst, double x, double amount)
{
    if (amount > worst->amount) {
        worst->x = x;
        worst->amount = amount;
    }
}

static void take_excess(struct warning *worst, struct excess excess)
{
    consider(worst, excess.x, excess.amount);
    worst->time = excess.time;
}

static void peak_grew(const struct recorder *recorder, struct warning *worst)
{
    take_excess(worst, recorder->bounds.growth);
}

static void energy_gained(const struct recorder *recorder, struct warning *worst)
{
    take_excess(worst, recorder->bounds.energy);
}

static double surveyed_depth(const struct model *model, struct place place)
{
    double first = section_surveyed_depth(&model->sections[place.section]);
    double second = section_surveyed_depth(&model->sections[place.section + 1]);
    if (place.share == 0 || place.share == 1)
        return place.share == 0 ? first : second;
    return isfinite(first + second) ? between(first, second, place.share) : INFINITY;
}

static void above_survey(const struct recorder *recorder, struct warning *worst)
{
    const struct grid *grid = &recorder->simulation->channel.grid;
    const struct model *model = grid->model;
    const double *deepest = recorder->cells->max_depth;
    for (size_t i = 0; i < grid->cells; i++) {
        double top = (surveyed_depth(model, grid->places[i][UPSTREAM]) +
                      surveyed_depth(model, grid->places[i][DOWNSTREAM])) /
                     2;
        consider(worst, grid->x[i], deepest[i] - top);
    }
    for (size_t k = 0; k < model->section_count; k++) {
        const struct section *section = &model->sections[k];
        bool before_step = k + 1 < model->section_count && section[1].x == section->x;
        size_t cell = grid_cell_at(grid, section->x - (before_step ? grid->shortest / 2 : 0));
        double depth = lesser(deepest[cell], deepest[cell] + grid->bed[cell] - section->bed);
        consider(worst, section->x, depth - section_surveyed_depth(section));
    }
}

static void still_rising(const struct recorder *recorder, struct warning *worst)
{
    const struct envelope *envelope = recorder->cells;
    for (size_t i = 0; i < envelope->count; i++) {
        double rise = envelope->max_depth[i] - recorder->late_depth[i];
        if (envelope->peak_time[i] == recorder->model->duration &&
            rise > 0.005 * envelope->max_depth[i])
            consider(worst, envelope->x[i], rise);
    }
}

/* Compares each section's area under the peak with the area that the grid has there. */
static void coarse_grid(const struct recorder *recorder, struct warning *worst)
{
    const struct grid *grid = &recorder->simulation->channel.grid;
    const struct section *sections = grid->model->sections;
    for (size_t k = 1; k + 1 < grid->model->section_count; k++) {
        double x = sections[k].x;
        if (x == sections[k - 1].x || x == sections[k + 1].x) {
            /* One side of a step: it counts only if the grid has lost its reach altogether. */
            size_t reach = x == sections[k + 1].x ? k - 1 : k;
            double middle = (sections[reach].x + sections[reach + 1].x) / 2;
            size_t cell = grid_cell_at(grid, middle);
            if (grid->places[cell][UPSTREAM].section <= reach &&
                reach <= grid->places[cell][DOWNSTREAM].section)
                continue;
            x = middle;
        }
        size_t cell = grid_cell_at(grid, x);
        double depth = recorder->cells->max_depth[cell];
        if (depth < 0.05)
            continue;
        double share = clamp((x - grid->x[cell]) / grid->length[cell] + 0.5, 0, 1), seen = 0;
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
            struct blend face = grid_end_section(grid, cell, end);
            seen += (end == DOWNSTREAM ? share : 1 - share) * blend_area(&face, depth);
        }
        double bed = grid->bed[cell] + (share - 0.5) * grid->rise[cell];
        double true_depth = greater(depth + bed - sections[k].bed, 0);
        bool before_step = sections[k].x == sections[k + 1].x;
        struct blend own =
            grid_place_section(grid, before_step ? (struct place){k - 1, 1} : (struct place){k, 0});
        double area = blend_area(&own, true_depth);
        consider(worst, x, fabs(seen - area) / greater(seen, area));
    }
}

static void not_steady(const struct recorder *recorder, struct warning *worst)
{
    consider(worst, recorder->simulation->start.x, recorder->simulation->start.share);
}

static void shortfall(const struct recorder *recorder, struct warning *worst)
{
    if (recorder->simulation->exchange.shortfall > 1e-6 * recorder->simulation->exchange.outflow)
        consider(worst, NAN, recorder->simulation->exchange.shortfall);
}

static void beyond_rating(const struct recorder *recorder, struct warning *worst)
{
    const struct model *model = recorder->model;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        const struct series *table = &model->ends[end].value;
        if (model->ends[end].type == &boundary_rating)
            consider(worst, model->sections[end == DOWNSTREAM ? model->section_count - 1 : 0].x,
                     recorder->simulation->channel.ends[end].highest - table->x[table->count - 1]);
    }
}

/* Uniform flow is unstable where a flood wave would outrun a gravity wave (Vedernikov's number is
 * above 1). A dam break's front is as fast, but briefly, so the test is on the flow at the end. */
static void roll_waves(const struct recorder *recorder, struct warning *worst)
{
    const struct flow *flow = recorder->simulation->flow;
    size_t cells = recorder->cells->count;
    for (size_t i = cells; i-- > 0;) {
        double depth = flow->depth[i], speed = fabs(flow->velocity[i]);
        if (depth < 0.3 * recorder->cells->max_depth[i] || speed <= flow->celerity[i])
            continue;
        struct blend section = grid_cell_section(&recorder->simulation->channel.grid, i);
        if (water_regime(&section, (struct water){depth, speed}) == SUBCRITICAL)
            continue;
        double power =
            log(blend_conveyance(&section, 1.01 * depth) / blend_conveyance(&section, depth)) /
            log(blend_area(&section, 1.01 * depth) / blend_area(&section, depth));
        if (speed * (power - 1) > flow->celerity[i])
            consider(worst, recorder->cells->x[i], worst->amount + 1 / (double)cells);
    }
}

static void pressure_spike(const struct recorder *recorder, struct warning *worst)
{
    consider(worst, recorder->simulation->flow->blow_x, recorder->simulation->flow->blow);
}

static void first_order(const struct recorder *recorder, struct warning *worst)
{
    const struct channel *channel = &recorder->simulation->channel;
    for (size_t k = 0; recorder->model->scheme->first_order && k < recorder->model->structure_count;
         k++)
        if (site_has_failed(&channel->sites[k]))
            consider(worst, NAN,
                     (channel->grid.face_x[channel->grid.cells] - channel->grid.face_x[0]) /
                         (double)channel->grid.cells);
}

/* Conveyance that leaps with the level makes the flow unstable while it stays there. */
static void chatter(const struct recorder *recorder, struct warning *worst)
{
    enum { MOST_SWITCHES = 8 };
    const struct currents *currents = &recorder->currents;
    for (size_t i = currents->points.count; currents->switches && i-- > 0;)
        if (currents->switches[i] > MOST_SWITCHES)
            consider(worst, currents->points.x[i],
                     worst->amount + 1 / (double)currents->points.count);
}

static void drowned_levee(const struct recorder *recorder, struct warning *worst)
{
    struct drowned_levees drowned = recorder->simulation->drowned;
    if (drowned.count > 0)
        consider(worst, drowned.x, (double)drowned.count / (double)drowned.of);
}

/* Schemes that are not in conservation form win or lose water. */
static void volume(const struct recorder *recorder, struct warning *worst)
{
    consider(worst, NAN, fabs(volume_error(simulation_balance(recorder->simulation))));
}

static const struct {
    void (*check)(const struct recorder *recorder, struct warning *worst);
    double tolerated;
} checks[WARNING_CODES] = {
    [WARNING_PEAK_GREW] = {peak_grew, 0},
    [WARNING_ENERGY_GAINED] = {energy_gained, 0},
    [WARNING_ABOVE_SURVEY] = {above_survey, 0.001},
    [WARNING_STILL_RISING] = {still_rising, 0.001},
    [WARNING_COARSE_GRID] = {coarse_grid, 0.15},
    [WARNING_NOT_STEADY] = {not_steady, 0.02},
    [WARNING_SHORTFALL] = {shortfall, 1e-9},
    [WARNING_BEYOND_RATING] = {beyond_rating, 0.001},
    [WARNING_ROLL_WAVES] = {roll_waves, 0.15},
    [WARNING_VOLUME] = {volume, 0.001},
    [WARNING_FIRST_ORDER] = {first_order, 0},
    [WARNING_PRESSURE_SPIKE] = {pressure_spike, 0.1},
    [WARNING_CHATTER] = {chatter, 0},
    [WARNING_DROWNED_LEVEE] = {drowned_levee, 0},
};

void warnings_find(const struct recorder *recorder, struct outcome *outcome)
{
    for (enum warning_code code = 0; code < WARNING_CODES; code++) {
        struct warning worst = {.code = code, .time = NAN};
        checks[code].check(recorder, &worst);
        if (worst.amount > checks[code].tolerated)
            outcome->warnings[outcome->warning_count++] = worst;
    }
}
