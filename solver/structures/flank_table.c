/* Makes a flank's bands from its barrier and the sections around it. */
#include "solver/structures/flank.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"

#include <stdlib.h>

enum { MOST_BANDS = 32 };
/* Every strip rises by this at least, m, so that width is continuous in level. */
#define LEAST_RISE 1e-6
/* The sides of a trapezoid are followed this far up, m. */
#define VALLEY_HEIGHT 1000.0

/* A straight piece of the higher of barrier and ground. */
struct strip {
    double low, high, width;
    bool barrier;
};

struct strips {
    struct strip *all;
    size_t count;
};

/* One of the sections around the structure, moved up or down to its place. */
struct side {
    const struct section *section;
    double weight, lift;
    double bed; /* at the structure; no ground lies below it */
};

/* The mean level of the banks, or else of the edges of the channel's roughness zone; NAN if there
 * are neither. */
static double bank_level(const struct section *section)
{
    const struct series *points = &section->points, *zones = &section->manning;
    if (section->shape != SHAPE_SURVEYED)
        return NAN;
    const double *banks = section->banks;
    for (size_t k = 1; !banks && k + 1 < zones->count; k++)
        if (ground_lowest(points, zones->x[k], zones->x[k + 1]) == section->bed)
            banks = &zones->x[k];
    return banks ? (ground_at(points, banks[LEFT]) + ground_at(points, banks[RIGHT])) / 2 : NAN;
}

/* At a step the upstream section holds. Between two sections the banks are brought into line, so
 * that an even plain stays even between a pool and a riffle. */
static void find_sides(const struct model *model, double x, struct side sides[2])
{
    const struct section *first = model->sections;
    while (first + 2 < model->sections + model->section_count && first[1].x < x)
        first++;
    double share = clamp((x - first->x) / (first[1].x - first->x), 0, 1);
    double bed = between(first->bed, first[1].bed, share);
    double fall = bank_level(first) - bank_level(first + 1);
    fall = isfinite(fall) ? fall : first->bed - first[1].bed;
    sides[0] = (struct side){first, 1 - share, -share * fall, bed};
    sides[1] = (struct side){first + 1, share, (1 - share) * fall, bed};
}

/* A section that is not surveyed has its stations from the centre line. */
static struct series ground_of(const struct section *section, double room[2][4])
{
    if (section->shape == SHAPE_SURVEYED)
        return section->points;
    double half = section->width / 2, outer = half + section->side_slope * VALLEY_HEIGHT;
    const double stations[] = {-outer, -half, half, outer};
    for (size_t i = 0; i < 4; i++) {
        room[0][i] = stations[i];
        room[1][i] = section->bed + (i == 0 || i == 3 ? VALLEY_HEIGHT : 0);
    }
    return (struct series){4, room[0], room[1]};
}

/* The straight line through rows i - 1 and i, which is level before the first row and after the
 * last. */
static double line_at(const struct series *line, size_t i, double station)
{
    if (i == 0 || i == line->count)
        return line->y[i ? i - 1 : 0];
    return between(line->y[i - 1], line->y[i],
                   (station - line->x[i - 1]) / (line->x[i] - line->x[i - 1]));
}

/* The water must pass a levee's crest to flow over the land behind it. */
static double least_level(const struct side *side, double station)
{
    const struct levee *const *levees = side->section->levees;
    for (enum bank bank = LEFT; bank <= RIGHT; bank++)
        if (levees[bank] && (station < levees[bank]->station) == (bank == LEFT))
            return greater(levees[bank]->crest + side->lift, side->bed);
    return side->bed;
}

static void add_strip(struct strips *strips, struct strip strip, double least)
{
    if (strip.high < strip.low)
        swap(&strip.low, &strip.high);
    if (strip.low < least && least < strip.high) {
        double below = strip.width * (least - strip.low) / (strip.high - strip.low);
        strips->all[strips->count++] =
            (struct strip){least, least + LEAST_RISE, below, strip.barrier};
        strip.width -= below;
    }
    strip.low = greater(strip.low, least);
    strip.high = greater(strip.high, strip.low + LEAST_RISE);
    strips->all[strips->count++] = strip;
}

/* Adds the higher of two straight lines, each given by its ends: up to four strips. */
static void add_higher(struct strips *strips, const double top[2], const double ground[2],
                       double width, double least)
{
    double first = top[0] - ground[0], last = top[1] - ground[1];
    double start = greater(top[0], ground[0]), end = greater(top[1], ground[1]);
    if (first * last >= 0) {
        add_strip(strips, (struct strip){start, end, width, first + last > LEAST_RISE}, least);
        return;
    }
    double share = first / (first - last), crossing = between(top[0], top[1], share);
    add_strip(strips, (struct strip){start, crossing, share * width, first > 0}, least);
    add_strip(strips, (struct strip){crossing, end, (1 - share) * width, last > 0}, least);
}

/* Walks along the barrier and the ground together. Ground that turns back is passed over. */
static void cut_strips(struct strips *strips, const struct side *side, const struct series *top)
{
    double room[2][4];
    struct series ground = ground_of(side->section, room);
    double from = ground.x[0];
    for (size_t i = 1; i < ground.count; i++) {
        while (from < ground.x[i]) {
            size_t k = count_up_to(top->x, top->count, from);
            double to = k < top->count ? lesser(top->x[k], ground.x[i]) : ground.x[i];
            const double tops[] = {line_at(top, k, from), line_at(top, k, to)};
            const double grounds[] = {line_at(&ground, i, from) + side->lift,
                                      line_at(&ground, i, to) + side->lift};
            add_higher(strips, tops, grounds, to - from, least_level(side, (from + to) / 2));
            from = to;
        }
    }
}

