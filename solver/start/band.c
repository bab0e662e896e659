#include "solver/start/band.h"

#include "solver/base/numeric.h"

#include <string.h>

bool band_create(struct band *band, size_t size, size_t reach, struct arena *arena)
{
    *band = (struct band){size, reach, ARENA_NEW(arena, double, (3 * reach + 1) * size)};
    return band->entries != NULL;
}

void band_clear(struct band *band)
{
    memset(band->entries, 0, (3 * band->reach + 1) * band->size * sizeof(double));
}

/* How many of the `most` rows or columns after k exist. */
static size_t count_after(const struct band *band, size_t k, size_t most)
{
    return k + most < band->size ? most : band->size - 1 - k;
}

bool band_solve(struct band *band, double *values)
{
    for (size_t k = 0; k < band->size; k++) {
        size_t rows = count_after(band, k, band->reach), best = k;
        size_t columns = count_after(band, k, 2 * band->reach);
        for (size_t row = k + 1; row <= k + rows; row++)
            if (fabs(*band_at(band, row, k)) > fabs(*band_at(band, best, k)))
                best = row;
        double *pivot = band_at(band, k, k);
        for (size_t j = 0; best != k && j <= columns; j++)
            swap(pivot + j, band_at(band, best, k) + j);
        swap(&values[k], &values[best]);
        if (!isnormal(pivot[0]))
            return false;
        for (size_t row = k + 1; row <= k + rows; row++) {
            double *entries = band_at(band, row, k), factor = entries[0] / pivot[0];
            if (factor == 0)
                continue;
            for (size_t j = 1; j <= columns; j++)
                entries[j] -= factor * pivot[j];
            values[row] -= factor * values[k];
        }
    }
    for (size_t k = band->size; k-- > 0;) {
        const double *row = band_at(band, k, k);
        for (size_t j = count_after(band, k, 2 * band->reach); j > 0; j--)
            values[k] -= row[j] * values[k + j];
        values[k] /= row[0];
    }
    return true;
}
