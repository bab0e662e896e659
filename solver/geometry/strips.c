#include "solver/geometry/strips.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"

/* The least rise over which ineffective water comes to flow by default, m. */
#define LEAST_TRANSITION 0.02

/* Keeps the stations rising, each once. */
static void add_border(struct strips *strips, double station)
{
    size_t place = count_up_to(strips->from, strips->count, station);
    if (place == 0 || strips->from[place - 1] == station)
        return;
    for (size_t i = strips->count++; i > place; i--)
        strips->from[i] = strips->from[i - 1];
    strips->from[place] = station;
}

/* HEC-RAS's rule: a channel of several roughnesses is one part with a composite n if a side is
 * steeper than 1 in 5, between the bank and the nearest change of roughness. */
static bool channel_is_one_part(const struct section *section)
{
    const struct series *zones = &section->manning;
    const double *banks = section->banks;
    double nearest[2] = {banks[RIGHT], banks[LEFT]};
    for (size_t i = 1; i < zones->count; i++) {
        if (zones->x[i] > banks[LEFT] && zones->x[i] < banks[RIGHT] &&
            zones->y[i] != zones->y[i - 1]) {
            nearest[LEFT] = lesser(nearest[LEFT], zones->x[i]);
            nearest[RIGHT] = zones->x[i];
        }
    }
    bool steep = false;
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        double drop =
            ground_at(&section->points, banks[side]) - ground_at(&section->points, nearest[side]);
        steep |= 5 * fabs(drop) > fabs(nearest[side] - banks[side]);
    }
    return steep || nearest[LEFT] == banks[RIGHT];
}

/* Conveyance that leaps with the level would make the flood wave outrun a gravity wave, and the
 * flow would break into surges. So the water that was held joins the flow at twice the rate at
 * which the rising level adds water to the section. */
static double transition_of(const struct section *section, const struct patch *block)
{
    if (!isnan(block->transition))
        return block->transition;
    double held = ground_pond(&section->points, block->from, block->to, block->elevation).area;
    double width = ground_pond(&section->points, -INFINITY, INFINITY, block->elevation).width;
    return block->permanent || !(width > 0) ? LEAST_TRANSITION
                                            : greater(held / (2 * width), LEAST_TRANSITION);
}

static void find_holds(const struct section *section, const double *transitions, double from,
                       struct strip *strip)
{
    double *until = strip->until;
    for (enum hold hold = 0; hold < HOLDS; hold++) {
        until[hold] = -INFINITY;
        strip->release[hold] = LEAST_TRANSITION;
    }
    for (size_t k = 0; k < section->ineffective_count; k++) {
        const struct patch *block = &section->ineffective[k];
        enum hold hold = block->permanent ? HOLD_PERMANENT : HOLD_INEFFECTIVE;
        double top = block->elevation - section->bed;
        if (from >= block->from && from < block->to && top > until[hold]) {
            until[hold] = top;
            strip->release[hold] = transitions[k];
        }
    }
}

bool strips_cut(struct strips *strips, const struct section *section, struct extent extent,
                struct arena *arena)
{
    const struct series *zones = &section->manning;
    const double *banks = section->banks;
    size_t most = zones->count + 2 * section->ineffective_count + 5;
    *strips =
        (struct strips){1, ARENA_NEW(arena, double, most), ARENA_NEW(arena, struct strip, most)};
    double *transitions = ARENA_NEW(arena, double, section->ineffective_count);
    if (arena->failed)
        return false;
    strips->from[0] = section->points.x[0];
    for (size_t i = 1; i < zones->count; i++)
        add_border(strips, zones->x[i]);
    for (enum bank side = LEFT; banks && side <= RIGHT; side++)
        add_border(strips, banks[side]);
    add_border(strips, extent.from);
    if (isfinite(extent.to))
        add_border(strips, extent.to);
    for (size_t k = 0; k < section->ineffective_count; k++) {
        add_border(strips, section->ineffective[k].from);
        add_border(strips, section->ineffective[k].to);
        transitions[k] = transition_of(section, &section->ineffective[k]);
    }
    bool whole = banks && channel_is_one_part(section);
    for (size_t i = 0; i < strips->count; i++) {
        struct strip *strip = &strips->all[i];
        double from = strips->from[i];
        size_t zone = count_up_to(zones->x + 1, zones->count - 1, from);
        bool at_bank = banks && (from == banks[LEFT] || from == banks[RIGHT]);
        bool within = whole && from > banks[LEFT] && from < banks[RIGHT];
        strip->manning = zones->y[zone];
        strip->begins_part = at_bank || (zone > 0 && from == zones->x[zone] && !within);
        find_holds(section, transitions, from, strip);
    }
    return true;
}
