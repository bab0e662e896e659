/* Where the water comes from and goes: boundaries, lateral inflows and the initial state. */
#include "schema/read/parts.h"

#include "schema/read/slope.h"
#include "solver/base/numeric.h"
#include "solver/start/steady.h"

enum { MOST_INFLOWS = 10000, MOST_ZONES = 10000 };

/* A boundary that is being read. */
struct boundary_reading {
    struct reader *reader;
    const struct node *node;
    const struct model *model;
    enum end end;
    struct boundary *boundary;
};

/* How the bed falls towards an end over so many reaches; NAN if the channel is faulty. */
static double outward_slope(const struct model *model, enum end end, size_t reaches)
{
    if (model->section_count == 0)
        return NAN;
    const struct section *outer = &model->sections[end == UPSTREAM ? 0 : model->section_count - 1];
    const struct section *inner = end == UPSTREAM ? outer + reaches : outer - reaches;
    return (inner->bed - outer->bed) / fabs(inner->x - outer->x);
}

static bool is_frictionless(const struct model *model, enum end end)
{
    return model->section_count > 0 &&
           model->sections[end == UPSTREAM ? 0 : model->section_count - 1].manning.y[0] == 0;
}

static void read_value(const struct boundary_reading *reading, const struct measure *measure)
{
    struct node value = node_key(reading->node, "value");
    reading->boundary->value = read_series(reading->reader, &value, &measure_time, measure);
}

static void read_discharge(const struct boundary_reading *reading)
{
    static const struct measure depth = {"the depth of a supercritical inflow", LENGTH, 0, 1e4,
                                         true};
    struct node at = node_key(reading->node, "depth");
    read_value(reading, &measure_discharge);
    if (at.json)
        reading->boundary->depth = read_series(reading->reader, &at, &measure_time, &depth);
}

static void read_level(const struct boundary_reading *reading)
{
    static const struct measure level = {"the water level", ELEVATION, -1e5, 1e5, false};
    read_value(reading, &level);
}

static void read_depth(const struct boundary_reading *reading)
{
    read_value(reading, &measure_depth);
}

static void read_normal_depth(const struct boundary_reading *reading)
{
    static const struct measure slope = {"the friction slope (fall per length)", PLAIN, 0, 10,
                                         true};
    const struct model *model = reading->model;
    struct node at = node_key(reading->node, "slope"), type = node_key(reading->node, "type");
    double bed_slope = reading->boundary->slope;
    if (bed_slope <= 0)
        bed_slope = outward_slope(model, reading->end, model->section_count - 1);
    if (bed_slope <= 0)
        bed_slope = outward_slope(model, reading->end, 1);
    reading->boundary->assumed = !at.json;
    if (is_frictionless(model, reading->end))
        reader_fault(reading->reader, &type,
                     "A frictionless section has no normal depth. Give it "
                     "a Manning's n above 0, or use \"open\".");
    if (!at.json && bed_slope <= 0)
        reader_fault(reading->reader, &at,
                     "The bed does not fall towards this end, so it gives no "
                     "normal depth. Give a \"slope\" above 0, or another type of boundary.");
    else
        reading->boundary->slope =
            read_key_or(reading->reader, reading->node, "slope", &slope,
                        isnan(bed_slope) ? NAN : lesser(bed_slope, slope.most));
}

static void read_rating(const struct boundary_reading *reading)
{
    static const struct measure outflow = {"the discharge that leaves", DISCHARGE, 0, 1e9, false};
    struct node at = node_key(reading->node, "table");
    reading->boundary->value = read_curve(reading->reader, &at, &outflow);
}

static const struct {
    const struct boundary_type *type;
    void (*read)(const struct boundary_reading *reading);
    const char *const *keys;
} boundary_forms[] = {
    {&boundary_wall, NULL, WORDS("type")},
    {&boundary_open, NULL, WORDS("type")},
    {&boundary_discharge, read_discharge, WORDS("type", "value", "depth")},
    {&boundary_level, read_level, WORDS("type", "value")},
    {&boundary_depth, read_depth, WORDS("type", "value")},
    {&boundary_normal_depth, read_normal_depth, WORDS("type", "slope")},
    {&boundary_critical_depth, NULL, WORDS("type")},
    {&boundary_rating, read_rating, WORDS("type", "table")},
};

static void read_boundary(const struct boundary_reading *reading)
{
    const char *names[COUNT_OF(boundary_forms) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(boundary_forms); i++)
        names[i] = boundary_forms[i].type->name;
    if (!read_object(reading->reader, reading->node, "the boundary with its \"type\""))
        return;
    struct node type = node_key(reading->node, "type");
    int index = read_choice(reading->reader, &type, names);
    if (index < 0)
        return;
    read_keys(reading->reader, reading->node, boundary_forms[index].keys);
    reading->boundary->type = boundary_forms[index].type;
    if (boundary_forms[index].read)
        boundary_forms[index].read(reading);
}

