#include "schema/import/sections.h"

#include "schema/json_write.h"
#include "schema/read/parts.h"
#include "solver/base/numeric.h"

#include <stdlib.h>

/* Each section keeps its line under this key until it is finished. */
#define LINE "line"

json_t *section_add(struct importer *importer, json_t *sections, size_t line, const char *name,
                    double x)
{
    size_t most = importer->request->limits->sections;
    if (++importer->section_count > most) {
        import_fault(importer, line, "A scenario may have only %zu sections.", most);
        return NULL;
    }
    json_t *section = json_pack("{sI so* so ss s[]}", LINE, (json_int_t)line, "name",
                                *name ? lenient_string(name) : NULL, "x", tidy_number(x), "shape",
                                "surveyed", "points");
    if (json_array_append_new(sections, section) == 0)
        return section;
    import_out_of_memory(importer);
    return NULL;
}

void section_add_zone(json_t *section, double from, double manning)
{
    if (!json_object_get(section, "manning"))
        json_object_set_new(section, "manning", json_array());
    json_t *zones = json_object_get(section, "manning");
    size_t count = json_array_size(zones);
    if (count > 0 && pair_at(zones, count - 1, 0) == from)
        json_array_remove(zones, count - 1);
    add_pair(zones, from, manning);
}

static double number_of(json_t *section, const char *key)
{
    return json_number_value(json_object_get(section, key));
}

struct entry {
    double x, order;
    json_t *section;
};

static int by_chainage(const void *first, const void *second)
{
    const struct entry *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x)
                        : (a->order > b->order) - (a->order < b->order);
}

/* Gives a new list, by rising x. */
static json_t *in_order(struct importer *importer, json_t *sections, bool turned)
{
    size_t count = json_array_size(sections), i;
    struct entry *entries = ARENA_NEW(&importer->arena, struct entry, count);
    if (!entries)
        return NULL;
    json_t *section, *ordered = json_array();
    double most = -INFINITY;
    json_array_foreach (sections, i, section)
        most = greater(most, number_of(section, "x"));
    /* The two sides of a step keep their places between their neighbours. */
    bool falling = number_of(json_array_get(sections, 0), "x") == most;
    json_array_foreach (sections, i, section) {
        if (turned)
            json_object_set_new(section, "x", tidy_number(most - number_of(section, "x")));
        entries[i] = (struct entry){number_of(section, "x"),
                                    falling != turned ? -(double)i : (double)i, section};
    }
    qsort(entries, count, sizeof *entries, by_chainage);
    for (i = 0; i < count; i++)
        json_array_append(ordered, entries[i].section);
    return ordered;
}

static double lowest_of(json_t *section)
{
    json_t *points = json_object_get(section, "points");
    double lowest = INFINITY;
    for (size_t i = 0; i < json_array_size(points); i++)
        lowest = lesser(lowest, pair_at(points, i, 1));
    return lowest;
}

static void doubt_direction(struct importer *importer, json_t *sections)
{
    double rise = lowest_of(json_array_get(sections, json_array_size(sections) - 1)) -
                  lowest_of(json_array_get(sections, 0));
    if (rise > 0)
        import_assume(importer, "bed_rises", IMPORT_CHAINAGE,
                      "as \"upstream\" if the river flows the other way",
                      "The bed rises by %.4g %s from the first section to the last.", rise,
                      importer->units->of[LENGTH].symbol);
}

static void doubt_overhang(struct importer *importer, json_t *section)
{
    json_t *points = json_object_get(section, "points");
    for (size_t i = 1; i < json_array_size(points); i++) {
        if (pair_at(points, i, 0) < pair_at(points, i - 1, 0)) {
            import_warn(importer, (size_t)number_of(section, LINE), "overhang",
                        "The stations of this section turn back at its point %zu, which makes an "
                        "overhang. Check that the points are in order.",
                        i + 1);
            return;
        }
    }
}

static void check_channel(struct reader *reader, const struct node *root)
{
    struct model model = {0};
    struct node channel = node_key(root, "channel"), manning = node_key(&channel, "manning");
    node_default(&manning, json_real(1));
    read_channel(reader, root, &model);
    read_structures(reader, root, &model);
}

bool sections_finish(struct importer *importer, json_t *sections, bool directed)
{
    const struct import_settings *settings = &importer->settings;
    if (json_array_size(sections) < 2)
        return import_fault(importer, 0, "A channel needs two sections or more, and this has %zu.",
                            json_array_size(sections));
    sections = in_order(importer, sections, !directed && settings->chainage_upstream == 1);
    json_t *channel = json_pack("{so* so}", "manning",
                                isnan(settings->manning) ? NULL : json_real(settings->manning),
                                "sections", sections);
    if (json_object_set_new(importer->result.part, "channel", channel) != 0)
        return import_out_of_memory(importer);
    json_t *lines = json_array(), *section;
    size_t i, rough = 0;
    json_array_foreach (sections, i, section) {
        json_t *zones = json_object_get(section, "manning");
        if (json_array_size(zones) == 1)
            json_object_set_new(section, "manning", json_real(pair_at(zones, 0, 1)));
        rough += zones != NULL;
        doubt_overhang(importer, section);
        json_array_append(lines, json_object_get(section, LINE));
        json_object_del(section, LINE);
    }
    if (!directed && settings->chainage_upstream < 0)
        doubt_direction(importer, sections);
    if (rough < i && isnan(settings->manning))
        import_assume(importer, "no_roughness", IMPORT_MANNING,
                      "with Manning's n, or add \"manning\" to the channel",
                      "The file has no roughness for %zu of its %zu sections.", i - rough, i);
    if (rough == i && !isnan(settings->manning))
        import_warn(importer, 0, "own_roughness",
                    "Every section has its own roughness, which holds over the n that was given.");
    bool sound = import_verify(importer, check_channel, "/channel/sections", lines);
    json_decref(lines);
    return sound;
}
