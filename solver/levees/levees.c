#include "solver/levees/levees.h"

#include "solver/base/numeric.h"
#include "solver/levees/routing.h"
#include "solver/scheme.h"

/* The river's Courant number while water spills, at most. */
#define SPILLING_COURANT 2
enum { MOST_PARTS_OF_STEP = 200 };

bool levees_build(struct levees *levees, const struct grid *grid, struct arena *arena)
{
    *levees = (struct levees){.grid = grid, .spilling = {grid->cells, 0}};
    for (enum bank side = LEFT; side <= RIGHT; side++)
        if (!land_build(&levees->lands[side], grid, side, arena))
            return false;
    if (levees->lands[LEFT].cells || levees->lands[RIGHT].cells) {
        levees->spill = ARENA_NEW(arena, double, grid->cells);
        levees->unpaid = ARENA_NEW(arena, double, grid->cells);
    }
    return !arena->failed;
}

/* The water that goes from the river to the land in so many seconds, m2. It is the weir's flow, but
 * never more than half of what would make the two levels equal, so that they cannot swing. */
static double overflow(const struct land_cell *cell, double river_level, double seconds)
{
    const double levels[2] = {river_level, land_level(cell)};
    struct opening crest = {
        .invert = cell->crest, .width = cell->length_ratio, .coefficient = WEIR_COEFFICIENT};
    double passed = seconds * opening_flow(&crest, levels);
    if (passed == 0)
        return 0;
    double over = greater(river_level, cell->crest) - greater(levels[1], cell->crest);
    double river_room = cell->river_width * fabs(over);
    double land_room = greater(cell->width_at_crest, cell->width) * fabs(over) +
                       greater(cell->stored_to_crest - cell->stored, 0);
    if (passed < 0) {
        land_room = lesser(land_room, cell->stored - cell->stored_to_crest);
        river_room += cell->river_width * greater(cell->crest - river_level, 0);
    }
    double even =
        river_room > 0 && land_room > 0 ? river_room * land_room / (river_room + land_room) : 0;
    return clamp(passed, -even / 2, even / 2);
}

/* Until the end of a step, `spill` holds the water itself and not its rate. */
static void spill_over(struct levees *levees, struct land *land, const struct flow *river,
                       double seconds)
{
    for (size_t i = land->wet.first; i < land->wet.last; i++) {
        struct land_cell *cell = &land->cells[i];
        if (river->depth[i] <= cell->crest_depth && !(cell->stored > cell->stored_to_crest))
            continue;
        double level =
            levees->grid->bed[i] + river->depth[i] + levees->spill[i] / cell->river_width;
        double passed = overflow(cell, level, seconds);
        cell->stored += passed;
        levees->spill[i] -= passed;
        if (passed != 0)
            span_take_in(&levees->spilling, i);
    }
}

static double advance_side(struct levees *levees, struct land *land, const struct flow *river,
                           double seconds)
{
    for (size_t i = land->span.first; i < land->span.last; i++)
        if (river->depth[i] > land->cells[i].crest_depth)
            span_take_in(&land->wet, i);
    if (land->wet.first >= land->wet.last)
        return 0;
    double parts = clamp(ceil(seconds / routing_longest_step(land, levees->grid)), 1,
                         MOST_PARTS_OF_STEP),
           left = 0;
    for (size_t k = 0; k < (size_t)parts; k++) {
        spill_over(levees, land, river, seconds / parts);
        left += routing_advance(land, levees->grid, river, seconds / parts);
    }
    return left;
}

double levees_advance(struct levees *levees, const struct flow *river, double seconds)
{
    if (!levees->spill)
        return 0;
    for (size_t i = levees->spilling.first; i < levees->spilling.last; i++)
        levees->spill[i] = 0;
    levees->spilling = (struct span){levees->grid->cells, 0};
    double left = 0;
    for (enum bank side = LEFT; side <= RIGHT; side++)
        left += advance_side(levees, &levees->lands[side], river, seconds);
    for (size_t i = levees->spilling.first; i < levees->spilling.last; i++)
        levees->spill[i] /= seconds;
    return left;
}

void levees_settle_up(struct levees *levees)
{
    for (size_t i = levees->spilling.first; i < levees->spilling.last; i++) {
        if (levees->unpaid[i] == 0)
            continue;
        struct land_cell *fuller = NULL;
        for (const struct land *land = levees->lands; land < levees->lands + 2; land++)
            if (land->cells && land->cells[i].size > 0 &&
                (!fuller || land->cells[i].stored > fuller->stored))
                fuller = &land->cells[i];
        if (fuller) {
            fuller->stored -= levees->unpaid[i];
            land_derive(fuller);
        }
        levees->unpaid[i] = 0;
    }
}

double levees_longest_step(const struct levees *levees, const struct flow *river)
{
    double fastest = 0;
    for (size_t i = levees->spilling.first;
         levees->grid->model->scheme->implicit && i < levees->spilling.last; i++)
        if (levees->spill[i] != 0)
            fastest = greater(fastest, (fabs(river->velocity[i]) + river->celerity[i]) /
                                           levees->grid->length[i]);
    return fastest > 0 ? SPILLING_COURANT / fastest : INFINITY;
}

double levees_volume(const struct levees *levees)
{
    long double sum = 0;
    for (const struct land *land = levees->lands; land < levees->lands + 2; land++)
        for (size_t i = land->wet.first; i < land->wet.last; i++)
            sum += land->cells[i].stored * levees->grid->length[i];
    return (double)sum;
}
