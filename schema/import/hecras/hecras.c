/* The file as a whole: its units, its reaches and their junctions, and the walk down their nodes.
 */
#include "schema/import/hecras/hecras.h"

#include "schema/import/reaches.h"
#include "schema/import/sections.h"
#include "schema/json_write.h"
#include "schema/text.h"
#include "solver/base/numeric.h"

#include <string.h>

#define NODE "Type RM Length L Ch R"
#define REACH "River Reach"
#define JUNCTION "Junct Name"

enum node_type { CROSS_SECTION = 1, INLINE_STRUCTURE = 5 };

struct geometry {
    struct importer *importer;
    struct ras_lines all, *reaches;
    json_t *names; /* of the reaches */
    json_t *sections, *structures;
    /* The last section, and its lengths to the next: over the left plain, the channel, the right.
     */
    json_t *section;
    const struct ras_line *heading;
    double x, lengths[3];
};

static bool recognise(const char *text)
{
    return find_line(text, NODE) || find_line(text, "Geom Title=");
}

/* NULL if the project does not say. */
static const struct units *project_units(const struct import_request *request)
{
    struct buffer text = {0};
    text_decode(&text, request->project, request->project_size, NULL);
    const char *project = buffer_string(&text);
    bool english = find_line(project, "English Units"), metric = find_line(project, "SI Units");
    bool says = find_line(project, "Proj Title=") && english != metric;
    buffer_free(&text);
    return says ? units_named(english ? "us" : "si") : NULL;
}

static bool begin(struct importer *importer)
{
    const struct units *own = project_units(importer->request), *asked = importer->settings.units;
    if (own && asked && own != asked)
        return import_ask(importer, 0, IMPORT_UNITS, list_of_words(WORDS(own->name)),
                          "The project file beside it says that the geometry is in %s, not %s.",
                          own->of[LENGTH].symbol, asked->of[LENGTH].symbol);
    if (!own && !asked)
        return import_ask(importer, 0, IMPORT_UNITS, list_of_words(WORDS("si", "us")),
                          "A HEC-RAS geometry does not say whether it is in metres or feet%s.",
                          importer->request->as_flags ? ", and no .prj file beside it does" : "");
    return import_begin(importer, KIND_SECTIONS, own);
}

static bool split_lines(struct geometry *geometry)
{
    struct importer *importer = geometry->importer;
    size_t count = 0, described = 0; /* the line at which a description began */
    for (const char *c = importer->text; *c; c++)
        count += *c == '\n';
    struct ras_line *line = geometry->all.first =
        ARENA_NEW(&importer->arena, struct ras_line, count);
    if (!line)
        return import_out_of_memory(importer);
    struct lines lines = {importer->text, 0};
    for (char *text; (text = lines_next(&lines)); line++) {
        const char *start = text_trim(text);
        bool blank = described || !*start;
        if (after(start, "BEGIN") && strcasestr(start, " DESCRIPTION"))
            described = described ? described : lines.number;
        else if (after(start, "END") && strcasestr(start, " DESCRIPTION"))
            described = 0;
        *line = (struct ras_line){blank || described ? text + strlen(text) : text, lines.number};
    }
    geometry->all.end = line;
    return !described ||
           import_fault(importer, described, "This description has no END DESCRIPTION line.");
}

/* From a line up to the next that has either key. */
static struct ras_lines up_to(struct ras_line *first, struct ras_line *end, const char *key,
                              const char *other)
{
    struct ras_line *line = first + 1;
    while (line < end && !ras_value(line, key) && !ras_value(line, other))
        line++;
    return (struct ras_lines){first, line};
}

static json_t *reach_name(const char *values)
{
    return json_pack("[oo]", lenient_string(ras_item(values, 0).text),
                     lenient_string(ras_item(values, 1).text));
}

