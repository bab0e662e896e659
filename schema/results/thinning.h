/* Chooses the samples that several series on one time axis are cut down to. The peaks of all of
 * them are kept, and between those what departs most from straight lines. The series are taken in
 * one at a time, so only one need be in memory. */
#ifndef FRESHET_SCHEMA_RESULTS_THINNING_H
#define FRESHET_SCHEMA_RESULTS_THINNING_H

#include <stdbool.h>
#include <stddef.h>

/* How much a sample is wanted. A greater rank goes first. */
enum rank { RANK_NONE, RANK_EXTREME, RANK_END, RANK_PEAK };

struct thinning {
    size_t count, most;
    unsigned char *ranks; /* for each sample */
    size_t buckets;
    struct outlier *outliers; /* two for each bucket: the most above and below its neighbours */
};

/* `count` must be above `most`, and that at least 2. Gives false when memory runs out. It is to be
 * freed either way. */
bool thinning_begin(struct thinning *thinning, size_t count, size_t most);
/* The greatest value of a series (in size, if `signed_flow`) gets the rank `peak`. */
void thinning_add(struct thinning *thinning, const double *values, enum rank peak,
                  bool signed_flow);
/* How many samples hold a peak. */
size_t thinning_peaks(const struct thinning *thinning);
/* Writes at most `most` rising indices, and gives their number. */
size_t thinning_choose(struct thinning *thinning, size_t *chosen);
void thinning_free(struct thinning *thinning);

#endif
