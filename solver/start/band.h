/* A banded linear system, solved by elimination with row pivoting in time proportional to its
 * size. */
#ifndef FRESHET_SOLVER_START_BAND_H
#define FRESHET_SOLVER_START_BAND_H

#include "solver/base/arena.h"

struct band {
    size_t size;
    size_t reach; /* entries lie at most this far from the diagonal */
    double *entries;
};

bool band_create(struct band *band, size_t size, size_t reach, struct arena *arena);
void band_clear(struct band *band);

/* Each row has room for what pivoting adds on its right. */
static inline double *band_at(const struct band *band, size_t row, size_t column)
{
    return &band->entries[row * (3 * band->reach + 1) + band->reach + column - row];
}

/* Turns the right-hand side into the solution, and spoils the matrix. False if it is singular. */
bool band_solve(struct band *band, double *values);

#endif
