#include "solver/geometry/survey.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"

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
    event.depth = event.depth < FLAT ? 0 : event.depth;
    if (event.zone >= survey->first && event.zone < survey->last)
        survey->events[survey->event_count++] = event;
}

/* A straight stretch of ground, `run` wide, between two heights above the bed. The run of
 * an overhang is negative: it takes width away. */
static void add_ground(struct survey *survey, size_t zone, double run, double a, double b)
{
    double low = greater(lesser(a, b), 0), high = greater(greater(a, b), 0);
    double rise = high - low;
    if (rise < FLAT) {
        add_event(survey, (struct survey_event){low, zone, run, fabs(run), 0, 0});
        return;
    }
    double flare = run / rise, rate = sqrt(1 + flare * flare);
    add_event(survey, (struct survey_event){low, zone, 0, 0, flare, rate});
    if (isfinite(high))
        add_event(survey, (struct survey_event){high, zone, 0, 0, -flare, -rate});
}

/* The zone just right of a station, or just left of it. */
static size_t zone_at(const struct strips *strips, double station, bool right)
{
    size_t count = count_up_to(strips->from, strips->count, station);
    if (!right && count > 0 && strips->from[count - 1] == station)
        count--;
    return count ? count - 1 : 0;
}

static void add_segment(struct survey *survey, double from, double to, double first, double last)
{
    const struct strips *strips = &survey->strips;
    if (from == to) {
        /* A wall belongs to the zone whose water touches it. */
        add_ground(survey, zone_at(strips, from, last < first), 0, first, last);
        return;
    }
    double sign = to > from ? 1 : -1;
    if (sign < 0) {
        swap(&from, &to);
        swap(&first, &last);
    }
    double station = from, height = first;
    size_t zone = zone_at(strips, from, true);
    for (; zone + 1 < strips->count && strips->from[zone + 1] < to; zone++) {
        double border = strips->from[zone + 1];
        double there = between(first, last, (border - from) / (to - from));
        add_ground(survey, zone, sign * (border - station), height, there);
        station = border;
        height = there;
    }
    add_ground(survey, zone, sign * (to - station), height, last);
}

static void add_strips(struct survey *survey)
{
    for (size_t i = survey->first; i < survey->last; i++) {
        const struct strip *strip = &survey->strips.all[i];
        survey->zones[i].roughness = strip->manning > 0 ? pow(strip->manning, 1.5) : 1;
        for (enum hold hold = 0; hold < HOLDS; hold++) {
            if (isfinite(strip->until[hold])) {
                add_event(survey, (struct survey_event){.depth = strip->until[hold], .zone = i});
                add_event(survey,
                          (struct survey_event){.depth = strip->until[hold] + strip->release[hold],
                                                .zone = i});
            }
        }
    }
}

bool survey_begin(struct survey *survey, const struct section *section, struct extent extent,
                  struct arena *scratch)
{
    const double *x = section->points.x, *z = section->points.y, bed = section->bed;
    *survey = (struct survey){.section = section};
    if (!strips_cut(&survey->strips, section, extent, scratch))
        return false;
    survey->first = zone_at(&survey->strips, extent.from, true);
    survey->last = zone_at(&survey->strips, extent.to, false) + 1;
    size_t count = section->points.count, zones = survey->strips.count, crossings = 0;
    for (size_t i = 1; i < count; i++)
        crossings += zone_at(&survey->strips, greater(x[i - 1], x[i]), true) -
                     zone_at(&survey->strips, lesser(x[i - 1], x[i]), true);
    survey->zones = ARENA_NEW(scratch, struct survey_zone, zones);
    survey->events =
        ARENA_NEW(scratch, struct survey_event, 2 * (count + crossings + HOLDS * zones));
    if (scratch->failed)
        return false;
    add_strips(survey);
    survey->most_breaks = survey->event_count + count + crossings + 1;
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
    for (size_t i = survey->first; i < survey->last; i++) {
        struct survey_zone *zone = &survey->zones[i];
        zone->area += rise * (zone->top_width + rise * zone->flare / 2);
        zone->top_width += rise * zone->flare;
        zone->perimeter += rise * zone->perimeter_rate;
        for (enum hold hold = 0; hold < HOLDS; hold++)
            if (depth <= survey->strips.all[i].until[hold])
                zone->held[hold] = (double)zone->area;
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
    for (size_t i = survey->first; i < survey->last; i++) {
        *top_width += (double)survey->zones[i].top_width;
        *flare += (double)survey->zones[i].flare;
    }
    if (isinf(survey_next_break(survey)))
        *flare = 0; /* between the end walls, but for round-off */
}

/* An area, and its wetted perimeter weighed by roughness. With that, one formula serves a part of
 * one n and a part of several (Horton and Einstein's composite). */
struct water_body {
    double area, perimeter;
};

/* What the holds have let go of a strip. */
static struct water_body released(const struct survey *survey, size_t i)
{
    const struct survey_zone *zone = &survey->zones[i];
    const struct strip *strip = &survey->strips.all[i];
    double held = 0, least = 1;
    for (enum hold hold = 0; hold < HOLDS; hold++) {
        double share = clamp((survey->depth - strip->until[hold]) / strip->release[hold], 0, 1);
        /* Slowly at first, while a little more area is still a large share of the flow's. */
        share *= (1 + 3 * share) / 4;
        held = greater(held, zone->held[hold] * (hold == HOLD_PERMANENT ? 1 : 1 - share));
        least = lesser(least, share);
    }
    return (struct water_body){(double)zone->area - held,
                               least * zone->roughness * (double)zone->perimeter};
}

struct survey_flow survey_flow(const struct survey *survey)
{
    struct survey_flow flow = {0};
    struct water_body part = {0};
    for (size_t i = survey->first; i < survey->last; i++) {
        struct water_body moving = released(survey, i);
        part = (struct water_body){part.area + moving.area, part.perimeter + moving.perimeter};
        if (i + 1 == survey->last || survey->strips.all[i + 1].begins_part) {
            flow.area += part.area;
            flow.conveyance += section_factor(part.area, part.perimeter);
            part = (struct water_body){0};
        }
    }
    return flow;
}

double survey_closing_depth(const struct section *section)
{
    struct arena scratch = {0};
    struct survey survey;
    double closing = INFINITY, top_width, flare;
    bool ready = survey_begin(&survey, section, WHOLE_SECTION, &scratch);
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
