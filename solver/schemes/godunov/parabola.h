/* The piecewise parabolic interpolation of Colella and Woodward, on equal cells (Savic, III.2 and
 * appendix A). The steepening of A.16 to A.20 is left out, as the thesis advises. */
#ifndef FRESHET_SOLVER_GODUNOV_PARABOLA_H
#define FRESHET_SOLVER_GODUNOV_PARABOLA_H

#include <stdbool.h>

/* Over a cell, from 0 at its upstream end to 1 at its other (4.23, 4.28). */
struct parabola {
    double left, rise, bulge;
};

/* From the means of the cell and of two cells on each side. If `monotone`, it makes no new peak. */
struct parabola parabola_fit(const double means[5], bool monotone);

static inline double parabola_at(struct parabola parabola, double place)
{
    return parabola.left + place * (parabola.rise + parabola.bulge * (1 - place));
}

/* The mean between two places (3.37). */
static inline double parabola_mean(struct parabola parabola, double from, double to)
{
    return parabola_at(parabola, (from + to) / 2) - parabola.bulge * (to - from) * (to - from) / 12;
}

#endif
