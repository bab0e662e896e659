/* Cuts a surveyed section into horizontal bands, within each of which top width and wetted
 * perimeter are linear in depth. One sweep from the bed up keeps the cost at n log n points. */
#ifndef FRESHET_SOLVER_SURVEY_H
#define FRESHET_SOLVER_SURVEY_H

#include "solver/section.h"

/* One roughness zone at the sweep's depth. Long doubles, because the large rates of nearly flat
 * ground are added and later taken away again. */
struct survey_zone {
    long double area, top_width, perimeter;
    long double flare, perimeter_rate;
};

struct survey {
    const struct section *section;
    struct survey_zone *zones;
    struct survey_event *events;
    size_t event_count, next_event;
    double depth;
};

bool survey_begin(struct survey *survey, const struct section *section, struct arena *scratch);
/* The depth of the next break in the outline; infinite when there is none. */
double survey_next_break(const struct survey *survey);
/* Raises the water to `depth`, which must not lie beyond the next break. */
void survey_raise(struct survey *survey, double depth);
/* Takes in the ground at the present depth, if there is a break here. */
void survey_pass_break(struct survey *survey);
void survey_top_width(const struct survey *survey, double *top_width, double *flare);
/* The sum over the zones of A R^(2/3) manning / n. */
double survey_conveyance(const struct survey *survey, double manning);

/* The least depth at which overhangs leave the section no width; infinite if there is none. */
double survey_closing_depth(const struct section *section);

#endif
