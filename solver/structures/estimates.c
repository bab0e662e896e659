#include "solver/structures/estimates.h"

#include "solver/base/numeric.h"

#define HOUR 3600

static double froehlich_2008_slope(const struct dam_facts *dam)
{
    return dam->overtopping ? 1 : 0.7;
}

static double froehlich_2008_width(const struct dam_facts *dam, double side_slope)
{
    (void)side_slope;
    return 0.27 * (dam->overtopping ? 1.3 : 1) * pow(dam->volume, 0.32) * pow(dam->height, 0.04);
}

static double froehlich_2008_time(const struct dam_facts *dam)
{
    return 63.2 * sqrt(dam->volume / (dam->gravity * square(dam->height)));
}

static double froehlich_1995_slope(const struct dam_facts *dam)
{
    return dam->overtopping ? 1.4 : 0.9;
}

static double froehlich_1995_width(const struct dam_facts *dam, double side_slope)
{
    (void)side_slope;
    return 0.1803 * (dam->overtopping ? 1.4 : 1) * pow(dam->volume, 0.32) * pow(dam->height, 0.19);
}

static double froehlich_1995_time(const struct dam_facts *dam)
{
    return HOUR * 0.00254 * pow(dam->volume, 0.53) * pow(dam->height, -0.9);
}

static double von_thun_slope(const struct dam_facts *dam)
{
    return dam->embankment.cohesive ? 0.5 : 1;
}

static double von_thun_width(const struct dam_facts *dam, double side_slope)
{
    (void)side_slope;
    double volume = dam->volume;
    return 2.5 * dam->depth + (volume < 1.23e6   ? 6.1
                               : volume < 6.17e6 ? 18.3
                               : volume < 12.3e6 ? 42.7
                                                 : 54.9);
}

static double von_thun_time(const struct dam_facts *dam)
{
    return HOUR * (dam->embankment.erodible ? 0.015 * dam->depth : 0.02 * dam->depth + 0.25);
}

/* MacDonald and Langridge-Monopolis give the volume of embankment that is washed out. */
static double eroded_volume(const struct dam_facts *dam)
{
    double factor = dam->volume * dam->depth;
    return dam->embankment.earthfill ? 0.0261 * pow(factor, 0.769) : 0.00348 * pow(factor, 0.852);
}

static double macdonald_slope(const struct dam_facts *dam)
{
    (void)dam;
    return 0.5;
}

static double macdonald_width(const struct dam_facts *dam, double side_slope)
{
    double h = dam->height, crest = dam->embankment.crest_width,
           faces = dam->embankment.face_slopes;
    double sides = h * h * side_slope * (crest + h * faces / 3);
    return (eroded_volume(dam) - sides) / (h * (crest + h * faces / 2)) + side_slope * h;
}

static double macdonald_time(const struct dam_facts *dam)
{
    return HOUR * 0.0179 * pow(eroded_volume(dam), 0.364);
}

static const struct estimate estimates[] = {
    {"froehlich-2008", froehlich_2008_slope, froehlich_2008_width, froehlich_2008_time},
    {"froehlich-1995", froehlich_1995_slope, froehlich_1995_width, froehlich_1995_time},
    {"von-thun-gillette", von_thun_slope, von_thun_width, von_thun_time},
    {"macdonald", macdonald_slope, macdonald_width, macdonald_time},
};

const struct estimate *estimate_at(size_t index)
{
    return index < COUNT_OF(estimates) ? &estimates[index] : NULL;
}

bool estimate_fill(const struct estimate *estimate, const struct dam_facts *facts,
                   struct breach_size *size)
{
    bool open_slope = isnan(size->side_slope);
    if (open_slope)
        size->side_slope = estimate->side_slope(facts);
    if (isnan(size->formation_time))
        size->formation_time = estimate->formation_time(facts);
    if (!isnan(size->width))
        return false;
    double average = estimate->average_width(facts, size->side_slope);
    size->width = average - size->side_slope * facts->height;
    if (size->width >= 0)
        return false;
    size->width = 0;
    if (open_slope)
        size->side_slope = average / facts->height;
    return true;
}

bool estimate_is_in_range(const struct dam_facts *facts)
{
    return facts->height >= FITTED_HEIGHTS[0] && facts->height <= FITTED_HEIGHTS[1] &&
           facts->volume >= FITTED_VOLUMES[0] && facts->volume <= FITTED_VOLUMES[1];
}

double estimate_peak(const struct dam_facts *facts)
{
    return 0.607 * pow(facts->volume, 0.295) * pow(facts->depth, 1.24);
}
