/* A table of surveyed points. They lie by chainage and station, or on the map. */
#include "schema/import/table/table.h"

#include "schema/import/sections.h"
#include "schema/text.h"
#include "solver/base/numeric.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum part { HEIGHT, ACROSS, ALONG, EAST, NORTH, PARTS };

struct survey_columns {
    struct table_column *of[PARTS];
    struct table_column *name, *manning;
};

struct point {
    double at[PARTS], manning;
    const char *name;
    size_t line;
};

/* How often a column's text changes from row to row; a blank carries on what stands above. */
static size_t changes(const struct input_table *table, const struct table_column *column)
{
    size_t count = 0;
    const char *last = "";
    for (size_t row = 0; row < table->count; row++) {
        const char *cell = table_cell(table, row, column);
        count += *cell && strcmp(cell, last) != 0;
        last = *cell ? cell : last;
    }
    return count;
}

static struct survey_columns find_columns(const struct input_table *table)
{
    struct survey_columns found = {.name = table_find(table, ROLES(ROLE_SECTION, ROLE_NAME))};
    struct table_column **of = found.of, *lengths[ROLE_Y - ROLE_CHAINAGE + 1];
    size_t count = 0;
    for (enum role role = ROLE_CHAINAGE; role <= ROLE_Y; role++)
        count += (lengths[count] = table_find(table, ROLES(role))) != NULL;
    struct table_column *x = table_find(table, ROLES(ROLE_X)),
                        *y = table_find(table, ROLES(ROLE_Y));
    of[HEIGHT] = table_find(table, ROLES(ROLE_ELEVATION, ROLE_LEVEL));
    if (!of[HEIGHT] && y) {
        of[HEIGHT] = y;
        y = NULL;
        count--;
    }
    /* Names that change with every row are those of points. */
    if (found.name && 2 * changes(table, found.name) > table->count)
        found.name = NULL;
    bool mapped = x && y && (count == 3 || (count == 2 && found.name));
    count -= mapped ? 2 : 0;
    if (count >= 2) {
        bool swapped = lengths[0]->heading.role != ROLE_CHAINAGE &&
                       changes(table, lengths[1]) < changes(table, lengths[0]);
        of[ALONG] = lengths[swapped];
        of[ACROSS] = lengths[!swapped];
    } else {
        of[EAST] = mapped ? x : table_find(table, ROLES(ROLE_EASTING));
        of[NORTH] = mapped ? y : table_find(table, ROLES(ROLE_NORTHING, ROLE_MANNING));
        of[ALONG] = table_find(table, ROLES(ROLE_CHAINAGE));
        if (!found.name && count == 1 && 2 * changes(table, lengths[0]) <= table->count)
            found.name = lengths[0];
    }
    /* Beside an easting, N is the northing. */
    bool has_north =
        table_find(table, ROLES(ROLE_NORTHING)) || !table_find(table, ROLES(ROLE_EASTING));
    for (size_t k = 0; k < table->column_count && !found.manning; k++) {
        if (table->columns[k].heading.role == ROLE_MANNING) {
            found.manning = has_north ? &table->columns[k] : NULL;
            has_north = true;
        }
    }
    return found;
}

bool table_has_sections(const struct input_table *table)
{
    struct survey_columns found = find_columns(table);
    return found.of[HEIGHT] && (found.of[ACROSS] || (found.of[EAST] && found.of[NORTH]));
}

static bool read_point(const struct input_table *table, const struct survey_columns *columns,
                       size_t row, struct point *point)
{
    const char *name = columns->name ? table_cell(table, row, columns->name) : "";
    *point = (struct point){.manning = NAN,
                            .name = *name || !row ? name : point[-1].name,
                            .line = table_line(table, row)};
    for (enum part part = 0; part < PARTS; part++) {
        const struct table_column *column = columns->of[part];
        if (part == ALONG && column && row > 0 && !*table_cell(table, row, column) &&
            strcmp(point->name, point[-1].name) == 0)
            point->at[part] = point[-1].at[part];
        else if (column && !table_value(table, row, column, false, &point->at[part]))
            return false;
    }
    return !columns->manning || table_value(table, row, columns->manning, true, &point->manning);
}

