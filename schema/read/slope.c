#include "schema/read/slope.h"

#include "solver/base/numeric.h"

enum { SAMPLES = 41, PAIRS = SAMPLES * (SAMPLES - 1) / 2, ENOUGH_REACHES = 4, SHORTEST_PART = 16 };
/* A bed that leaves the river's line by less than this, m, has a bump and not a new slope. */
#define BUMP 0.6
/* A fall of less than this, m, is round-off. */
#define NO_FALL 1e-9

/* A straight line through the bed of the last `length` of the channel. */
struct trend {
    double length, slope;
    double scatter; /* the mean distance of the bed from it */
    size_t reaches;
};

static double median(double *values, size_t count)
{
    sort_rising(values, count);
    return values[count / 2];
}

/* The height of the bed above the end's at even distances from it, with the steps taken out. Gives
 * the number of reaches that this spans. */
static size_t sample_bed(const struct model *model, enum end end, double length,
                         double heights[SAMPLES])
{
    ptrdiff_t inward = end == UPSTREAM ? 1 : -1;
    const struct section *outer = &model->sections[end == UPSTREAM ? 0 : model->section_count - 1];
    double distance = 0, height = 0;
    size_t reaches = 0, k = 0;
    for (size_t left = model->section_count - 1; left > 0 && k < SAMPLES; left--, outer += inward) {
        double run = fabs(outer[inward].x - outer->x), rise = outer[inward].bed - outer->bed;
        if (run == 0)
            continue;
        for (; k < SAMPLES; k++) {
            double along = length * (double)k / (SAMPLES - 1) - distance;
            if (along > run * (1 + 1e-9) && left > 1)
                break;
            heights[k] = height + rise * along / run;
        }
        distance += run;
        height += rise;
        reaches++;
    }
    return reaches;
}

/* Theil and Sen's line, whose slope is the median of those between all pairs of points. */
static struct trend fit_trend(const struct model *model, enum end end, double length)
{
    double heights[SAMPLES] = {0}, slopes[PAIRS], spacing = length / (SAMPLES - 1);
    struct trend trend = {length, .reaches = sample_bed(model, end, length, heights)};
    size_t pairs = 0;
    for (size_t i = 0; i < SAMPLES; i++)
        for (size_t k = 0; k < i; k++)
            slopes[pairs++] = (heights[i] - heights[k]) / ((double)(i - k) * spacing);
    trend.slope = median(slopes, PAIRS);
    for (size_t i = 0; i < SAMPLES; i++)
        heights[i] -= trend.slope * (double)i * spacing;
    double middle = median(heights, SAMPLES);
    for (size_t i = 0; i < SAMPLES; i++)
        trend.scatter += fabs(heights[i] - middle) / SAMPLES;
    return trend;
}

static bool stands_out(struct trend trend, double scatters)
{
    return fabs(trend.slope) * trend.length + NO_FALL >= scatters * trend.scatter;
}

/* Whether the river really has another slope over the shorter length. */
static bool departs(struct trend shorter, struct trend longer)
{
    return fabs(shorter.slope - longer.slope) * shorter.length > BUMP + 6 * shorter.scatter;
}

double river_slope(const struct model *model, enum end end)
{
    if (model->section_count == 0)
        return NAN;
    double length = model->sections[model->section_count - 1].x - model->sections[0].x;
    struct trend river = fit_trend(model, end, length / 2);
    if (!stands_out(river, 8))
        river = fit_trend(model, end, length);
    for (int part = 4; part <= SHORTEST_PART; part *= 2) {
        struct trend last = fit_trend(model, end, length / part);
        if ((part == 4 || last.reaches >= ENOUGH_REACHES) && departs(last, river))
            river = last;
    }
    return stands_out(river, 2) && fabs(river.slope) * river.length > NO_FALL ? river.slope : 0;
}