void read_boundaries(struct reader *reader, const struct node *root, struct model *model)
{
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        struct node node = node_key(root, end == UPSTREAM ? "upstream" : "downstream");
        model->ends[end].slope = river_slope(model, end);
        model->ends[end].assumed = !node.json;
        bool falls = model->ends[end].slope > 0 && !is_frictionless(model, end);
        const char *usual = end == UPSTREAM ? "wall" : falls ? "normal_depth" : "open";
        node_default(&node, json_pack("{ss}", "type", usual));
        read_boundary(&(struct boundary_reading){reader, &node, model, end, &model->ends[end]});
    }
}

static void read_inflow(struct reader *reader, const struct node *node, struct inflow *inflow)
{
    if (!read_object(reader, node, "the inflow's place and \"discharge\""))
        return;
    read_keys(reader, node, WORDS("name", "x", "from", "to", "discharge"));
    struct node name = node_key(node, "name"), discharge = node_key(node, "discharge");
    if (name.json)
        read_text(reader, &name, "the inflow's name");
    if (!json_object_get(node->json, "from") && !json_object_get(node->json, "to")) {
        inflow->from = inflow->to = read_place(reader, node, "x");
    } else if (read_not_both(reader, node, "x", "from") && read_not_both(reader, node, "x", "to")) {
        inflow->from = read_place(reader, node, "from");
        inflow->to = read_place(reader, node, "to");
        check_stretch(reader, node, inflow->from, inflow->to);
    }
    inflow->discharge = read_series(reader, &discharge, &measure_time, &measure_discharge);
}

void read_inflows(struct reader *reader, const struct node *root, struct model *model)
{
    struct node list = node_key(root, "inflows");
    node_default(&list, json_array());
    size_t count = read_array(reader, &list, "the lateral inflows", 0, MOST_INFLOWS);
    struct inflow *inflows = ARENA_NEW(reader->arena, struct inflow, count);
    model->inflows = inflows;
    for (; inflows && model->inflow_count < count; model->inflow_count++) {
        struct node node = node_item(&list, model->inflow_count);
        read_inflow(reader, &node, &inflows[model->inflow_count]);
    }
}

static double read_zone_end(struct reader *reader, const struct node *root, const struct node *zone,
                            enum end end)
{
    const char *key = end == UPSTREAM ? "from" : "to";
    if (json_object_get(zone->json, key))
        return read_place(reader, zone, key);
    return read_key_or(reader, zone, key, &measure_x, given_end(root, end));
}

static void read_zone(struct reader *reader, const struct node *root, const struct node *node,
                      struct zone *zone)
{
    static const struct measure level = {"the water's \"level\", or else its \"depth\"", ELEVATION,
                                         -1e5, 1e5, false};
    if (!read_object(reader, node, "the zone's \"level\" or \"depth\""))
        return;
    read_keys(reader, node, WORDS("from", "to", "level", "depth", "discharge"));
    zone->from = read_zone_end(reader, root, node, UPSTREAM);
    zone->to = read_zone_end(reader, root, node, DOWNSTREAM);
    check_stretch(reader, node, zone->from, zone->to);
    read_not_both(reader, node, "level", "depth");
    zone->by_level = !json_object_get(node->json, "depth");
    struct node height = node_key(node, zone->by_level ? "level" : "depth");
    struct node discharge = node_key(node, "discharge");
    node_default(&discharge, json_integer(0));
    zone->height =
        read_series(reader, &height, &measure_x, zone->by_level ? &level : &measure_depth);
    zone->discharge = read_series(reader, &discharge, &measure_x, &measure_discharge);
}

void read_initial(struct reader *reader, const struct node *root, struct model *model)
{
    struct node node = node_key(root, "initial");
    node_default(&node, json_string("steady"));
    if (json_is_string(node.json)) {
        model->steady_start = read_choice(reader, &node, WORDS("steady", "dry")) == 0;
        if (model->steady_start && model->ends[UPSTREAM].type && model->ends[DOWNSTREAM].type &&
            !steady_exists(model))
            reader_fault(reader, &node,
                         "There is no one steady flow: water enters at second 0, and "
                         "nothing lets it out or sets its level. Give \"dry\" or zones, or another "
                         "boundary.");
        return;
    }
    size_t count = read_array(reader, &node, "\"steady\", \"dry\", or zones", 0, MOST_ZONES);
    struct zone *zones = ARENA_NEW(reader->arena, struct zone, count);
    model->zones = zones;
    for (; zones && model->zone_count < count; model->zone_count++) {
        struct node item = node_item(&node, model->zone_count);
        read_zone(reader, root, &item, &zones[model->zone_count]);
    }
}
