/* The channel's sections, places along it, and its grid. */
#include "schema/read/parts.h"

#include "schema/read/survey.h"
#include "solver/base/numeric.h"
#include "solver/geometry/layout.h"

enum { FEWEST_CELLS = 4 };

static const struct measure manning = {"Manning's n (1/K for a Strickler K)", PLAIN, 0, 5, false};

static void read_wide(struct reader *reader, const struct node *node, struct section *section)
{
    section->shape = SHAPE_WIDE;
    section->bed = read_key(reader, node, "bed", &measure_elevation);
    section->width = reader->units->of[LENGTH].in_si;
}

static void read_rectangle(struct reader *reader, const struct node *node, struct section *section)
{
    static const struct measure width = {"the width", LENGTH, 0, 1e6, true};
    section->shape = SHAPE_TRAPEZOID;
    section->bed = read_key(reader, node, "bed", &measure_elevation);
    section->width = read_key(reader, node, "width", &width);
}

static void read_trapezoid(struct reader *reader, const struct node *node, struct section *section)
{
    static const struct measure width = {"the width at the bottom", LENGTH, 0, 1e6, false};
    static const struct measure slope = {"the side slope (horizontal per vertical)", PLAIN, 0, 1e4,
                                         false};
    section->shape = SHAPE_TRAPEZOID;
    section->bed = read_key(reader, node, "bed", &measure_elevation);
    section->width = read_key(reader, node, "width", &width);
    section->side_slope = read_key(reader, node, "side_slope", &slope);
    struct node at = node_key(node, "width");
    if (section->width == 0 && section->side_slope == 0)
        reader_fault(reader, &at,
                     "The section has no width. Give a width or a side slope above 0.");
}

static void read_circle(struct reader *reader, const struct node *node, struct section *section)
{
    static const struct measure diameter = {"the diameter", LENGTH, 0.01, 1000, false};
    section->shape = SHAPE_CIRCLE;
    section->bed = read_key(reader, node, "bed", &measure_elevation);
    section->width = section->height = read_key(reader, node, "diameter", &diameter);
}

static void read_box(struct reader *reader, const struct node *node, struct section *section)
{
    static const struct measure height = {"the height", LENGTH, 0.01, 1000, false};
    read_rectangle(reader, node, section);
    section->shape = SHAPE_BOX;
    section->height = read_key(reader, node, "height", &height);
}

#define SECTION_KEYS(...) \
    WORDS("name", "x", "shape", "manning", "contraction", "expansion", __VA_ARGS__)

static const char *const shape_names[] = {"wide",     "rectangular", "trapezoidal", "surveyed",
                                          "circular", "box",         NULL};

static const struct {
    void (*read)(struct reader *reader, const struct node *node, struct section *section);
    const char *const *keys;
} shapes[] = {
    {read_wide, SECTION_KEYS("bed")},
    {read_rectangle, SECTION_KEYS("bed", "width")},
    {read_trapezoid, SECTION_KEYS("bed", "width", "side_slope")},
    {read_survey, SECTION_KEYS(SURVEY_KEYS)},
    {read_circle, SECTION_KEYS("bed", "diameter")},
    {read_box, SECTION_KEYS("bed", "width", "height")},
};

static void read_roughness(struct reader *reader, const struct node *node, struct section *section,
                           const struct series *inherited)
{
    struct node at = node_key(node, "manning");
    if (!at.json && inherited)
        section->manning = *inherited;
    else if (!json_is_array(at.json) || section->shape == SHAPE_SURVEYED)
        section->manning = read_series(reader, &at, &measure_station, &manning);
    else
        reader_fault(reader, &at, "Only a surveyed section has roughness zones. Give one number.");
    if (section->shape == SHAPE_SURVEYED)
        check_survey_roughness(reader, node, section);
}

