/* Latin hypercube sampling. A value follows from the seed and its own place alone, so any machine
 * can work out any member. Changing how would change the members of stored jobs. */
#ifndef FRESHET_SCHEMA_STUDY_SAMPLING_H
#define FRESHET_SCHEMA_STUDY_SAMPLING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum distribution_kind { UNIFORM, TRIANGULAR, NORMAL, LOGNORMAL, VALUES };

struct distribution {
    enum distribution_kind kind;
    double least, most;    /* may be infinite for the normal kinds, which are cut off there */
    double centre, spread; /* the mode; the mean and sd; the median and the sd of the logarithm */
    const double *values;
    size_t count;
};

/* Between 0 and 1. Of an input's `members` shares, one falls in each of so many equal parts. */
double hypercube_share(uint64_t seed, size_t input, size_t member, size_t members);
/* The value that has this share of the distribution below it. */
double distribution_at(const struct distribution *distribution, double share);

#endif
