/* Cuts a surveyed section into vertical strips, within each of which one rule holds: one roughness,
 * on one side of each bank, and in or out of each ineffective area. */
#ifndef FRESHET_SOLVER_GEOMETRY_STRIPS_H
#define FRESHET_SOLVER_GEOMETRY_STRIPS_H

#include "solver/base/arena.h"
#include "solver/model.h"

#include <math.h>

/* What can hold a strip's water back until it passes a certain depth. */
enum hold {
    HOLD_INEFFECTIVE, /* until then its water stands still */
    HOLD_PERMANENT,   /* the water below that depth always stands still */
    HOLDS,
};

struct strip {
    double manning;
    bool begins_part;      /* conveyance is worked out for each part of the section, and summed */
    double until[HOLDS];   /* depths above the section's bed; minus infinity for no hold */
    double release[HOLDS]; /* each lets go over this rise: area and conveyance must not jump */
};

struct strips {
    size_t count;
    double *from; /* the station at which each begins; the first also takes all before that */
    struct strip *all;
};

/* The part of a section between two stations, which may be infinite. */
struct extent {
    double from, to;
};

#define WHOLE_SECTION ((struct extent){-INFINITY, INFINITY})

/* Cuts the whole section, and at both ends of the extent too. Gives false when memory runs out. */
bool strips_cut(struct strips *strips, const struct section *section, struct extent extent,
                struct arena *arena);

#endif
