/* An inline structure. A level crest becomes a weir. Any other becomes a dam at the crest's median
 * level, whose spillway stands for the rest. Either has the crest as its flank, so that water also
 * passes over the ground above and beyond it. */
#include "schema/import/hecras/hecras.h"

#include "schema/import/numbers.h"
#include "schema/json_write.h"
#include "solver/base/numeric.h"

#include <stdlib.h>

enum { MOST_POINTS = 1000, TABLE_ROWS = 40 };
/* A crest is level within this, in the file's units. */
#define LEVEL 0.01

/* A straight piece of the crest that stands above the ground. */
struct piece {
    double length, low, high;
};

struct crest {
    struct piece *pieces;
    size_t count;
    double length;
    double coefficient;
    json_t *flank;
};

static double height_on(json_t *line, size_t end, double station)
{
    double from = pair_at(line, end - 1, 0), to = pair_at(line, end, 0);
    return between(pair_at(line, end - 1, 1), pair_at(line, end, 1),
                   (station - from) / (to - from));
}

/* Walks along the crest and the ground together. */
static void cut_crest(struct crest *crest, json_t *line, json_t *ground)
{
    for (size_t i = 1, k = 1; i < json_array_size(line) && k < json_array_size(ground);) {
        double ends[2] = {greater(pair_at(line, i - 1, 0), pair_at(ground, k - 1, 0)),
                          lesser(pair_at(line, i, 0), pair_at(ground, k, 0))};
        double above[2] = {0, 0};
        for (int end = 0; end < 2 && ends[0] < ends[1]; end++)
            above[end] = height_on(line, i, ends[end]) - height_on(ground, k, ends[end]);
        if (above[0] * above[1] < 0)
            ends[above[1] < 0] = between(ends[0], ends[1], above[0] / (above[0] - above[1]));
        if (greater(above[0], above[1]) > 0 && ends[0] < ends[1]) {
            double a = height_on(line, i, ends[0]), b = height_on(line, i, ends[1]);
            crest->pieces[crest->count++] =
                (struct piece){ends[1] - ends[0], lesser(a, b), greater(a, b)};
            crest->length += ends[1] - ends[0];
        }
        if (pair_at(line, i, 0) < pair_at(ground, k, 0))
            i++;
        else
            k++;
    }
}

/* The crest's line. Where that ends short of the survey, it drops into the ground. */
static json_t *flank_of(json_t *line, json_t *ground)
{
    size_t count = json_array_size(line), points = json_array_size(ground);
    double lowest = INFINITY, station = -INFINITY;
    for (size_t k = 0; k < points; k++)
        lowest = lesser(lowest, pair_at(ground, k, 1));
    json_t *flank = json_array();
    if (pair_at(line, 0, 0) > pair_at(ground, 0, 0))
        add_pair(flank, pair_at(line, 0, 0), lowest);
    for (size_t i = 0; i < count; i++) {
        station = greater(station, pair_at(line, i, 0));
        add_pair(flank, station, pair_at(line, i, 1));
    }
    if (station < pair_at(ground, points - 1, 0))
        add_pair(flank, station, lowest);
    return flank;
}

static int by_level(const void *first, const void *second)
{
    const struct piece *a = first, *b = second;
    return (a->low + a->high > b->low + b->high) - (a->low + a->high < b->low + b->high);
}

static bool lies_at(const struct piece *piece, double level)
{
    return piece->low >= level - LEVEL && piece->high <= level + LEVEL;
}

static double length_at(const struct crest *crest, double level)
{
    double length = 0;
    for (size_t i = 0; i < crest->count; i++)
        length += lies_at(&crest->pieces[i], level) ? crest->pieces[i].length : 0;
    return length;
}

/* The free flow over the pieces that do not lie at the level `usual`. */
static double other_flow(const struct crest *crest, double usual, double level)
{
    double sum = 0;
    for (size_t i = 0; i < crest->count; i++) {
        const struct piece *piece = &crest->pieces[i];
        double most = greater(level - piece->low, 0), least = greater(level - piece->high, 0);
        double rise = piece->high - piece->low;
        if (!lies_at(piece, usual))
            sum += piece->length *
                   (rise > 1e-6 ? 0.4 * (pow(most, 2.5) - pow(least, 2.5)) / rise : pow(most, 1.5));
    }
    return crest->coefficient * sum;
}

static json_t *spillway_of(const struct crest *crest, double usual, double metre)
{
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < crest->count; i++) {
        if (!lies_at(&crest->pieces[i], usual)) {
            lowest = lesser(lowest, crest->pieces[i].low);
            highest = greater(highest, crest->pieces[i].high);
        }
    }
    if (highest - lowest <= LEVEL)
        return json_pack("{so so sf}", "crest", tidy_number(lowest), "width",
                         tidy_number(length_at(crest, lowest)), "coefficient", crest->coefficient);
    json_t *table = json_array();
    double range = greater(highest, usual) - lowest + 5 * metre;
    for (int row = 0; row <= TABLE_ROWS; row++) {
        double level = lowest + range * square((double)row / TABLE_ROWS);
        add_pair(table, level, other_flow(crest, usual, level));
    }
    return json_pack("{so so}", "table", table, "width",
                     tidy_number(greater(crest->length - length_at(crest, usual), LEVEL)));
}