static double apart(const struct point *a, const struct point *b)
{
    return hypot(a->at[EAST] - b->at[EAST], a->at[NORTH] - b->at[NORTH]);
}

static const struct point *farthest(const struct point *points, size_t count,
                                    const struct point *from)
{
    const struct point *far = points;
    for (size_t i = 1; i < count; i++)
        far = apart(&points[i], from) > apart(far, from) ? &points[i] : far;
    return far;
}

static int by_station(const void *first, const void *second)
{
    const struct point *a = first, *b = second;
    double gap = a->at[ACROSS] - b->at[ACROSS];
    return gap != 0 ? (gap > 0) - (gap < 0) : (a->line > b->line) - (a->line < b->line);
}

/* Gives the points their stations on the line between the two that lie farthest apart. */
static void project(struct importer *importer, struct point *points, size_t count)
{
    const struct point *end = farthest(points, count, points),
                       start = *farthest(points, count, end);
    double width = apart(&start, end), stray = 0;
    if (width == 0)
        return;
    double east = (end->at[EAST] - start.at[EAST]) / width,
           north = (end->at[NORTH] - start.at[NORTH]) / width;
    bool ordered = true;
    for (size_t i = 0; i < count; i++) {
        double de = points[i].at[EAST] - start.at[EAST], dn = points[i].at[NORTH] - start.at[NORTH];
        points[i].at[ACROSS] = round(1e4 * (de * east + dn * north)) / 1e4;
        stray = greater(stray, fabs(de * north - dn * east));
        ordered &= i == 0 || points[i].at[ACROSS] >= points[i - 1].at[ACROSS];
    }
    if (stray > 0.15 * width)
        import_warn(importer, points->line, "crooked_section",
                    "A point of this section lies %.3g %s off the straight line across it, onto "
                    "which all are moved.",
                    stray, importer->units->of[LENGTH].symbol);
    if (!ordered)
        import_warn(importer, points->line, "points_sorted",
                    "The points of this section are not in order across it, and have been sorted.");
    qsort(points, count, sizeof *points, by_station);
}

/* The middle of the lowest ground, which the river's length is measured through. */
static struct point thalweg(const struct point *points, size_t count)
{
    const struct point *first = points, *last = points;
    for (const struct point *point = points; point < points + count; point++) {
        first = point->at[HEIGHT] < first->at[HEIGHT] ? point : first;
        last = point->at[HEIGHT] <= last->at[HEIGHT] ? point : last;
    }
    return (struct point){.at = {[EAST] = (first->at[EAST] + last->at[EAST]) / 2,
                                 [NORTH] = (first->at[NORTH] + last->at[NORTH]) / 2}};
}

/* An n holds from its point to the next that has one. */
static void add_points(json_t *section, const struct point *points, size_t count)
{
    bool backwards = points[count - 1].at[ACROSS] < points[0].at[ACROSS];
    double zone = NAN;
    for (size_t k = 0; k < count; k++) {
        size_t i = backwards ? count - 1 - k : k;
        add_pair(json_object_get(section, "points"), points[i].at[ACROSS], points[i].at[HEIGHT]);
        double manning = k + 1 < count ? points[i - backwards].manning : NAN;
        if (!isnan(manning) && manning != zone) {
            section_add_zone(
                section, points[isnan(zone) ? (backwards ? count - 1 : 0) : i].at[ACROSS], manning);
            zone = manning;
        }
    }
}

/* At one chainage, another name makes a step only if the stations start again. */
static bool carries_on(const struct survey_columns *columns, const struct point *point)
{
    if (point->at[ALONG] != point[-1].at[ALONG])
        return false;
    if (strcmp(point->name, point[-1].name) == 0 ||
        (columns->of[ACROSS] && point->at[ACROSS] >= point[-1].at[ACROSS]))
        return true;
    char names[2][200];
    bool whole = text_fold(point->name, names[0], sizeof names[0]) &&
                 text_fold(point[-1].name, names[1], sizeof names[1]);
    return whole && !strchr(names[0], '?') &&
           strcasecmp(text_trim(names[0]), text_trim(names[1])) == 0;
}

