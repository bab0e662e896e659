/* Regressions for the breach of an embankment dam, as Wahl (1998, 2001) gives them, and Froehlich's
 * of 2008. Most give the average width; a breach's own width is that at its bottom. */
#ifndef FRESHET_SOLVER_STRUCTURES_ESTIMATES_H
#define FRESHET_SOLVER_STRUCTURES_ESTIMATES_H

#include <stdbool.h>
#include <stddef.h>

struct embankment {
    bool earthfill, erodible, cohesive;
    double crest_width;
    double face_slopes; /* the sum of the two, horizontal per vertical */
};

struct dam_facts {
    double volume, depth; /* of the water above the breach's bottom */
    double height;        /* of the breach */
    bool overtopping;
    struct embankment embankment;
    double gravity;
};

struct breach_size {
    double width; /* at the bottom */
    double side_slope, formation_time;
};

struct estimate {
    const char *name;
    double (*side_slope)(const struct dam_facts *facts);
    double (*average_width)(const struct dam_facts *facts, double side_slope);
    double (*formation_time)(const struct dam_facts *facts);
};

/* The estimates in turn; NULL after the last. */
const struct estimate *estimate_at(size_t index);
/* Fills in the members that are NAN. Gives true if the average width is too small for the side
 * slopes: the breach is then a V, with steeper sides if they were left open. */
bool estimate_fill(const struct estimate *estimate, const struct dam_facts *facts,
                   struct breach_size *size);

/* The dams that Froehlich (2008) was fitted to: m and m3. The others had fewer of the same kind. */
#define FITTED_HEIGHTS ((const double[]){3, 93})
#define FITTED_VOLUMES ((const double[]){0.014e6, 660e6})
bool estimate_is_in_range(const struct dam_facts *facts);

/* Froehlich's (1995) peak outflow, and the factors that give its 95 % range. */
double estimate_peak(const struct dam_facts *facts);
#define PEAK_RANGE ((const double[]){0.53, 2.3})

static inline double breach_width_at(const struct breach_size *size, double height)
{
    return size->width + 2 * size->side_slope * height;
}

#endif
