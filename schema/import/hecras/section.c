/* A cross-section and what it carries. */
#include "schema/import/hecras/hecras.h"

#include "schema/import/sections.h"
#include "solver/base/numeric.h"

#include <string.h>

struct reading {
    struct importer *importer;
    const struct ras_node *node;
    json_t *section;
    double first, last; /* stations */
};

static bool read_roughness(const struct reading *reading, const struct ras_line *key)
{
    struct ras_block block;
    if (!ras_block(reading->importer, key, reading->node->lines.end, 3, &block))
        return false;
    double from = reading->first, manning = NAN;
    bool gaps = false;
    for (size_t i = 0; i < block.rows; i++) {
        const double *row = block.values + 3 * i;
        double to = i + 1 < block.rows ? fmin(row[3], reading->last) : reading->last;
        if (row[0] < from && i > 0 && from > reading->first)
            return import_fault(reading->importer, key->number,
                                "The roughness zones below are not in order of station.");
        from = fmax(from, row[0]);
        if (to <= from)
            continue;
        gaps |= !(row[1] > 0) || (isnan(row[0]) && i > 0);
        if (row[1] > 0 && (isnan(manning) || !isnan(row[0]))) {
            section_add_zone(reading->section, isnan(manning) ? reading->first : from, row[1]);
            manning = row[1];
        }
    }
    if (gaps && !isnan(manning))
        import_warn(reading->importer, key->number, "roughness_gap",
                    "A zone of station %s has no n or no start, and takes its neighbour's n.",
                    reading->node->station);
    if (strpbrk(ras_item(strchr(key->text, '=') + 1, 2).text, "123456789"))
        import_warn(reading->importer, key->number, "not_modelled",
                    "The roughness of station %s has a flag that is not understood. Check that its "
                    "values are Manning's n, and not roughness heights.",
                    reading->node->station);
    return true;
}

static bool read_banks(const struct reading *reading, const struct ras_line *key)
{
    double banks[2];
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        if (!ras_number(reading->importer, key, strchr(key->text, '=') + 1, side, &banks[side]))
            return false;
        banks[side] = isnan(banks[side]) ? NAN : clamp(banks[side], reading->first, reading->last);
    }
    if (banks[LEFT] < banks[RIGHT])
        json_object_set_new(reading->section, "banks",
                            json_pack("[ff]", banks[LEFT], banks[RIGHT]));
    else
        import_warn(reading->importer, key->number, "left_out",
                    "The banks of station %s enclose no channel, and are left out.",
                    reading->node->station);
    return true;
}

/* The file has the expansion first. */
static bool read_losses(const struct reading *reading, const struct ras_line *key)
{
    static const char *const names[] = {"expansion", "contraction"};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        double value;
        if (!ras_number(reading->importer, key, strchr(key->text, '=') + 1, k, &value))
            return false;
        if (value < 0 || value > 1)
            import_warn(reading->importer, key->number, "left_out",
                        "The %s coefficient of station %s is %g, and is taken as %d.", names[k],
                        reading->node->station, value, value > 1);
        if (value > 0)
            json_object_set_new(reading->section, names[k], json_real(lesser(value, 1)));
    }
    return true;
}

/* The k-th of the flags below "Permanent Ineff=". */
static bool is_permanent(const struct ras_node *node, size_t k)
{
    const struct ras_line *line = ras_find(node->lines, "Permanent Ineff");
    while (line && ++line < node->lines.end && !line->text[strspn(line->text, " TFtf")]) {
        for (const char *flag = line->text; *flag; flag++)
            if (*flag != ' ' && k-- == 0)
                return *flag == 'T' || *flag == 't';
    }
    return false;
}

static double highest_of(json_t *points)
{
    double highest = -INFINITY;
    for (size_t i = 0; i < json_array_size(points); i++)
        highest = greater(highest, pair_at(points, i, 1));
    return highest;
}

