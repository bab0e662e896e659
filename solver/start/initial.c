#include "solver/start/initial.h"

#include "solver/base/numeric.h"
#include "solver/start/steady.h"
#include "solver/start/zones.h"

#include <string.h>

/* A levee that holds the river in can raise it above the next. So for this many rounds only those
 * are drowned that lie at least half as deep as the deepest. */
enum { CAREFUL_ROUNDS = 5 };

static bool fill(struct initial *initial, struct channel *channel)
{
    size_t size = channel->grid.cells * sizeof(double);
    memset(initial->stored, 0, size);
    memset(initial->discharge, 0, size);
    if (channel->model->steady_start && !steady_guess(channel, initial->stored, initial->discharge))
        return false;
    zones_fill(&channel->grid, initial->stored, initial->discharge);
    channel_fill_pools(channel, initial->stored);
    return true;
}

/* How far the river stands above the levee on one side of a cell. */
static double overtopping(const struct channel *channel, const double *stored, size_t cell,
                          enum bank side)
{
    const struct land *land = &channel->levees.lands[side];
    if (!land->cells || land->cells[cell].size == 0)
        return -INFINITY;
    struct blend section = grid_cell_section(&channel->grid, cell);
    return blend_depth_holding(&section, stored[cell]) - land->cells[cell].crest_depth;
}

static double deepest_overtopping(const struct channel *channel, const double *stored)
{
    double most = 0;
    for (size_t i = 0; i < channel->grid.cells; i++)
        for (enum bank side = LEFT; side <= RIGHT; side++)
            most = greater(most, overtopping(channel, stored, i, side));
    return most;
}

/* Of the sections that give a cell its levee, the nearest. */
static size_t levee_section(const struct grid *grid, size_t cell, enum bank side)
{
    size_t best = grid->places[cell][UPSTREAM].section;
    double least = INFINITY;
    for (size_t k = best; k <= grid->places[cell][DOWNSTREAM].section + 1; k++) {
        double distance = fabs(grid->model->sections[k].x - grid->x[cell]);
        if (grid->parts[k]->behind_levee[side].table && distance < least) {
            least = distance;
            best = k;
        }
    }
    return best;
}

static void drown(struct initial *initial, const struct channel *channel, double deeper_than,
                  struct section *sections)
{
    for (size_t i = 0; i < channel->grid.cells; i++) {
        for (enum bank side = LEFT; side <= RIGHT; side++) {
            if (overtopping(channel, initial->stored, i, side) <= deeper_than)
                continue;
            struct section *section = &sections[levee_section(&channel->grid, i, side)];
            initial->drowned.count += section->levees[side] != NULL;
            initial->drowned.x = lesser(initial->drowned.x, section->x);
            section->levees[side] = NULL;
        }
    }
}

/* Makes `model` a copy whose sections may be changed, and gives those. */
static struct section *make_own(const struct model **model, struct arena *arena)
{
    struct model *copy = ARENA_NEW(arena, struct model, 1);
    struct section *sections = ARENA_NEW(arena, struct section, (*model)->section_count);
    if (!copy || !sections)
        return NULL;
    *copy = **model;
    copy->sections = memcpy(sections, copy->sections, copy->section_count * sizeof *sections);
    *model = copy;
    return sections;
}

bool initial_find(struct initial *initial, struct channel *channel, const struct model *model,
                  bool intact, struct arena *arena)
{
    struct section *sections = NULL;
    initial->drowned = (struct drowned_levees){.x = INFINITY};
    for (const struct section *each = model->sections;
         each < model->sections + model->section_count; each++)
        initial->drowned.of += (each->levees[LEFT] != NULL) + (each->levees[RIGHT] != NULL);
    for (int round = 0;; round++) {
        struct arena attempt = {0};
        bool ready = channel_build(channel, model, intact, &attempt) && fill(initial, channel);
        double deepest = ready ? deepest_overtopping(channel, initial->stored) : 0;
        bool settled = !(deepest > 0);
        if (!settled && !sections)
            sections = make_own(&model, arena);
        if (settled || !sections) {
            arena_adopt(arena, &attempt);
            return ready && settled;
        }
        drown(initial, channel, round < CAREFUL_ROUNDS ? deepest / 2 : 0, sections);
        arena_free(&attempt);
    }
}
