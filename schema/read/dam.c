/* A dam, its pool and its spillway. */
#include "schema/read/structure.h"

#include "solver/base/numeric.h"
#include "solver/hydraulics/boundary.h"

#include <string.h>

/* Tables often begin at the lowest level at which a reservoir is run. The water in the first row
 * lies below that, and a breach lets it out too, so the table is carried down to the bed. */
static struct series down_to_bed(struct series table, double bed, struct arena *arena)
{
    if (table.count == 0 || table.y[0] == 0 || !(table.x[0] > bed + 0.001))
        return table;
    size_t count = table.count + 1;
    double *levels = ARENA_NEW(arena, double, count), *volumes = ARENA_NEW(arena, double, count);
    if (!levels || !volumes)
        return table;
    levels[0] = bed;
    memcpy(levels + 1, table.x, table.count * sizeof *levels);
    memcpy(volumes + 1, table.y, table.count * sizeof *volumes);
    return (struct series){count, levels, volumes};
}

static void read_storage(const struct structure_reading *reading, struct dam *dam)
{
    static const struct measure volume = {"the volume", VOLUME, 0, 1e14, false};
    struct reader *reader = reading->reader;
    const struct node *root = reading->node->parent->parent;
    struct node node = node_key(reading->node, "storage"), x = node_key(reading->node, "x");
    struct node upstream = node_key(root, "upstream"), type = node_key(&upstream, "type");
    double first = given_end(root, UPSTREAM),
           place = isnan(reading->structure->x) ? NAN : json_number_value(x.json);
    if (!node.json) {
        if (place == first)
            reader_fault(reader, &x,
                         "A dam at the first section has no channel behind it. Give its "
                         "\"storage\", or sections for its reservoir.");
        return;
    }
    dam->storage = down_to_bed(read_curve(reader, &node, &volume), reading->bed, reader->arena);
    if (place > first)
        reader_fault(reader, &x,
                     "A dam with \"storage\" stands at the first section, x = %.10g. Move it "
                     "there, or leave out \"storage\" so that the channel behind it is its pool.",
                     first);
    const struct boundary_type *feed = reading->model->ends[UPSTREAM].type;
    if (feed && feed->role != GIVES_DISCHARGE)
        reader_fault(reader, &type,
                     "The upstream boundary feeds a level pool, which has a level of its "
                     "own. Use \"discharge\" or \"wall\".");
}

/* Gives the level at which it begins to spill; NAN if there is none. */
static double read_spillway(const struct structure_reading *reading, struct dam *dam)
{
    static const struct measure discharge = {"the discharge", DISCHARGE, 0, 1e9, false};
    struct reader *reader = reading->reader;
    struct node node = node_key(reading->node, "spillway"), at = node_key(&node, "table");
    if (!node.json ||
        !read_object(reader, &node, "the spillway's \"crest\" and \"width\", or its \"table\""))
        return NAN;
    read_keys(reader, &node,
              at.json
                  ? WORDS("table", json_object_get(reading->node->json, "flank") ? "width" : NULL)
                  : WORDS("crest", "width", "coefficient", "table"));
    if (!at.json) {
        dam->spillway = read_weir_keys(reading, &node);
        return dam->spillway.crest;
    }
    struct series table = dam->spillway_table = read_curve(reader, &at, &discharge);
    struct node row = node_item(&at, 0), first = node_item(&row, 1);
    size_t dry = count_up_to(table.y, table.count, 0);
    if (table.count > 0 && dry == 0)
        reader_fault(reader, &first,
                     "Begin the table with the level at which the spillway starts to "
                     "flow, and a discharge of 0.");
    return dry > 0 ? table.x[dry - 1] : NAN;
}

/* The length of the barrier that the spillway takes up. A table may say, for the flank's sake. */
static double spillway_width(const struct structure_reading *reading, const struct dam *dam)
{
    struct node node = node_key(reading->node, "spillway");
    return json_object_get(node.json, "table") && json_object_get(node.json, "width")
               ? read_width(reading->reader, &node)
               : dam->spillway.width;
}

static void read_pool_level(const struct structure_reading *reading, struct dam *dam, double full)
{
    static const struct measure pool = {"the pool's level at second 0", ELEVATION, -1e5, 1e5,
                                        false};
    struct reader *reader = reading->reader;
    struct node node = node_key(reading->node, "level");
    const struct series *storage = &dam->storage;
    dam->level = json_object_get(reading->node->json, "storage")
                     ? read_key_or_si(reader, reading->node, "level", &pool, full)
                     : read_key_if(reader, reading->node, "level", &pool);
    if (storage->count > 0 &&
        (dam->level < storage->x[0] || dam->level > storage->x[storage->count - 1]))
        reader_fault(reader, &node,
                     "%.10g is outside the storage table, which runs from %.10g to %.10g. "
                     "Give a level within it, or extend it.",
                     reader_shown(reader, ELEVATION, dam->level),
                     reader_shown(reader, ELEVATION, storage->x[0]),
                     reader_shown(reader, ELEVATION, storage->x[storage->count - 1]));
}

/* NAN if it is too low to be a dam. */
static double read_crest(const struct structure_reading *reading, const struct dam *dam)
{
    struct reader *reader = reading->reader;
    struct node node = node_key(reading->node, "crest");
    double crest = read_key(reader, reading->node, "crest", &measure_elevation);
    bool in_table =
        dam->storage.count > 0 && dam->storage.x[0] != reading->bed && crest <= dam->storage.x[0];
    if (!in_table && !(crest <= reading->bed))
        return crest;
    reader_fault(reader, &node,
                 "%.10g is not above the %s, %.10g. Give the crest's elevation, not the "
                 "dam's height.",
                 json_number_value(node.json),
                 in_table ? "storage table's first level" : "bed at the dam",
                 reader_shown(reader, ELEVATION, in_table ? dam->storage.x[0] : reading->bed));
    return NAN;
}

void read_dam(const struct structure_reading *reading)
{
    static const struct measure length = {"the length of the crest", LENGTH, 0, 1e6, true};
    struct reader *reader = reading->reader;
    struct dam *dam = &reading->structure->dam;
    read_storage(reading, dam);
    double crest = dam->crest.crest = read_crest(reading, dam), height = crest - reading->bed;
    double valley = isnan(height) ? NAN : blend_wetted(reading->valley, height).top_width;
    dam->crest.width = read_key_or_si(reader, reading->node, "crest_length", &length, valley);
    dam->crest.coefficient =
        read_weir_coefficient(reader, reading->node, "crest_coefficient", WEIR_COEFFICIENT);
    double spills = read_spillway(reading, dam);
    read_pool_level(reading, dam, spills < crest ? spills : crest);
    if (json_object_get(reading->node->json, "flank"))
        read_flank(reading, dam->crest.width + spillway_width(reading, dam));
    if (json_object_get(reading->node->json, "breach"))
        read_breach(reading, dam);
}
