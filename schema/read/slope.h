/* The slope of the river at an end, for the boundaries that carry it on beyond the sections. */
#ifndef FRESHET_SCHEMA_READ_SLOPE_H
#define FRESHET_SCHEMA_READ_SLOPE_H

#include "solver/model.h"

/* The fall of the bed towards that end, per length, whatever its bumps, pools and steps. It is 0 if
 * no fall or rise stands out from those, and NAN if the channel is faulty. */
double river_slope(const struct model *model, enum end end);

#endif
