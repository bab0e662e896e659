/* Everything that a scheme shares with the run: the grid, its ends, its levees and its structures.
 */
#ifndef FRESHET_SOLVER_CHANNEL_H
#define FRESHET_SOLVER_CHANNEL_H

#include "solver/levees/levees.h"
#include "solver/structures/site.h"

struct channel {
    const struct model *model;
    struct grid grid;
    struct terminal ends[2]; /* the upstream one is not used if a level pool stands there */
    struct levees levees;
    struct site *sites; /* in the order of the model's structures */
};

/* With `intact`, no dam will fail. Gives false when memory runs out. */
bool channel_build(struct channel *channel, const struct model *model, bool intact,
                   struct arena *arena);
/* The site on a face; NULL if there is none. */
struct site *channel_site_on(const struct channel *channel, size_t face);
static inline bool channel_has_plains(const struct channel *channel)
{
    return channel->grid.compound || channel->levees.spill;
}

/* Raises the water behind each dam to its given level. */
void channel_fill_pools(const struct channel *channel, double *stored);

#endif