static bool find_reaches(struct geometry *geometry)
{
    struct ras_line *end = geometry->all.end, *line = ras_find(geometry->all, REACH);
    struct ras_line *node = ras_find(geometry->all, NODE);
    geometry->reaches = ARENA_NEW(&geometry->importer->arena, struct ras_lines, MOST_REACHES);
    if (!geometry->reaches)
        return import_out_of_memory(geometry->importer);
    if (!node)
        return import_fault(geometry->importer, 0,
                            "The geometry has no cross-sections. A 2-D model cannot be imported.");
    if (!line || node < line)
        return import_fault(geometry->importer, node->number,
                            "This node has no \"" REACH "=\" line above it.");
    for (size_t k = 0; line < end; line = geometry->reaches[k++].end) {
        if (k == MOST_REACHES)
            return import_fault(geometry->importer, line->number, "The file has over %d reaches.",
                                MOST_REACHES);
        geometry->reaches[k] = up_to(line, end, REACH, REACH);
        json_array_append_new(geometry->names, reach_name(ras_value(line, REACH)));
    }
    return true;
}

/* The place of a reach among those that a junction lists under a key, or -1; and their number. */
static int place_in(struct ras_lines junction, const char *key, json_t *name, int *count)
{
    int place = -1;
    *count = 0;
    for (; (junction.first = ras_find(junction, key)); junction.first++, ++*count) {
        json_t *listed = reach_name(ras_value(junction.first, key));
        place = json_equal(listed, name) ? *count : place;
        json_decref(listed);
    }
    return place;
}

/* Takes the length across the junction that leads from one reach into another. */
static bool cross_junction(struct geometry *geometry, json_t *from, json_t *to)
{
    struct ras_lines rest = geometry->all;
    while ((rest.first = ras_find(rest, JUNCTION))) {
        struct ras_lines junction = up_to(rest.first, rest.end, JUNCTION, REACH);
        int ups, downs, up = place_in(junction, "Up River,Reach", from, &ups);
        int down = place_in(junction, "Dn River,Reach", to, &downs);
        rest.first = junction.end;
        if (up < 0 || down < 0)
            continue;
        struct ras_line *line = ras_find(junction, "Junc L&A");
        for (int k = up * downs + down; line && k > 0; k--)
            line = ras_find((struct ras_lines){line + 1, junction.end}, "Junc L&A");
        double length = NAN;
        if (line && !ras_number(geometry->importer, line, ras_value(line, "Junc L&A"), 0, &length))
            return false;
        if (!(length >= 0))
            return import_fault(geometry->importer, junction.first->number,
                                "This junction has no length between the two reaches.");
        geometry->lengths[0] = geometry->lengths[1] = geometry->lengths[2] = length;
        if (ups + downs > 2)
            import_warn(geometry->importer, junction.first->number, "junction",
                        "What the other reaches bring or take at the junction above x = %.10g is "
                        "left out. Give it under \"inflows\".",
                        geometry->x + length);
        return true;
    }
    return import_fault(geometry->importer, 0,
                        "No junction leads from the reach \"%s\" into \"%s\". List reaches that "
                        "follow each other, going downstream.",
                        json_string_value(json_array_get(from, 1)),
                        json_string_value(json_array_get(to, 1)));
}

/* A plain with no length is as long as the channel. */
static void give_plain_lengths(json_t *section, const double lengths[3])
{
    double left = lengths[0] > 0 ? lengths[0] : lengths[1],
           right = lengths[2] > 0 ? lengths[2] : lengths[1];
    if (lengths[1] > 0 && (left != lengths[1] || right != lengths[1]))
        json_object_set_new(section, "plain_lengths", json_pack("[ff]", left, right));
}