/* Unless flagged as blocks, there are two: one from each end of the section. */
static bool read_blocks(const struct reading *reading, const struct ras_line *key, const char *name)
{
    enum { MOST = 1000 };
    struct ras_block block;
    double flag;
    if (!ras_number(reading->importer, key, strchr(key->text, '=') + 1, 1, &flag) ||
        !ras_block(reading->importer, key, reading->node->lines.end, 3, &block))
        return false;
    if (block.rows > MOST)
        return import_fault(reading->importer, key->number, "These are too many blocks.");
    bool sides = !(fabs(flag) > 0) && block.rows <= 2, ineffective = name[0] == 'i';
    json_t *list = json_array();
    for (size_t k = 0; k < block.rows; k++) {
        const double *row = block.values + 3 * k;
        double from = sides && k == 0 ? reading->first : row[0];
        double to = sides && k == 1 ? reading->last : row[1], elevation = row[2];
        bool unused = sides ? isnan(from + to) || (row[!k] == 0 && !(fabs(elevation) > 0))
                            : isnan(from) && isnan(to);
        if (unused || lesser(to, reading->last) <= greater(from, reading->first))
            continue;
        if (isnan(from + to) || (isnan(elevation) && !ineffective)) {
            import_warn(
                reading->importer, key->number, "left_out",
                "Block %zu of station %s lacks a station or its elevation, and is left out.", k + 1,
                reading->node->station);
            continue;
        }
        if (isnan(elevation)) {
            elevation = highest_of(json_object_get(reading->section, "points"));
            import_warn(reading->importer, key->number, "no_elevation",
                        "An ineffective area of station %s has no elevation, and is given that of "
                        "the section's highest point.",
                        reading->node->station);
        }
        json_t *permanent = ineffective && is_permanent(reading->node, k) ? json_true() : NULL;
        json_array_append_new(list, json_pack("{sf sf sf so*}", "from", from, "to", to, "elevation",
                                              elevation, "permanent", permanent));
    }
    if (json_array_size(list) > 0)
        json_object_set(reading->section, name, list);
    json_decref(list);
    return true;
}

static bool read_ineffective(const struct reading *reading, const struct ras_line *key)
{
    return read_blocks(reading, key, "ineffective");
}

static bool read_obstructions(const struct reading *reading, const struct ras_line *key)
{
    return read_blocks(reading, key, "obstructions");
}

/* Each side has a flag, a station and an elevation, which is blank for that of the ground. */
static bool read_levees(const struct reading *reading, const struct ras_line *key)
{
    double values[6];
    for (size_t k = 0; k < COUNT_OF(values); k++)
        if (!ras_number(reading->importer, key, strchr(key->text, '=') + 1, k, &values[k]))
            return false;
    json_t *levees = json_object();
    for (size_t side = LEFT; side <= RIGHT; side++) {
        const double *levee = values + 3 * side;
        if (!(fabs(levee[0]) > 0))
            continue;
        if (levee[1] >= reading->first && levee[1] <= reading->last)
            json_object_set_new(levees, side == LEFT ? "left" : "right",
                                json_pack("{sf so*}", "station", levee[1], "elevation",
                                          isnan(levee[2]) ? NULL : json_real(levee[2])));
        else
            import_warn(reading->importer, key->number, "left_out",
                        "A levee of station %s does not stand on the section, and is left out.",
                        reading->node->station);
    }
    if (json_object_size(levees) > 0)
        json_object_set(reading->section, "levees", levees);
    json_decref(levees);
    return true;
}

/* Each counts only if one of its values is not 0. */
static void warn_of_the_rest(const struct reading *reading)
{
    static const struct {
        const char *key, *what;
    } others[] = {
        {"#XS Lid", "lid"},
        {"Ice Thickness", "ice cover"},
        {"Skew Angle", "skew (its points are taken as they stand)"},
        {"Pilot Channel", "pilot channel"},
        {"Sediment Elevation", "sediment fill"},
        {"XS Rating Curve", "rating curve"},
        {"Vertical n Elevations", "change of roughness with level"},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const struct ras_line *line = ras_find(reading->node->lines, others[i].key);
        if (line && strpbrk(ras_value(line, others[i].key), "123456789"))
            import_warn(reading->importer, line->number, "not_modelled",
                        "At station %s the %s is not modelled.", reading->node->station,
                        others[i].what);
    }
}

bool ras_read_section(struct importer *importer, const struct ras_node *node, json_t *section)
{
    static const struct {
        const char *key;
        bool (*read)(const struct reading *reading, const struct ras_line *key);
    } parts[] = {{"#Mann", read_roughness},       {"Bank Sta", read_banks},
                 {"#XS Ineff", read_ineffective}, {"#Block Obstruct", read_obstructions},
                 {"Levee", read_levees},          {"Exp/Cntr", read_losses}};
    struct ras_line *key = ras_find(node->lines, "#Sta/Elev");
    json_t *points = json_object_get(section, "points");
    if (!key)
        return import_fault(importer, node->lines.first->number,
                            "Station %s has no points (#Sta/Elev). Is the file cut short?",
                            node->station);
    struct ras_line *again = ras_find((struct ras_lines){key + 1, node->lines.end}, "#Sta/Elev");
    if (again)
        return import_fault(importer, again->number,
                            "These points have no \"Type RM Length L Ch R\" line of their own.");
    if (!ras_points(importer, key, node->lines.end, points))
        return false;
    struct reading reading = {importer, node, section, pair_at(points, 0, 0),
                              pair_at(points, json_array_size(points) - 1, 0)};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if ((key = ras_find(node->lines, parts[i].key)) && !parts[i].read(&reading, key))
            return false;
    warn_of_the_rest(&reading);
    return true;
}
