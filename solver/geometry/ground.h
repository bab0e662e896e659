/* The ground line of a surveyed section: elevation against station, with vertical walls where a
 * station repeats. */
#ifndef FRESHET_SOLVER_GEOMETRY_GROUND_H
#define FRESHET_SOLVER_GEOMETRY_GROUND_H

#include "solver/base/arena.h"
#include "solver/model.h"

/* The elevation at a station; the top of any wall there. Minus infinity beyond the ends. */
double ground_at(const struct series *ground, double station);
/* The lowest elevation between two stations that holds water, which the foot of a crack of no
 * width does not. Infinite if there is no ground between them. */
double ground_lowest(const struct series *ground, double from, double to);
/* The station of that lowest ground. */
double ground_lowest_station(const struct series *ground, double from, double to);

struct pond {
    double area, width;
};

/* The water that stands between two stations at a level. */
struct pond ground_pond(const struct series *ground, double from, double to, double level);
/* The ground with a solid block on it, which is a thin wall if it has no width. The stations must
 * not turn back. Empty when memory runs out. */
struct series ground_raise(const struct series *ground, struct patch block, struct arena *arena);

#endif