static void read_section(struct reader *reader, const struct node *node, struct section *section,
                         const struct series *inherited)
{
    section->x = NAN;
    if (!read_object(reader, node, "the section"))
        return;
    struct node name = node_key(node, "name"), shape = node_key(node, "shape");
    section->name = name.json ? read_text(reader, &name, "the section's name") : NULL;
    section->x = read_key(reader, node, "x", &measure_x);
    int index = read_choice(reader, &shape, shape_names);
    if (index >= 0) {
        read_keys(reader, node, shapes[index].keys);
        shapes[index].read(reader, node, section);
        read_roughness(reader, node, section, inherited);
    } else {
        read_keys(reader, node,
                  SECTION_KEYS("bed", "width", "side_slope", SURVEY_KEYS, "diameter", "height"));
    }
}

/* Once the place of the next section is known; NAN if there is none. */
static void read_onward(struct reader *reader, const struct node *node, struct section *section,
                        double next_x)
{
    static const struct measure share = {"the share of the change in velocity head that is lost",
                                         PLAIN, 0, 1, false};
    static const struct measure length = {"the distance to the next section over the flood plain",
                                          LENGTH, 0, 1e8, false};
    struct reach_traits *onward = &section->onward;
    *onward = (struct reach_traits){.plains = {1, 1}};
    if (!json_is_object(node->json))
        return;
    onward->contraction = fmax(read_key_if(reader, node, "contraction", &share), 0);
    onward->expansion = fmax(read_key_if(reader, node, "expansion", &share), 0);
    struct node list = node_key(node, "plain_lengths");
    if (!list.json ||
        !read_array(reader, &list, "the lengths of the left and right flood plain", 2, 2))
        return;
    for (enum bank side = LEFT; side <= RIGHT; side++) {
        struct node item = node_item(&list, side);
        double given = read_number(reader, &item, &length);
        if (given >= 0 && next_x > section->x)
            onward->plains[side] = given / (next_x - section->x);
    }
}

static void check_order(struct reader *reader, const struct node *node,
                        const struct section *section, size_t count)
{
    struct node at = node_key(node, "x");
    size_t i = node->index;
    if (i > 0 && section->x < section[-1].x)
        reader_fault(reader, &at, "%.10g follows %.10g. List the sections by rising x.",
                     reader_shown(reader, LENGTH, section->x),
                     reader_shown(reader, LENGTH, section[-1].x));
    else if (i > 1 && section->x == section[-1].x && section->x == section[-2].x)
        reader_fault(reader, &at, "Three sections have this x. Two make a step; remove the third.");
    else if (i > 0 && section->x == section[-1].x && (i == 1 || i + 1 == count))
        reader_fault(reader, &at,
                     "Two sections at one x make a step, which needs channel on both "
                     "sides. Move or remove one of them.");
}

/* The channel's own roughness; NULL if the sections are to be blamed for having none. */
static const struct series *
read_channel_roughness(struct reader *reader, const struct node *channel, struct series *roughness)
{
    struct node at = node_key(channel, "manning");
    json_t *sections = json_object_get(channel->json, "sections"), *section;
    size_t index, own = 0;
    json_array_foreach (sections, index, section)
        own += json_object_get(section, "manning") != NULL;
    if (!at.json && (own > 0 || json_array_size(sections) == 0))
        return NULL;
    if (!isnan(read_number(reader, &at, &manning)))
        *roughness = read_series(reader, &at, &measure_station, &manning);
    return roughness;
}

void read_channel(struct reader *reader, const struct node *root, struct model *model)
{
    struct node channel = node_key(root, "channel"), list = node_key(&channel, "sections");
    size_t faults = reader->fault_count;
    if (!read_object(reader, &channel, "the channel with its \"sections\" and \"manning\""))
        return;
    read_keys(reader, &channel, WORDS("sections", "manning"));
    struct series roughness = {0};
    const struct series *inherited = read_channel_roughness(reader, &channel, &roughness);
    size_t count = read_array(reader, &list, "the cross-sections", 2, reader->limits->sections);
    struct section *sections = ARENA_NEW(reader->arena, struct section, count);
    for (size_t i = 0; sections && i < count; i++) {
        struct node node = node_item(&list, i);
        read_section(reader, &node, &sections[i], inherited);
        check_order(reader, &node, &sections[i], count);
    }
    for (size_t i = 0; sections && i < count; i++) {
        struct node node = node_item(&list, i);
        read_onward(reader, &node, &sections[i], i + 1 < count ? sections[i + 1].x : NAN);
    }
    if (reader->fault_count == faults && !reader->arena->failed) {
        model->sections = sections;
        model->section_count = count;
    }
}

