/* What happens at the edge of a body of water, by the exact wave relations. Boundaries and steps
 * are built from these. Velocities and discharges are positive out of the water, towards the edge.
 *
 * A bore obeys the jump conditions of the real section. A rarefaction treats the section as the
 * power law that fits it at the inner depth, which is exact for rectangles and triangles. */
#ifndef FRESHET_SOLVER_HYDRAULICS_RIEMANN_H
#define FRESHET_SOLVER_HYDRAULICS_RIEMANN_H

#include "solver/hydraulics/hydraulics.h"

/* The velocity that a bore gives to the water that it runs into, by the jump conditions. */
double riemann_bore_gain(double gravity, struct wetted ahead, struct wetted behind);

/* The water at the edge when nothing holds it back: critical, or the inner water if faster. */
struct water riemann_free(struct blend *section, struct water inner);
/* ... when the depth beyond is held. Water enters at critical speed at most. */
struct water riemann_depth(struct blend *section, struct water inner, double depth);
/* ... when the outflow is a function of depth that does not fall. Less leaves if less arrives. */
struct water riemann_outflow(struct blend *section, struct water inner,
                             double (*outflow)(double depth, void *context), void *context);
/* ... when the discharge is given. An inflow enters at `jet_depth` if that is supercritical and
 * the water inside does not drown it; with no such depth (0) it is critical at most. */
struct water riemann_discharge(struct blend *section, struct water inner, double discharge,
                               double jet_depth);
/* ... when it meets other water. */
struct water riemann_meet(struct blend *section, struct water inner, struct water outer);

static inline struct water water_reversed(struct water water)
{
    return (struct water){water.depth, -water.velocity};
}

#endif
