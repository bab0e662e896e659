#include "solver/levees/routing.h"

#include "solver/base/numeric.h"
#include "solver/scheme.h"

/* A flood wave runs up to 5/3 as fast as critical flow, so this keeps it within a cell too. */
#define COURANT 0.55
/* The share of a discharge that is exchanged for its neighbours' in a step. It damps ripples. */
#define SMOOTHING 0.1
/* Water shallower than this, m, stays where it is. */
#define FILM 1e-3

double routing_longest_step(const struct land *land, const struct grid *grid)
{
    double most = 1e-30;
    for (size_t i = land->wet.first; i < land->wet.last; i++) {
        const struct land_cell *cell = &land->cells[i];
        if (cell->depth > 0)
            most = greater(most, cell->area /
                                     (cell->width * cell->length_ratio * square(grid->length[i])));
    }
    return COURANT / sqrt(grid->model->gravity * most);
}

/* The water of the cell with the higher level, where it passes a face. */
struct crossing {
    const struct land_cell *cell;
    double share; /* of its depth that stands above both floors */
    double slope; /* the fall of the level towards rising x */
};

static double discharge_after(struct crossing crossing, double before, double seconds)
{
    const struct land_cell *cell = crossing.cell;
    double gravity = cell->section.gravity, area = crossing.share * cell->area;
    double pull = seconds * gravity * area / cell->length_ratio,
           drive = before + pull * crossing.slope;
    double friction = pull / square(square(crossing.share) * cell->conveyance);
    double discharge = 2 * drive / (1 + sqrt(1 + 4 * friction * fabs(drive)));
    double critical_squared = square(area) * gravity * area * cell->length_ratio / cell->width;
    return square(discharge) > critical_squared ? copysign(sqrt(critical_squared), discharge)
                                                : discharge;
}

static double through_face(const struct land_cell *down, double distance, double before,
                           double seconds)
{
    const struct land_cell *up = down - 1;
    double fall = land_level(up) - land_level(down);
    const struct land_cell *higher = fall >= 0 ? up : down;
    double depth = land_level(higher) - greater(up->floor, down->floor);
    if (down->closed || depth < FILM)
        return 0;
    /* Nor does more pass than the smaller of the two could carry. */
    double narrowing = lesser(lesser(up->size, down->size) / higher->size, 1);
    return narrowing *
           discharge_after((struct crossing){higher, depth / higher->depth, fall / distance},
                           before / narrowing, seconds);
}

/* At the downstream end the land goes on as the river does; where that meets a level, the levee
 * closes round the land. Where a discharge or a rating decides
 * the whole outflow, it is closed, and its water leaves over the levee. */
static double through_end(const struct land_cell *last, const struct grid *grid,
                          const struct flow *river, double seconds)
{
    const struct boundary *end = &grid->model->ends[DOWNSTREAM];
    size_t i = grid->cells - 1;
    if (last->depth < FILM || end->type->role == GIVES_DISCHARGE || end->type == &boundary_rating)
        return 0;
    struct crossing crossing = {.cell = last, .share = 1, .slope = end->slope};
    if (end->type == &boundary_critical_depth) {
        crossing.slope = 2 * last->depth / grid->length[i];
    } else if (end->type->role == GIVES_LEVEL || !(end->slope > 0)) {
        crossing.share = (land_level(last) - last->crest) / last->depth;
        crossing.slope = (land_level(last) - greater(grid->bed[i] + river->depth[i], last->crest)) /
                         grid->length[i];
    }
    return crossing.share > 0 ? greater(discharge_after(crossing, last[1].discharge, seconds), 0)
                              : 0;
}

double routing_advance(struct land *land, const struct grid *grid, const struct flow *river,
                       double seconds)
{
    struct land_cell *cells = land->cells;
    struct span wet = land->wet;
    double behind = 0, left = 0;
    for (size_t face = wet.first + (wet.first == 0); face <= wet.last; face++) {
        struct land_cell *down = &cells[face];
        double own = down->discharge, discharge;
        if (face == grid->cells)
            discharge = through_end(down - 1, grid, river, seconds);
        else
            discharge =
                through_face(down, grid_distance(grid, face),
                             between(own, (behind + down[1].discharge) / 2, SMOOTHING), seconds);
        behind = own;
        /* No face takes more than half of what its cell holds. */
        size_t giver = face - (discharge >= 0);
        double most = greater(cells[giver].stored, 0) * grid->length[giver] / (2 * seconds);
        down->discharge = clamp(discharge, -most, most);
        if (down->discharge != 0 && face == grid->cells)
            left = seconds * down->discharge;
        else if (down->discharge != 0)
            span_take_in(&land->wet, face - (discharge < 0));
    }
    for (size_t i = land->wet.first; i < land->wet.last; i++) {
        cells[i].stored +=
            seconds * (cells[i].discharge - cells[i + 1].discharge) / grid->length[i];
        if (cells[i].stored > 0 || cells[i].depth > 0)
            land_derive(&cells[i]);
    }
    return left;
}
