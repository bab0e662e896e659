#include "schema/study/statistics.h"

#include "solver/base/numeric.h"

#include <stdlib.h>

const char *const percentile_names[PERCENTILES] = {"min", "p5", "p25", "p50", "p75", "p95", "max"};
static const double shares[PERCENTILES] = {0, 0.05, 0.25, 0.5, 0.75, 0.95, 1};

/* Hoare's selection: puts the value of that rank in its place, with none greater before it and none
 * less after it. */
static void select_rank(double *values, ptrdiff_t low, ptrdiff_t high, ptrdiff_t rank)
{
    while (low < high) {
        double pivot = values[rank];
        ptrdiff_t i = low, k = high;
        while (i <= k) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[k])
                k--;
            if (i <= k)
                swap(&values[i++], &values[k--]);
        }
        low = k < rank ? i : low;
        high = rank < i ? k : high;
    }
}

void find_percentiles(double *values, size_t count, double found[PERCENTILES])
{
    ptrdiff_t last = -1, placed = -1;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[++last] = values[i];
    for (size_t k = 0; k < PERCENTILES; k++) {
        double rank = shares[k] * (double)last;
        ptrdiff_t below = (ptrdiff_t)floor(rank + 1e-9), above = (ptrdiff_t)ceil(rank - 1e-9);
        for (ptrdiff_t each = below; last >= 0 && each <= above; each++) {
            if (each > placed) {
                select_rank(values, placed + 1, last, each);
                placed = each;
            }
        }
        found[k] = last < 0 ? NAN
                   : values[below] == values[above]
                       ? values[below]
                       : between(values[below], values[above], rank - (double)below);
    }
}

static int by_value(const void *first, const void *second)
{
    const struct ranked *a = first, *b = second;
    return (a->value > b->value) - (a->value < b->value);
}

void rank_values(double *values, size_t count, struct ranked *scratch)
{
    for (size_t i = 0; i < count; i++)
        scratch[i] = (struct ranked){isnan(values[i]) ? INFINITY : values[i], i};
    qsort(scratch, count, sizeof *scratch, by_value);
    double squares = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && scratch[end].value == scratch[first].value)
            end++;
        double rank = ((double)(first + end) - (double)count) / 2;
        squares += (double)(end - first) * square(rank);
        for (size_t i = first; i < end; i++)
            values[scratch[i].place] = rank;
    }
    for (size_t i = 0; i < count; i++)
        values[i] = squares > 0 ? values[i] / sqrt(squares) : NAN;
}
