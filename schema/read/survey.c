#include "schema/read/survey.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"
#include "solver/geometry/survey.h"

#include <string.h>

enum { MOST_POINTS = 20000, MOST_ROUGHNESS_ZONES = 200, MOST_BLOCKS = 50 };

const struct measure measure_station = {"the station", LENGTH, -1e8, 1e8, false};

static void check_outline(struct reader *reader, const struct node *node,
                          const struct section *section)
{
    const struct series *points = &section->points;
    if (points->x[points->count - 1] <= points->x[0]) {
        reader_fault(reader, node,
                     "The last station does not lie beyond the first. List the points as "
                     "[station, elevation], by rising station across the valley.");
        return;
    }
    size_t back = section_overhang(section);
    if (back == 0)
        return;
    struct section outline = *section;
    outline.manning = (struct series){1, points->x, points->y}; /* one zone; its n is not used */
    double closing = survey_closing_depth(&outline);
    struct node point = node_item(node, back), at = node_item(&point, 0);
    if (isfinite(closing))
        reader_fault(reader, &at,
                     "The stations turn back here, and the section has no width at "
                     "elevation %.10g. List the points by rising station across the valley.",
                     reader_shown(reader, ELEVATION, section->bed + closing));
}

/* A station that must lie on the survey. */
static double read_station(struct reader *reader, const struct node *node,
                           const struct series *points)
{
    double station = read_number(reader, node, &measure_station);
    double first = points->x[0], last = points->x[points->count - 1];
    if (!(station < first || station > last))
        return station;
    reader_fault(reader, node, "%.10g is off the survey. Give a station from %.10g to %.10g.",
                 json_number_value(node->json), reader_shown(reader, LENGTH, first),
                 reader_shown(reader, LENGTH, last));
    return NAN;
}

static void read_banks(struct reader *reader, const struct node *node, struct section *section)
{
    struct node list = node_key(node, "banks");
    if (!list.json || !read_array(reader, &list, "the stations of the left and right bank", 2, 2))
        return;
    struct node left = node_item(&list, LEFT), right = node_item(&list, RIGHT);
    double *banks = ARENA_NEW(reader->arena, double, 2);
    if (!banks)
        return;
    banks[LEFT] = read_station(reader, &left, &section->points);
    banks[RIGHT] = read_station(reader, &right, &section->points);
    if (banks[RIGHT] <= banks[LEFT])
        reader_fault(reader, &right, "Give the left bank first, and then a station beyond it.");
    section->banks = banks;
}

/* Its ends default to those of the survey, and may lie beyond them. */
static struct patch read_block(struct reader *reader, const struct node *node,
                               const struct series *points, bool ineffective)
{
    if (!read_object(reader, node, "the block's \"from\", \"to\" and \"elevation\""))
        return (struct patch){0};
    read_keys(reader, node,
              WORDS("from", "to", "elevation", ineffective ? "permanent" : NULL, "transition"));
    double first = points->x[0], last = points->x[points->count - 1];
    double from = read_key_if(reader, node, "from", &measure_station);
    double to = read_key_if(reader, node, "to", &measure_station);
    struct patch block = {isnan(from) ? first : greater(from, first),
                          isnan(to) ? last : lesser(to, last),
                          .elevation = read_key(reader, node, "elevation", &measure_elevation)};
    if (ineffective) {
        static const struct measure rise = {"the rise over which it comes to flow", LENGTH, 0.001,
                                            100, false};
        block.permanent = read_flag_or(reader, node, "permanent", false);
        block.transition = read_key_if(reader, node, "transition", &rise);
    }
    if (block.to <= block.from)
        reader_fault(reader, node,
                     "This covers none of the survey, which runs from %.10g to %.10g. Give a "
                     "\"from\" below its \"to\".",
                     reader_shown(reader, LENGTH, first), reader_shown(reader, LENGTH, last));
    return block;
}

static size_t read_blocks(struct reader *reader, const struct node *list,
                          const struct series *points, bool ineffective, struct patch **blocks)
{
    size_t count = list->json ? read_array(reader, list, "the blocks", 0, MOST_BLOCKS) : 0;
    *blocks = count ? ARENA_NEW(reader->arena, struct patch, count) : NULL;
    for (size_t k = 0; *blocks && k < count; k++) {
        struct node item = node_item(list, k);
        (*blocks)[k] = read_block(reader, &item, points, ineffective);
    }
    return *blocks ? count : 0;
}

/* A crest that is not given is NAN. */
static void read_levees(struct reader *reader, const struct node *node, const struct series *points,
                        struct levee *levees[2])
{
    static const char *const sides[] = {"left", "right", NULL};
    struct node both = node_key(node, "levees");
    if (!both.json || !read_object(reader, &both, "the \"left\" and \"right\" levee"))
        return;
    read_keys(reader, &both, sides);
    double bounds[2] = {points->x[0], points->x[points->count - 1]};
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        struct node one = node_key(&both, sides[side]), station = node_key(&one, "station");
        if (!one.json || !read_object(reader, &one, "the levee's \"station\""))
            continue;
        read_keys(reader, &one, WORDS("station", "elevation"));
        bounds[side] = read_station(reader, &station, points);
        levees[side] = ARENA_NEW(reader->arena, struct levee, 1);
        if (levees[side])
            *levees[side] = (struct levee){
                bounds[side], read_key_if(reader, &one, "elevation", &measure_elevation)};
    }
    if (bounds[RIGHT] <= bounds[LEFT])
        reader_fault(reader, &both,
                     "This leaves no river: a left levee keeps dry what lies before its station, "
                     "and a right one what lies beyond.");
}