static json_t *given_sections(const struct node *root)
{
    return json_object_get(json_object_get(root->json, "channel"), "sections");
}

double given_datum(const struct node *root)
{
    json_t *section = json_array_get(given_sections(root), 0);
    json_t *point = json_array_get(json_object_get(section, "points"), 0);
    double datum =
        json_number_value(point ? json_array_get(point, 1) : json_object_get(section, "bed"));
    return fabs(datum) <= measure_elevation.most ? datum : 0;
}

double given_end(const struct node *root, enum end end)
{
    json_t *list = given_sections(root);
    json_t *ends[] = {json_object_get(json_array_get(list, 0), "x"),
                      json_object_get(json_array_get(list, json_array_size(list) - 1), "x")};
    bool sound = json_is_number(ends[0]) && json_is_number(ends[1]) &&
                 json_number_value(ends[0]) < json_number_value(ends[1]);
    return sound ? json_number_value(ends[end]) : NAN;
}

double read_place(struct reader *reader, const struct node *object, const char *key)
{
    const struct node *root = object;
    while (root->parent)
        root = root->parent;
    struct node node = node_key(object, key);
    double x = read_number(reader, &node, &measure_x), given = json_number_value(node.json);
    double first = given_end(root, UPSTREAM), last = given_end(root, DOWNSTREAM);
    if (isnan(x) || !(given < first || given > last))
        return x;
    reader_fault(reader, &node, "%.10g is outside the channel. Give a place from %.10g to %.10g.",
                 given, first, last);
    return NAN;
}

void check_stretch(struct reader *reader, const struct node *object, double from, double to)
{
    struct node node = node_key(object, "to");
    if (to <= from)
        reader_fault(reader, &node, "The stretch is empty. Give a \"to\" above \"from\", %.10g.",
                     reader_shown(reader, LENGTH, from));
}

static void read_spacing(struct reader *reader, const struct node *root, const struct node *node,
                         struct model *model)
{
    static const struct measure spacing = {"the length of a cell", LENGTH, 0, 1e8, true};
    double length = given_end(root, DOWNSTREAM) - given_end(root, UPSTREAM);
    double given = read_number(reader, node, &spacing), most = (double)reader->limits->cells;
    double cells = ceil(length / reader_shown(reader, LENGTH, given) - 1e-6);
    if (cells < FEWEST_CELLS || cells > most)
        reader_fault(reader, node, "This makes %.0f cells. Give a spacing from %.6g to %.6g.",
                     cells, length / most, length / FEWEST_CELLS);
    if (!(cells >= FEWEST_CELLS && cells <= most))
        return;
    model->spacing = given;
    if (reader->fault_count == 0 && !reader->arena->failed)
        cells = lesser(layout_cells_for_spacing(model), most);
    reader->arena->failed |= cells == 0;
    model->cells = (size_t)cells;
}

void read_grid(struct reader *reader, const struct node *root, struct model *model)
{
    struct node grid = node_key(root, "grid");
    node_default(&grid, json_object());
    if (!read_object(reader, &grid, "the grid's \"cells\" or \"spacing\""))
        return;
    read_keys(reader, &grid, WORDS("cells", "spacing", "check"));
    read_not_both(reader, &grid, "cells", "spacing");
    struct node cells = node_key(&grid, "cells"), spacing = node_key(&grid, "spacing");
    if (spacing.json) {
        read_spacing(reader, root, &spacing, model);
        return;
    }
    if (reader->fault_count == 0 && !reader->arena->failed)
        node_default(&cells, json_integer((json_int_t)lesser((double)layout_default_cells(model),
                                                             (double)reader->limits->cells)));
    if (cells.json)
        model->cells =
            read_count(reader, &cells, "the number of cells", FEWEST_CELLS, reader->limits->cells);
}
