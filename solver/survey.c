#include "solver/survey.h"

#include "solver/numeric.h"

#include <stdlib.h>

/* Ground that rises less than this, m, is flat. */
#define FLAT 1e-7

/* What changes in one zone when the water reaches `depth`. */
struct survey_event {
    double depth;
    size_t zone;
    double top_width, perimeter, flare, perimeter_rate;
};

static int by_depth(const void *a, const void *b)
{
    double first = ((const struct survey_event *)a)->depth;
    double second = ((const struct survey_event *)b)->depth;
    return (first > second) - (first < second);
}

static void add_event(struct survey *survey, struct survey_event event)
{
    survey->events[survey->event_count++] = event;
}

/* A straight stretch of ground, `run` wide, between two heights above the bed. The run of
 * an overhang is negative: it takes width away. */
static void add_ground(struct survey *survey, size_t zone, double run, double a, double b)
{
    double low = greater(lesser(a, b), 0), high = greater(greater(a, b), 0), rise = high - low;
    if (rise < FLAT) {
        add_event(survey, (struct survey_event){low < FLAT ? 0 : low, zone, run, fabs(run), 0, 0});
        return;
    }
    double flare = run / rise, rate = sqrt(1 + flare * flare);
    add_event(survey, (struct survey_event){low, zone, 0, 0, flare, rate});
    if (isfinite(high))
        add_event(survey, (struct survey_event){high, zone, 0, 0, -flare, -rate});
}

/* The zone just right of a station, or just left of it. */
static size_t zone_at(const struct series *manning, double station, bool right)
{
    size_t count = count_up_to(manning->x, manning->count, station);
    if (!right && count > 0 && manning->x[count - 1] == station)
        count--;
    return count ? count - 1 : 0;
}

static void add_segment(struct survey *survey, double from, double to, double first, double last)
{
    const struct series *manning = &survey->section->manning;
    if (from == to) {
        /* A wall belongs to the zone whose water touches it. */
        add_ground(survey, zone_at(manning, from, last < first), 0, first, last);
        return;
    }
    double sign = to > from ? 1 : -1;
    if (sign < 0) {
        swap(&from, &to);
        swap(&first, &last);
    }
    double station = from, height = first;
    size_t zone = zone_at(manning, from, true);
    for (; zone + 1 < manning->count && manning->x[zone + 1] < to; zone++) {
        double border = manning->x[zone + 1];
        double there = between(first, last, (border - from) / (to - from));
        add_ground(survey, zone, sign * (border - station), height, there);
        station = border;
        height = there;
    }
    add_ground(survey, zone, sign * (to - station), height, last);
}

bool survey_begin(struct survey *survey, const struct section *section, struct arena *scratch)
{
    size_t count = section->points.count, zones = section->manning.count;
    *survey = (struct survey){
        .section = section,
        .zones = ARENA_NEW(scratch, struct survey_zone, zones),
        .events = ARENA_NEW(scratch, struct survey_event, 2 * (count + zones + 1)),
    };
    if (scratch->failed)
        return false;
    const double *x = section->points.x, *z = section->points.y, bed = section->bed;
    add_segment(survey, x[0], x[0], INFINITY, z[0] - bed);
    for (size_t i = 1; i < count; i++)
        add_segment(survey, x[i - 1], x[i], z[i - 1] - bed, z[i] - bed);
    add_segment(survey, x[count - 1], x[count - 1], z[count - 1] - bed, INFINITY);
    qsort(survey->events, survey->event_count, sizeof *survey->events, by_depth);
    return true;
}

double survey_next_break(const struct survey *survey)
{
    return survey->next_event < survey->event_count ? survey->events[survey->next_event].depth
                                                    : INFINITY;
}

void survey_raise(struct survey *survey, double depth)
{
    double rise = depth - survey->depth;
    for (size_t i = 0; i < survey->section->manning.count; i++) {
        struct survey_zone *zone = &survey->zones[i];
        zone->area += rise * (zone->top_width + rise * zone->flare / 2);
        zone->top_width += rise * zone->flare;
        zone->perimeter += rise * zone->perimeter_rate;
    }
    survey->depth = depth;
}

void survey_pass_break(struct survey *survey)
{
    while (survey_next_break(survey) <= survey->depth) {
        const struct survey_event *event = &survey->events[survey->next_event++];
        struct survey_zone *zone = &survey->zones[event->zone];
        zone->top_width += event->top_width;
        zone->perimeter += event->perimeter;
        zone->flare += event->flare;
        zone->perimeter_rate += event->perimeter_rate;
    }
}

void survey_top_width(const struct survey *survey, double *top_width, double *flare)
{
    *top_width = *flare = 0;
    for (size_t i = 0; i < survey->section->manning.count; i++) {
        *top_width += (double)survey->zones[i].top_width;
        *flare += (double)survey->zones[i].flare;
    }
    if (isinf(survey_next_break(survey)))
        *flare = 0; /* between the end walls, but for round-off */
}

double survey_conveyance(const struct survey *survey, double manning)
{
    const struct series *roughness = &survey->section->manning;
    double sum = 0;
    for (size_t i = 0; i < roughness->count; i++) {
        const struct survey_zone *zone = &survey->zones[i];
        double share = manning > 0 ? manning / roughness->y[i] : 1;
        sum += share * section_factor((double)zone->area, (double)zone->perimeter);
    }
    return sum;
}

double survey_closing_depth(const struct section *section)
{
    struct arena scratch = {0};
    struct survey survey;
    double closing = INFINITY, top_width, flare;
    bool ready = survey_begin(&survey, section, &scratch);
    while (ready && isinf(closing) && isfinite(survey_next_break(&survey))) {
        survey_raise(&survey, survey_next_break(&survey));
        survey_top_width(&survey, &top_width, &flare);
        bool closed = survey.depth > 0 && top_width <= FLAT * FLAT;
        survey_pass_break(&survey);
        survey_top_width(&survey, &top_width, &flare);
        if (closed || top_width < 0 || (top_width == 0 && flare <= 0))
            closing = survey.depth;
    }
    arena_free(&scratch);
    return closing;
}
