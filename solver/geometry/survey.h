/* Cuts a surveyed section into horizontal bands, within each of which top width and wetted
 * perimeter are linear in depth. One sweep from the bed up keeps the cost at n log n points. */
#ifndef FRESHET_SOLVER_GEOMETRY_SURVEY_H
#define FRESHET_SOLVER_GEOMETRY_SURVEY_H

#include "solver/geometry/section.h"
#include "solver/geometry/strips.h"

/* One strip at the sweep's depth. Long doubles, because the large rates of nearly flat
 * ground are added and later taken away again. */
struct survey_zone {
    long double area, top_width, perimeter;
    long double flare, perimeter_rate;
    double held[HOLDS]; /* the area below each hold */
    double roughness;   /* n^1.5, by which its perimeter is weighed */
};

struct survey {
    const struct section *section;
    struct strips strips;
    size_t first, last; /* the strips within its extent */
    struct survey_zone *zones;
    struct survey_event *events;
    size_t event_count, next_event;
    size_t most_breaks;
    double depth;
};

/* Leaves the water at the section's bed; any lower ground is taken to lie at that level. Where the
 * extent cuts the section, the water ends without friction. Gives false when memory runs out. */
bool survey_begin(struct survey *survey, const struct section *section, struct extent extent,
                  struct arena *scratch);
/* The depth of the next break in the outline; infinite when there is none. */
double survey_next_break(const struct survey *survey);
/* Raises the water to `depth`, which must not lie beyond the next break. */
void survey_raise(struct survey *survey, double depth);
/* Takes in the ground at the present depth, if there is a break here. */
void survey_pass_break(struct survey *survey);
void survey_top_width(const struct survey *survey, double *top_width, double *flare);

/* The water that moves. */
struct survey_flow {
    double area;
    double conveyance; /* the sum over the section's parts of A R^(2/3) / n; n is 1 if it is 0 */
};

struct survey_flow survey_flow(const struct survey *survey);

/* The least depth at which overhangs leave the section no width; infinite if there is none. */
double survey_closing_depth(const struct section *section);

#endif
