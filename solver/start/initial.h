/* Builds the channel and finds the water in it at second 0, before any scheme has settled it.
 *
 * The land behind a levee starts dry. Where the river already stands above the crest that cannot
 * be, so such a levee is drowned: for the whole run it is only a ridge in the section, and the land
 * behind it is part of the river. */
#ifndef FRESHET_SOLVER_START_INITIAL_H
#define FRESHET_SOLVER_START_INITIAL_H

#include "solver/channel.h"

struct drowned_levees {
    size_t count, of; /* each side of each section counts as one */
    double x;         /* of the first section that has one */
};

struct initial {
    double *stored, *discharge; /* for each cell; the caller's, and zeroed here */
    struct drowned_levees drowned;
};

/* The channel's model is a copy without the drowned levees, if there are any. Gives false when
 * memory runs out. */
bool initial_find(struct initial *initial, struct channel *channel, const struct model *model,
                  bool intact, struct arena *arena);

#endif
