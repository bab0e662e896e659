/* Small numerical helpers, and the one root finder of the solver. */
#ifndef FRESHET_SOLVER_BASE_NUMERIC_H
#define FRESHET_SOLVER_BASE_NUMERIC_H

#include <math.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Unlike fmin and fmax these compile to one instruction. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double clamp(double value, double low, double high)
{
    return lesser(greater(value, low), high);
}

static inline double square(double value)
{
    return value * value;
}

static inline void swap(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* From a at share 0 to b at share 1. */
static inline double between(double a, double b, double share)
{
    return a + share * (b - a);
}

static inline double minmod(double a, double b)
{
    return clamp(a, lesser(b, 0), greater(b, 0));
}

/* The generalised minmod: the gentler difference at steepness 1, monotonised central at 2. */
static inline double limited_slope(double behind, double ahead, double steepness)
{
    return minmod((behind + ahead) / 2, steepness * minmod(behind, ahead));
}

/* Where `rising` passes upward through zero in [low, high], searching outward from `guess`, so
 * that of several roots a near one is found. Gives the bound when there is no root before it.
 * `high` may be infinite. */
double root_find(double (*rising)(double x, void *context), void *context, double guess, double low,
                 double high);

#endif
