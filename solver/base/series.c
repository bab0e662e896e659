#include "solver/base/series.h"

#include "solver/base/numeric.h"

#include <stdlib.h>

size_t count_up_to(const double *values, size_t count, double x)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (values[middle] <= x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t count_below(const double *values, size_t count, double x)
{
    return count_up_to(values, count, nextafter(x, -INFINITY));
}

static int by_value(const void *first, const void *second)
{
    const double *a = first, *b = second;
    return (*a > *b) - (*a < *b);
}

void sort_rising(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
}

double series_at(const struct series *series, double x)
{
    if (series->count == 0)
        return 0;
    size_t next = count_up_to(series->x, series->count, x);
    if (next == 0 || next == series->count)
        return series->y[next ? next - 1 : 0];
    double share = (x - series->x[next - 1]) / (series->x[next] - series->x[next - 1]);
    return between(series->y[next - 1], series->y[next], share);
}

double series_extended(const struct series *series, double x)
{
    const double *xs = series->x + series->count - 2, *ys = series->y + series->count - 2;
    return x > xs[1] ? between(ys[0], ys[1], (x - xs[0]) / (xs[1] - xs[0])) : series_at(series, x);
}

double series_next_change(const struct series *series, double x)
{
    size_t row = count_up_to(series->x, series->count, x);
    for (row = row ? row : 1; row < series->count; row++)
        if (series->y[row] != series->y[row - 1])
            return greater(series->x[row - 1], x);
    return INFINITY;
}

bool series_changes_before(const struct series *series, double end)
{
    return series_next_change(series, 0) < end;
}

double series_mean(const struct series *series, struct period period)
{
    size_t row = count_up_to(series->x, series->count, period.from);
    if (row == series->count || series->x[row] >= period.to)
        return series_at(series, (period.from + period.to) / 2);
    double x = period.from, y = series_at(series, x), sum = 0;
    for (; row < series->count && series->x[row] < period.to; row++) {
        sum += (series->x[row] - x) * (series->y[row] + y);
        x = series->x[row];
        y = series->y[row];
    }
    sum += 2 * (period.to - x) * series_at(series, (x + period.to) / 2);
    return sum / (2 * (period.to - period.from));
}

void series_range(const struct series *series, struct period period, double *least, double *most)
{
    double first = series_at(series, period.from), last = series_at(series, period.to);
    *least = lesser(first, last);
    *most = greater(first, last);
    for (size_t row = count_up_to(series->x, series->count, period.from);
         row < series->count && series->x[row] < period.to; row++) {
        *least = lesser(*least, series->y[row]);
        *most = greater(*most, series->y[row]);
    }
}
