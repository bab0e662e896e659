/* A level pool, from its table of volume against level. Above the table it keeps its last area. It
 * cannot be drawn below the first row. */
#ifndef FRESHET_SOLVER_STRUCTURES_POOL_H
#define FRESHET_SOLVER_STRUCTURES_POOL_H

#include "solver/base/series.h"

static inline double pool_volume(const struct series *storage, double level)
{
    return series_extended(storage, level);
}

static inline double pool_level(const struct series *storage, double volume)
{
    return series_extended(&(struct series){storage->count, storage->y, storage->x}, volume);
}

#endif