/* Builds the obstructions and the levees into the ground. */
static void build_up(struct section *section, const struct patch *obstructions, size_t count,
                     struct levee *const levees[2], struct arena *arena)
{
    struct arena scratch = {0};
    struct series ground = section->points;
    for (size_t k = 0; k < count && !scratch.failed; k++)
        ground = ground_raise(&ground, obstructions[k], &scratch);
    double bounds[2] = {-INFINITY, INFINITY};
    for (enum bank side = LEFT; side <= RIGHT && !scratch.failed; side++) {
        struct levee *levee = levees[side];
        if (!levee)
            continue;
        double top = ground_at(&ground, levee->station);
        if (levee->crest > top)
            ground = ground_raise(
                &ground, (struct patch){levee->station, levee->station, .elevation = levee->crest},
                &scratch);
        levee->crest = fmax(levee->crest, top);
        bounds[side] = levee->station;
        section->levees[side] = levee;
    }
    double *kept = scratch.failed ? NULL : ARENA_NEW(arena, double, 2 * ground.count);
    arena->failed |= !kept;
    if (kept) {
        memcpy(kept, ground.x, ground.count * sizeof *kept);
        memcpy(kept + ground.count, ground.y, ground.count * sizeof *kept);
        section->points = (struct series){ground.count, kept, kept + ground.count};
        section->bed = ground_lowest(&ground, bounds[LEFT], bounds[RIGHT]);
    }
    arena_free(&scratch);
}

void read_survey(struct reader *reader, const struct node *node, struct section *section)
{
    struct node at = node_key(node, "points");
    struct node idle = node_key(node, "ineffective"), solid = node_key(node, "obstructions");
    size_t faults = reader->fault_count;
    struct series points =
        read_table(reader, &at, (struct table_form){&measure_station, &measure_elevation, 2, true});
    section->shape = SHAPE_SURVEYED;
    section->points = points;
    section->bed = ground_lowest(&points, -INFINITY, INFINITY);
    if (points.count > MOST_POINTS)
        reader_fault(reader, &at, "Thin the survey to at most %d points.", MOST_POINTS);
    if (points.count > 0)
        check_outline(reader, &at, section);
    if (points.count == 0 || reader->fault_count > faults)
        return;

    struct patch *ineffective, *obstructions;
    struct levee *levees[2] = {NULL, NULL};
    read_banks(reader, node, section);
    section->ineffective_count = read_blocks(reader, &idle, &points, true, &ineffective);
    section->ineffective = ineffective;
    size_t count = read_blocks(reader, &solid, &points, false, &obstructions);
    read_levees(reader, node, &points, levees);
    if (reader->fault_count > faults || (count == 0 && !levees[LEFT] && !levees[RIGHT]))
        return;
    struct node back = node_item(&at, section_overhang(section));
    if (back.index > 0)
        reader_fault(reader, &back,
                     "The stations turn back here, so obstructions and levees have no one place. "
                     "List the points by rising station.");
    else
        build_up(section, obstructions, count, levees, reader->arena);
}

static void check_zones(struct reader *reader, const struct node *node,
                        const struct section *section)
{
    const struct series *zones = &section->manning, *points = &section->points;
    if (zones->count > MOST_ROUGHNESS_ZONES)
        reader_fault(reader, node, "Give at most %d roughness zones.", MOST_ROUGHNESS_ZONES);
    for (size_t i = 0; i < zones->count; i++) {
        struct node row = node_item(node, i), from = node_item(&row, 0), n = node_item(&row, 1);
        if (i == 0 && points->count > 0 && zones->x[0] > points->x[0])
            reader_fault(reader, &from,
                         "The ground before this has no roughness. Begin the first "
                         "zone at the first station, %.10g.",
                         reader_shown(reader, LENGTH, points->x[0]));
        if (zones->y[i] == 0 && zones->count > 1)
            reader_fault(reader, &n,
                         "One zone cannot be frictionless. Give it an n above 0, or give "
                         "the whole section \"manning\": 0.");
    }
}

void check_survey_roughness(struct reader *reader, const struct node *node,
                            const struct section *section)
{
    struct node zones = node_key(node, "manning"), idle = node_key(node, "ineffective");
    if (json_is_array(zones.json))
        check_zones(reader, &zones, section);
    if (section->ineffective_count > 0 && section->manning.count == 1 && section->manning.y[0] == 0)
        reader_fault(reader, &idle,
                     "Ineffective areas act through friction, and this section has none. Give it "
                     "an n above 0, or use \"obstructions\".");
}
