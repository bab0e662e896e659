#include "schema/study/sampling.h"

#include "solver/base/numeric.h"

#include <stdio.h>
#include <stdlib.h>

/* The output function of SplitMix64. */
static uint64_t scramble(uint64_t z)
{
    z += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

/* A Feistel network shuffles a power of four. Applied until the result is in range, it shuffles any
 * count. */
static size_t shuffled(uint64_t key, size_t index, size_t count)
{
    enum { ROUNDS = 8 };
    unsigned half = 3;
    while ((uint64_t)1 << 2 * half < count)
        half++;
    uint64_t mask = ((uint64_t)1 << half) - 1, place = index;
    do {
        for (uint64_t round = 0; round < ROUNDS; round++) {
            uint64_t left = place >> half, right = place & mask;
            place = right << half | (left ^ (scramble(key + (round << 32 | right)) & mask));
        }
    } while (place >= count);
    return (size_t)place;
}

double hypercube_share(uint64_t seed, size_t input, size_t member, size_t members)
{
    uint64_t key = scramble(scramble(seed) + input);
    double within = ((double)(scramble(scramble(key) + member) >> 40) + 0.5) / 0x1p24;
    return ((double)shuffled(key, member, members) + within) / (double)members;
}

static double normal_below(double z)
{
    return erfc(-z / sqrt(2)) / 2;
}

static double normal_excess(double z, void *share)
{
    return normal_below(z) - *(const double *)share;
}

/* Of the standard normal distribution, cut off at two values. */
static double normal_at(double share, double low, double high)
{
    share = between(normal_below(low), normal_below(high), share);
    return clamp(root_find(normal_excess, &share, 0.5, -9, 9), low, high);
}

static double triangular_at(const struct distribution *d, double share)
{
    double width = d->most - d->least, rising = d->centre - d->least;
    return share * width < rising ? d->least + sqrt(share * width * rising)
                                  : d->most - sqrt((1 - share) * width * (width - rising));
}

static double exactly_at(const struct distribution *d, double share)
{
    if (d->kind == UNIFORM)
        return between(d->least, d->most, share);
    if (d->kind == TRIANGULAR)
        return triangular_at(d, share);
    if (d->spread == 0)
        return d->centre;
    if (d->kind == NORMAL)
        return d->centre + d->spread * normal_at(share, (d->least - d->centre) / d->spread,
                                                 (d->most - d->centre) / d->spread);
    return d->centre *
           exp(d->spread * normal_at(share, log(greater(d->least, 0) / d->centre) / d->spread,
                                     log(d->most / d->centre) / d->spread));
}

/* Rounded to nine digits, so that a result shows the very value, and maths libraries agree on it.
 */
double distribution_at(const struct distribution *distribution, double share)
{
    if (distribution->kind == VALUES)
        return distribution->values[(size_t)(share * (double)distribution->count)];
    char text[32];
    snprintf(text, sizeof text, "%.9g", exactly_at(distribution, share));
    return clamp(strtod(text, NULL), distribution->least, distribution->most);
}