static json_t *structure_of(struct crest *crest, double metre)
{
    qsort(crest->pieces, crest->count, sizeof *crest->pieces, by_level);
    const struct piece *median = crest->pieces;
    double lower = median->length;
    while (lower <= crest->length / 2 && median + 1 < crest->pieces + crest->count)
        lower += (++median)->length;
    double usual = (median->low + median->high) / 2, length = length_at(crest, usual);
    if (length >= crest->length * (1 - 1e-9))
        return json_pack("{ss so so sf}", "type", "weir", "crest", tidy_number(usual), "width",
                         tidy_number(length), "coefficient", crest->coefficient);
    return json_pack("{ss so so sf so}", "type", "dam", "crest", tidy_number(usual), "crest_length",
                     tidy_number(greater(length, crest->length / 1000)), "crest_coefficient",
                     crest->coefficient, "spillway", spillway_of(crest, usual, metre));
}

/* The line of values below the heading "IW Dist,WD,Coef,..."; NULL if there is none. */
static const struct ras_line *find_sizes(const struct ras_node *node)
{
    const struct ras_line *line = node->lines.first;
    while (line < node->lines.end && !after(line->text, "IW Dist"))
        line++;
    while (line < node->lines.end && (!*line->text || after(line->text, "IW Dist")))
        line++;
    return line < node->lines.end ? line : NULL;
}

static void warn_of_outlets(struct importer *importer, const struct ras_node *node)
{
    static const struct {
        const char *start, *what;
    } outlets[] = {{"IW Gate Name", "gates"},
                   {"IW Culv", "culverts"},
                   {"Culvert=", "culverts"},
                   {"IW Outlet Rating Curve=", "rated outlet"},
                   {"IW Pilot Flow=", "pilot flow"}};
    for (size_t i = 0; i < COUNT_OF(outlets); i++) {
        for (const struct ras_line *line = node->lines.first; line < node->lines.end; line++) {
            const char *rest = after(line->text, outlets[i].start);
            bool counted = rest && rest[-1] == '=' && after(line->text, "IW");
            if (rest && (!counted || number_plain(ras_item(rest, 0).text) > 0)) {
                import_warn(importer, line->number, "not_modelled",
                            "The inline structure at station %s is taken without its %s: water "
                            "passes only over its crest.",
                            node->station, outlets[i].what);
                break;
            }
        }
    }
}

/* Gives false after a fault; the crest may have no pieces. */
static bool read_crest(struct importer *importer, const struct ras_node *node, json_t *ground,
                       struct crest *crest)
{
    const struct ras_line *key = ras_find(node->lines, "#Inline Weir SE");
    if (!key || number_plain(ras_item(ras_value(key, "#Inline Weir SE"), 0).text) == 0)
        return true;
    json_t *line = json_array();
    bool sound = ras_points(importer, key, node->lines.end, line) &&
                 (json_array_size(line) <= MOST_POINTS ||
                  import_fault(importer, key->number, "Thin the crest to %d points.", MOST_POINTS));
    crest->pieces = sound ? ARENA_NEW(&importer->arena, struct piece,
                                      json_array_size(line) + json_array_size(ground))
                          : NULL;
    if (crest->pieces)
        cut_crest(crest, line, ground);
    if (crest->count > 0)
        crest->flank = flank_of(line, ground);
    json_decref(line);
    return crest->pieces || import_out_of_memory(importer);
}

bool ras_read_weir(struct importer *importer, const struct ras_node *node, json_t *section,
                   double length, json_t *structures)
{
    const struct ras_line *line = find_sizes(node);
    double sizes[3] = {NAN, NAN, NAN}; /* distance from the section, thickness, coefficient */
    for (size_t k = 0; line && k < COUNT_OF(sizes); k++)
        if (!ras_number(importer, line, line->text, k, &sizes[k]))
            return false;
    struct crest crest = {.coefficient = sizes[2]};
    if (!read_crest(importer, node, json_object_get(section, "points"), &crest))
        return false;
    if (crest.count == 0 || !(crest.coefficient > 0) || length == 0) {
        import_warn(importer, node->lines.first->number, "left_out",
                    "The inline structure at station %s is left out: it has no %s.", node->station,
                    crest.count == 0 ? "crest above the ground"
                    : length == 0    ? "section downstream of it"
                                     : "weir coefficient");
        json_decref(crest.flank);
        return true;
    }
    double offset = sizes[0] + fmax(sizes[1], 0) / 2;
    double x = json_number_value(json_object_get(section, "x")) +
               (offset > 0 && offset < length ? offset : length / 2);
    /* HEC-RAS joins the two sections by the structure alone, with nothing interpolated between. */
    json_t *structure = json_pack("{sn so so sb}", "type", "name", lenient_string(node->station),
                                  "x", tidy_number(x), "step", true);
    json_object_update_new(structure, structure_of(&crest, from_si(importer->units, LENGTH, 1)));
    json_object_set_new(structure, "flank", crest.flank);
    json_array_append_new(structures, structure);
    warn_of_outlets(importer, node);
    return true;
}
