#include "schema/results/thinning.h"

#include "solver/base/numeric.h"

#include <stdlib.h>

/* The rank of a sample that has been chosen. */
enum { CHOSEN = RANK_PEAK + 1 };

struct outlier {
    double score; /* as a share of its series' range; 1 more for a crest or a trough */
    size_t sample;
};

static size_t bucket_start(const struct thinning *thinning, size_t bucket)
{
    return bucket * thinning->count / thinning->buckets;
}

bool thinning_begin(struct thinning *thinning, size_t count, size_t most)
{
    *thinning = (struct thinning){count, most, calloc(count, 1), most / 2,
                                  calloc(most, sizeof *thinning->outliers)};
    if (!thinning->ranks || !thinning->outliers)
        return false;
    thinning->ranks[0] = thinning->ranks[count - 1] = RANK_END;
    for (size_t bucket = 0; bucket < thinning->buckets; bucket++) {
        size_t first = bucket_start(thinning, bucket);
        thinning->outliers[2 * bucket].sample = first;
        thinning->outliers[2 * bucket + 1].sample =
            (first + bucket_start(thinning, bucket + 1)) / 2;
    }
    return true;
}

static void promote(struct thinning *thinning, size_t sample, enum rank rank)
{
    if (thinning->ranks[sample] < rank)
        thinning->ranks[sample] = (unsigned char)rank;
}

/* Upward if `sign` is 1. */
static void find_outlier(const struct thinning *thinning, size_t bucket, const double *values,
                         double range, double sign, struct outlier *best)
{
    size_t first = bucket_start(thinning, bucket), end = bucket_start(thinning, bucket + 1);
    size_t before = first - (first > 0), after = end - (end == thinning->count);
    double rim = greater(sign * values[before], sign * values[after]);
    for (size_t i = first; i < end; i++) {
        double line =
            between(values[before], values[after], (double)(i - before) / (double)(after - before));
        double crest = (sign * values[i] - rim) / range;
        double score = crest > 1e-3 ? 1 + crest : sign * (values[i] - line) / range;
        if (score > best->score)
            *best = (struct outlier){score, i};
    }
}

void thinning_add(struct thinning *thinning, const double *values, enum rank peak, bool signed_flow)
{
    size_t high = 0, low = 0;
    for (size_t i = 1; i < thinning->count; i++) {
        high = values[i] > values[high] ? i : high;
        low = values[i] < values[low] ? i : low;
    }
    double range = values[high] - values[low];
    if (!(range > 0))
        return;
    bool backward = signed_flow && -values[low] > values[high];
    promote(thinning, backward ? low : high, peak);
    promote(thinning, backward ? high : low, RANK_EXTREME);
    for (size_t bucket = 0; bucket < thinning->buckets; bucket++)
        for (size_t side = 0; side < 2; side++)
            find_outlier(thinning, bucket, values, range, side ? -1 : 1,
                         &thinning->outliers[2 * bucket + side]);
}

size_t thinning_peaks(const struct thinning *thinning)
{
    size_t count = 0;
    for (size_t i = 0; i < thinning->count; i++)
        count += thinning->ranks[i] == RANK_PEAK;
    return count;
}

static int by_falling_score(const void *first, const void *second)
{
    const struct outlier *a = first, *b = second;
    return a->score != b->score ? (a->score < b->score) - (a->score > b->score)
                                : (a->sample > b->sample) - (a->sample < b->sample);
}

size_t thinning_choose(struct thinning *thinning, size_t *chosen)
{
    unsigned char *ranks = thinning->ranks;
    size_t room = thinning->most, count = 0;
    for (enum rank rank = RANK_PEAK; rank > RANK_NONE; rank--) {
        for (size_t i = 0; i < thinning->count && room > 0; i++) {
            room -= ranks[i] == rank;
            ranks[i] = ranks[i] == rank ? CHOSEN : ranks[i];
        }
    }
    struct outlier *outliers = thinning->outliers;
    qsort(outliers, 2 * thinning->buckets, sizeof *outliers, by_falling_score);
    for (size_t k = 0; k < 2 * thinning->buckets && room > 0; k++) {
        room -= ranks[outliers[k].sample] != CHOSEN;
        ranks[outliers[k].sample] = CHOSEN;
    }
    for (size_t i = 0; i < thinning->count; i++)
        if (ranks[i] == CHOSEN)
            chosen[count++] = i;
    return count;
}

void thinning_free(struct thinning *thinning)
{
    free(thinning->ranks);
    free(thinning->outliers);
}