/* Whether a section's places can only be longitude and latitude: as lengths, it would be far
 * deeper than wide. */
static bool is_in_degrees(const struct point *points, size_t count)
{
    const struct point *end = farthest(points, count, points);
    double depth = 0;
    for (size_t i = 1; i < count; i++)
        depth = greater(depth, fabs(points[i].at[HEIGHT] - points->at[HEIGHT]));
    return fabs(end->at[EAST]) <= 360 && fabs(end->at[NORTH]) <= 360 &&
           20 * apart(end, farthest(points, count, end)) < lesser(depth, 10);
}

static bool gather(const struct input_table *table, const struct survey_columns *columns,
                   struct point *points, json_t *sections, json_t *seen)
{
    struct importer *importer = table->importer;
    struct point previous = {0};
    double travelled = 0;
    for (size_t first = 0, count; first < table->count; first += count) {
        struct point *group = points + first, head = *group;
        for (count = 1; first + count < table->count && carries_on(columns, group + count); count++)
            group[count].manning =
                isnan(group[count].manning) ? group[count - 1].manning : group[count].manning;
        char key[200];
        snprintf(key, sizeof key, "%.17g %.150s", head.at[ALONG], head.name);
        if (json_object_get(seen, key) || count < 2)
            return import_fault(
                importer, head.line,
                "%s. Keep the points of a section together, with one %s for them all.",
                count < 2 ? "The section here has only one point" : "This section has begun before",
                columns->of[ALONG] ? "chainage" : "name");
        json_object_set_new_nocheck(seen, key, json_true());
        if (!columns->of[ACROSS] && is_in_degrees(group, count))
            return import_fault(importer, head.line,
                                "These places look like longitude and latitude. Project them to "
                                "eastings and northings, such as UTM.");
        if (!columns->of[ACROSS]) {
            project(importer, group, count);
            struct point here = thalweg(group, count);
            travelled += first ? apart(&here, &previous) : 0;
            previous = here;
        }
        json_t *section =
            section_add(importer, sections, head.line, head.name,
                        columns->of[ALONG] ? head.at[ALONG] : round(1e3 * travelled) / 1e3);
        if (!section)
            return false;
        add_points(section, group, count);
    }
    return true;
}

bool table_read_sections(struct input_table *table)
{
    struct importer *importer = table->importer;
    struct survey_columns columns = find_columns(table);
    if (columns.of[NORTH])
        heading_assign(&columns.of[NORTH]->heading, ROLE_NORTHING);
    if (columns.of[HEIGHT]->heading.role == ROLE_Y)
        heading_assign(&columns.of[HEIGHT]->heading, ROLE_ELEVATION);
    if (columns.manning)
        columns.manning->factor = 1;
    if (!table_choose(table, ROLES(ROLE_ELEVATION, ROLE_LEVEL), &columns.of[HEIGHT]) ||
        !table_use(table, KIND_SECTIONS, columns.of, PARTS))
        return false;
    if (!columns.name && !columns.of[ALONG])
        return import_fault(importer, table->header_line,
                            "Nothing tells which points make a section. Add a column \"section\" "
                            "with one name for all the points of each.");
    struct point *points = ARENA_NEW(&importer->arena, struct point, table->count);
    bool sound = points || import_out_of_memory(importer);
    for (size_t row = 0; points && sound && row < table->count; row++)
        sound = read_point(table, &columns, row, &points[row]);
    json_t *sections = json_array(), *seen = json_object();
    sound = points && sound && gather(table, &columns, points, sections, seen) &&
            sections_finish(importer, sections, false);
    json_decref(sections);
    json_decref(seen);
    return sound;
}
