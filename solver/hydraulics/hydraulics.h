/* Steady flow in one section: critical and normal depth, energy and momentum. */
#ifndef FRESHET_SOLVER_HYDRAULICS_HYDRAULICS_H
#define FRESHET_SOLVER_HYDRAULICS_HYDRAULICS_H

#include "solver/geometry/blend.h"

/* The water in a section. */
struct water {
    double depth, velocity;
};

enum regime { SUBCRITICAL, SUPERCRITICAL };

/* A section with flood plains can have several critical depths; this finds one near `guess`. */
double critical_depth(struct blend *section, double discharge, double guess);
double normal_depth(struct blend *section, double discharge, double slope, double guess);

struct water water_carrying(struct blend *section, double discharge, double depth);
double water_discharge(struct blend *section, struct water water);
/* Depth plus velocity head, m. */
double water_energy(const struct blend *section, struct water water);
/* Q^2/A + g I, the flux of momentum, m4/s2. */
double water_force(struct blend *section, struct water water);
/* Where the moving area of a compound section widens fast, slow water can be faster than its waves.
 * That is no jet, so here it is supercritical only if it would be so in a V of its depth too. */
enum regime water_regime(struct blend *section, struct water water);

/* The water that carries `discharge` with a given energy, or critical flow if that is too little.
 */
struct water water_with_energy(struct blend *section, double discharge, double energy,
                               enum regime regime);
/* Of supercritical flow with that energy; 0 if it would choke. In a main channel between plains it
 * may do so at a depth where the whole discharge would be far too fast. */
double jet_depth(struct blend *section, double discharge, double energy);

#endif