static bool read_cross_section(struct geometry *geometry, const struct ras_node *node)
{
    struct importer *importer = geometry->importer;
    double *lengths = geometry->lengths;
    if (geometry->section && !(lengths[1] >= 0))
        return import_fault(importer, geometry->heading->number,
                            "This section has no channel length to the next.");
    if (geometry->section) {
        give_plain_lengths(geometry->section, lengths);
        geometry->x += lengths[1];
    }
    const struct ras_line *heading = geometry->heading = node->lines.first;
    for (size_t k = 0; k < 3; k++)
        if (!ras_number(importer, heading, ras_value(heading, NODE), 2 + k, &lengths[k]))
            return false;
    geometry->section =
        section_add(importer, geometry->sections, heading->number, node->station, geometry->x);
    return geometry->section && ras_read_section(importer, node, geometry->section);
}

static bool read_node(struct geometry *geometry, struct ras_lines lines, bool last)
{
    static const char *const kinds[] = {[2] = "culvert",
                                        [3] = "bridge",
                                        [4] = "multiple opening",
                                        [5] = "inline structure",
                                        [6] = "lateral structure"};
    const char *values = ras_value(lines.first, NODE);
    struct ras_item station = ras_item(values, 1);
    struct ras_node node = {lines, station.text};
    double type;
    if (!ras_number(geometry->importer, lines.first, values, 0, &type))
        return false;
    if (type == CROSS_SECTION)
        return read_cross_section(geometry, &node);
    if (type == INLINE_STRUCTURE && geometry->section)
        return ras_read_weir(geometry->importer, &node, geometry->section,
                             last ? 0 : fmax(geometry->lengths[1], 0), geometry->structures);
    import_warn(geometry->importer, lines.first->number, "not_modelled",
                "The %s at station %s (below x = %.10g) is not modelled.",
                type >= 2 && type <= 6 ? kinds[(int)type] : "node", node.station, geometry->x);
    return true;
}

static bool read_reaches(struct geometry *geometry, json_t *chosen)
{
    json_t *previous = NULL;
    for (size_t i = 0; i < json_array_size(chosen); i++) {
        size_t k = (size_t)json_integer_value(json_array_get(chosen, i));
        json_t *name = json_array_get(geometry->names, k);
        if (previous && !cross_junction(geometry, previous, name))
            return false;
        previous = name;
        struct ras_lines rest = geometry->reaches[k];
        while ((rest.first = ras_find(rest, NODE))) {
            struct ras_lines node = up_to(rest.first, rest.end, NODE, NODE);
            if (!read_node(geometry, node, node.end == rest.end))
                return false;
            rest.first = node.end;
        }
    }
    return true;
}

static void warn_of_the_rest(const struct geometry *geometry)
{
    static const struct {
        const char *key, *what;
    } others[] = {{"Storage Area", "storage or 2-D area"},
                  {"Connection", "connection"},
                  {"Pump Station", "pump station"}};
    struct importer *importer = geometry->importer;
    for (const struct ras_line *line = geometry->all.first; line < geometry->all.end; line++)
        for (size_t i = 0; i < COUNT_OF(others); i++)
            if (ras_value(line, others[i].key))
                import_warn(importer, line->number, "not_modelled",
                            "The %s \"%s\" is not modelled.", others[i].what,
                            ras_item(ras_value(line, others[i].key), 0).text);
}

static bool read_hecras(struct importer *importer)
{
    struct geometry geometry = {importer, .names = json_array(), .sections = json_array(),
                                .structures = json_array()};
    bool sound = split_lines(&geometry) && find_reaches(&geometry);
    json_t *chosen = sound ? reaches_choose(importer, geometry.names) : NULL;
    sound = chosen && begin(importer) && read_reaches(&geometry, chosen);
    if (sound) {
        warn_of_the_rest(&geometry);
        if (json_array_size(geometry.structures) > 0)
            json_object_set(importer->result.part, "structures", geometry.structures);
        sound = sections_finish(importer, geometry.sections, true);
    }
    json_decref(chosen);
    json_decref(geometry.names);
    json_decref(geometry.sections);
    json_decref(geometry.structures);
    return sound;
}

const struct import_format format_hecras = {"a HEC-RAS geometry", recognise, read_hecras,
                                            1U << IMPORT_REACH | 1U << IMPORT_MANNING};
