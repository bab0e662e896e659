/* A table of (x, y) rows with x not falling. As a function it is linear between rows and constant
 * beyond them; a constant is a table of one row. */
#ifndef FRESHET_SOLVER_SERIES_H
#define FRESHET_SOLVER_SERIES_H

#include <stddef.h>

struct series {
    size_t count;
    const double *x, *y;
};

/* A stretch of time, s. It is an instant when both ends are equal. */
struct period {
    double from, to;
};

/* The first `seconds` of a period, or all of it if it is shorter. */
static inline struct period period_cut(struct period period, double seconds)
{
    double to = period.from + seconds;
    return (struct period){period.from, to < period.to ? to : period.to};
}

/* How many of the rising `values` are at most x. */
size_t count_up_to(const double *values, size_t count, double x);

/* An empty series is zero everywhere. */
double series_at(const struct series *series, double x);
/* The exact mean, so that a hydrograph delivers its volume whatever the time step. */
double series_mean(const struct series *series, struct period period);
void series_range(const struct series *series, struct period period, double *least, double *most);

#endif
