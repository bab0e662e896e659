/* Flow over a crest or through a hole, in either direction, free or drowned. Heads are levels above
 * the invert, without velocity head. */
#ifndef FRESHET_SOLVER_STRUCTURES_OPENING_H
#define FRESHET_SOLVER_STRUCTURES_OPENING_H

#define WEIR_COEFFICIENT 1.7  /* m^0.5/s: critical flow on a broad crest */
#define SIDE_COEFFICIENT 1.35 /* m^0.5/s: the same for the two triangles beside it */
#define ORIFICE_COEFFICIENT 0.6
/* A weir is drowned once the fall across it is less than this share of its head. */
#define DROWNING_RANGE 0.33

/* A trapezoid. */
struct opening {
    double invert, width, side_slope;
    double coefficient, side_coefficient;
};

/* What is left of a free flow when the tailwater stands `tail` above the crest, and the headwater
 * `head`. It falls to 0 at equal levels, with a finite slope. */
double drowning(double head, double tail);

double opening_area(const struct opening *opening, double level);
/* `levels` are by enum end, and the discharge is positive towards rising x. */
double opening_flow(const struct opening *opening, const double levels[2]);
/* The same under a roof `height` above the invert. It turns from weir flow to orifice flow without
 * a jump as the water rises past the roof. */
double opening_flow_under(const struct opening *opening, double height, double coefficient,
                          double gravity, const double levels[2]);

#endif
