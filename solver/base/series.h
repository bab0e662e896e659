/* A table of (x, y) rows with x not falling. As a function it is linear between rows and constant
 * beyond them; a constant is a table of one row. */
#ifndef FRESHET_SOLVER_BASE_SERIES_H
#define FRESHET_SOLVER_BASE_SERIES_H

#include <stdbool.h>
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

/* How far into a period a time lies, from 0 to 1. */
static inline double period_share(struct period period, double time)
{
    return period.to > period.from ? (time - period.from) / (period.to - period.from) : 1;
}

/* How many of the rising `values` are at most x. */
size_t count_up_to(const double *values, size_t count, double x);
/* How many are less than x. */
size_t count_below(const double *values, size_t count, double x);
void sort_rising(double *values, size_t count);

/* An empty series is zero everywhere. */
double series_at(const struct series *series, double x);
/* The same, but carried on along its last stretch, which must not be vertical. */
double series_extended(const struct series *series, double x);
/* The first place from x on at which it is not constant; infinite if there is none. */
double series_next_change(const struct series *series, double x);
/* Whether it is not constant between second 0 and `end`. */
bool series_changes_before(const struct series *series, double end);
/* The exact mean, so that a hydrograph delivers its volume whatever the time step. */
double series_mean(const struct series *series, struct period period);
void series_range(const struct series *series, struct period period, double *least, double *most);

#endif
