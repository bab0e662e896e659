/* The first guess at a steady start. Shut gates, and dams whose level is given, part the channel
 * into reaches that each have a steady flow of their own. Below such a dam flows what it passes at
 * that level, whatever flows into its pool. */
#ifndef FRESHET_SOLVER_START_STEADY_H
#define FRESHET_SOLVER_START_STEADY_H

#include "solver/channel.h"

/* False if water enters a reach in which nothing sets the level. */
bool steady_exists(const struct model *model);
/* Gives false when memory runs out. */
bool steady_guess(struct channel *channel, double *stored, double *discharge);

#endif