static double share_below(const struct strip *strip, double level)
{
    return clamp((level - strip->low) / (strip->high - strip->low), 0, 1);
}

/* The level below which the strips of one kind are `width` wide. */
static double level_of_width(const struct strips *strips, bool barrier, double width)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < strips->count; i++) {
        low = lesser(low, strips->all[i].low);
        high = greater(high, strips->all[i].high);
    }
    for (int halving = 0; halving < 64; halving++) {
        double middle = (low + high) / 2, sum = 0;
        for (const struct strip *strip = strips->all; strip < strips->all + strips->count; strip++)
            sum += strip->barrier == barrier ? strip->width * share_below(strip, middle) : 0;
        *(sum < width ? &low : &high) = middle;
    }
    return high;
}

/* Takes the opening out of the strips, and gives the mean level of what was there. */
static double remove_opening(struct strips *strips, double width)
{
    double taken = 0, moment = 0;
    for (int barrier = 1; barrier >= 0 && taken < width * (1 - 1e-6); barrier--) {
        double level = level_of_width(strips, barrier, width - taken);
        for (struct strip *strip = strips->all; strip < strips->all + strips->count; strip++) {
            double part = strip->barrier == barrier ? strip->width * share_below(strip, level) : 0;
            if (part == 0)
                continue;
            double cut = lesser(level, strip->high);
            taken += part;
            moment += part * (strip->low + cut) / 2;
            *strip = (struct strip){cut, greater(strip->high, cut + LEAST_RISE),
                                    strip->width - part, barrier};
        }
    }
    return moment / taken;
}

/* A corner of the curve of width against level. */
struct corner {
    double level, width;
    long double flare; /* what it adds to the growth of the width */
    bool kept;
};

static int by_level(const void *first, const void *second)
{
    const struct corner *a = first, *b = second;
    return (a->level > b->level) - (a->level < b->level);
}

static size_t add_corners(struct corner *corners, const struct strips *strips, double weight)
{
    size_t count = 0;
    for (const struct strip *strip = strips->all; strip < strips->all + strips->count; strip++) {
        long double flare = weight * strip->width / (strip->high - strip->low);
        if (flare > 0) {
            corners[count++] = (struct corner){strip->low, .flare = flare};
            corners[count++] = (struct corner){strip->high, .flare = -flare};
        }
    }
    return count;
}

static void sum_widths(struct corner *corners, size_t count)
{
    qsort(corners, count, sizeof *corners, by_level);
    long double flare = 0, width = 0;
    for (size_t i = 1; i < count; i++) {
        flare += corners[i - 1].flare;
        width += flare > 0 ? flare * (corners[i].level - corners[i - 1].level) : 0;
        corners[i].width = (double)width;
    }
}

/* The corner whose absence misplaces most area, for the area that there is at its level; NULL if
 * none matters. */
static struct corner *most_missed(struct corner *corners, size_t count)
{
    struct corner *worst = NULL;
    double most = 1e-9;
    for (struct corner *from = corners, *to = from + 1; to < corners + count; to++) {
        if (!to->kept)
            continue;
        for (struct corner *each = from + 1; each < to; each++) {
            double area = fabs((each->width - from->width) * (to->level - from->level) -
                               (each->level - from->level) * (to->width - from->width));
            double share = area / ((each->level - corners->level + 1) * (each->width + 1));
            worst = share > most ? each : worst;
            most = greater(most, share);
        }
        from = to;
    }
    return worst;
}

/* Douglas and Peucker's thinning, to a fixed number of bands. Gives their number. */
static size_t make_bands(struct corner *corners, size_t count, struct flank_band *bands)
{
    if (count == 0)
        return 0;
    sum_widths(corners, count);
    corners[0].kept = corners[count - 1].kept = true;
    struct corner *missed;
    for (size_t k = 1; k < MOST_BANDS && (missed = most_missed(corners, count)); k++)
        missed->kept = true;
    size_t made = 0;
    for (const struct corner *from = corners, *to = from + 1; to < corners + count; to++) {
        if (to->kept && to->width > from->width)
            bands[made++] = (struct flank_band){from->level, to->level, to->width - from->width};
        from = to->kept ? to : from;
    }
    return made;
}

bool flank_tabulate(const struct model *model, double x, const struct series *top, double width,
                    struct arena *arena, struct flank *flank)
{
    struct side sides[2];
    find_sides(model, x, sides);
    size_t most = 4 * (sides[0].section->points.count + sides[1].section->points.count +
                       2 * (top->count + 4));
    struct arena scratch = {0};
    struct strip *room = ARENA_NEW(&scratch, struct strip, most);
    struct corner *corners = ARENA_NEW(&scratch, struct corner, 2 * most);
    struct flank_band *bands = ARENA_NEW(arena, struct flank_band, MOST_BANDS);
    bool ready = room && corners && bands;
    *flank = (struct flank){.given = true, .bands = bands};
    size_t count = 0;
    for (const struct side *side = sides; ready && side < sides + 2; side++) {
        struct strips strips = {room, 0};
        if (side->weight == 0)
            continue;
        cut_strips(&strips, side, top);
        flank->top += side->weight * remove_opening(&strips, width);
        count += add_corners(corners + count, &strips, side->weight);
    }
    flank->count = make_bands(corners, count, bands);
    arena_free(&scratch);
    return ready;
}
