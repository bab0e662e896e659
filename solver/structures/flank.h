/* Flow over the barrier and the ground beside a structure's opening. Each metre across the valley
 * is a weir of its own, drowned by its own depth of tailwater. Only how much width lies at each
 * level matters, so that is what is kept. */
#ifndef FRESHET_SOLVER_STRUCTURES_FLANK_H
#define FRESHET_SOLVER_STRUCTURES_FLANK_H

#include "solver/base/arena.h"
#include "solver/model.h"

/* A width of crest that is spread evenly between two levels. */
struct flank_band {
    double low, high, width;
};

/* A zeroed one is a wall of endless height. */
struct flank {
    bool given;
    const struct flank_band *bands; /* by rising level */
    size_t count;
    double top; /* its mean level across the opening, which the bands leave out */
};

/* The flank at x whose barrier has the level `top` against station, beside an opening of `width`.
 * The opening takes the lowest part of the barrier, and then of the bare ground. Gives false when
 * memory runs out. */
bool flank_tabulate(const struct model *model, double x, const struct series *top, double width,
                    struct arena *arena, struct flank *flank);

/* `levels` are by enum end, and the discharge is positive towards rising x. */
double flank_flow(const struct flank *flank, double coefficient, const double levels[2]);
/* The area of water over it, beside the opening. */
double flank_area(const struct flank *flank, double level);

#endif
