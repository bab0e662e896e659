/* Percentiles and rank correlation. */
#ifndef FRESHET_SCHEMA_STUDY_STATISTICS_H
#define FRESHET_SCHEMA_STUDY_STATISTICS_H

#include <stddef.h>

/* The least, five percentiles, and the greatest. */
enum { PERCENTILES = 7, BAND_PERCENTILES = PERCENTILES - 2 };

extern const char *const percentile_names[PERCENTILES];

/* Of the values that are not NAN, linear between their ranks; NAN if there are none. Reorders the
 * values. */
void find_percentiles(double *values, size_t count, double found[PERCENTILES]);

struct ranked {
    double value;
    size_t place;
};

/* Replaces values by their ranks, which equals share, centred and scaled to a length of 1. The sum
 * of the products of two such lists is Spearman's coefficient; NAN if one is all the same. */
void rank_values(double *values, size_t count, struct ranked *scratch);

#endif
