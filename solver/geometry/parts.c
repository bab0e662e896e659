#include "solver/geometry/parts.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"

/* Keeps the breaks of the outline after which the width strays most from its course. */
static void find_corners(struct part *part)
{
    const struct outline_piece *outline = part->table->outline;
    double sizes[MOST_CORNERS] = {INFINITY};
    part->corners[0] = part->floor;
    part->corner_count = 1;
    for (size_t i = 1; i < part->table->outline_count; i++) {
        double depth = lesser(outline[i].high, 1.2 * outline[i].low);
        double expected = outline_from(&outline[i - 1], depth).top_width;
        double found = outline_from(&outline[i], depth).top_width;
        double size = fabs(found - expected) / (found + fabs(expected));
        size_t least = part->corner_count;
        if (least == MOST_CORNERS) {
            least = 0;
            for (size_t k = 1; k < MOST_CORNERS; k++)
                least = sizes[k] < sizes[least] ? k : least;
        }
        if (!(size > greater(sizes[least], 1e-6)))
            continue;
        sizes[least] = size;
        part->corners[least] = part->floor + outline[i].low;
        part->corner_count += least == part->corner_count;
    }
}

/* Ground below `lowest` is taken to lie at that height. Gives false when memory runs out. */
static bool tabulate_part(struct part *part, const struct section *section, struct extent extent,
                          double lowest, struct arena *arena)
{
    struct section from_floor = *section;
    from_floor.bed =
        greater(ground_lowest(&section->points, extent.from, extent.to), section->bed + lowest);
    part->floor = from_floor.bed - section->bed;
    if (isinf(part->floor))
        return true;
    struct section_table *table = ARENA_NEW(arena, struct section_table, 1);
    if (!table || !section_tabulate_extent(&from_floor, extent, arena, table))
        return false;
    part->table = table;
    find_corners(part);
    return true;
}

static bool tabulate_survey(struct section_parts *parts, const struct section *section,
                            struct arena *arena)
{
    struct banks banks = banks_find(section);
    struct extent river = banks_river_extent(section);
    double left = clamp(banks.stations[LEFT], river.from, river.to);
    double right = clamp(banks.stations[RIGHT], river.from, river.to);
    const struct extent extents[PARTS] = {[LEFT_PLAIN] = {river.from, left},
                                          [RIGHT_PLAIN] = {right, river.to},
                                          [MAIN_CHANNEL] = {left, right}};
    const struct extent behind[2] = {{-INFINITY, river.from}, {river.to, INFINITY}};
    double lower_bank = fmin(banks.heights[LEFT], banks.heights[RIGHT]);
    bool ready = true;
    parts->source = banks.source;
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        double own = kind == MAIN_CHANNEL ? NAN : banks.heights[kind];
        parts->river[kind].bank = isnan(own) ? lower_bank : own;
        ready = ready && tabulate_part(&parts->river[kind], section, extents[kind], 0, arena);
    }
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        if (!section->levees[side])
            continue;
        parts->behind_levee[side].bank = section->levees[side]->crest - section->bed;
        ready = ready &&
                tabulate_part(&parts->behind_levee[side], section, behind[side], -INFINITY, arena);
    }
    return ready;
}

static const struct section_parts *tabulate(const struct section *section, struct arena *arena)
{
    struct section_parts *parts = ARENA_NEW(arena, struct section_parts, 1);
    if (!parts)
        return NULL;
    parts->surveyed = section->shape == SHAPE_SURVEYED;
    if (parts->surveyed)
        return tabulate_survey(parts, section, arena) ? parts : NULL;
    struct section_table *table = ARENA_NEW(arena, struct section_table, 1);
    parts->river[MAIN_CHANNEL].table = table;
    return table && section_tabulate(section, arena, table) ? parts : NULL;
}

const struct section_parts **parts_tabulate(const struct model *model, struct arena *arena)
{
    const struct section *sections = model->sections;
    const struct model *original = model->original;
    const struct section_parts **all =
        ARENA_NEW(arena, const struct section_parts *, model->section_count);
    for (size_t i = 0; all && i < model->section_count; i++) {
        if (i > 0 && section_same_shape(&sections[i - 1], &sections[i]))
            all[i] = all[i - 1];
        else if (original && i < original->section_count &&
                 section_equal(&original->sections[i], &sections[i]))
            all[i] = model->original_parts[i];
        else if (!(all[i] = tabulate(&sections[i], arena)))
            return NULL;
    }
    return all;
}
