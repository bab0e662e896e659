/* The choice of a scheme and its options, and whether it can take the scenario. */
#include "schema/read/parts.h"

#include "schema/scenario.h"
#include "solver/base/numeric.h"
#include "solver/scheme.h"

enum { MOST_SCHEMES = 32 };

static bool has_changing_shape(const struct model *model)
{
    for (size_t k = 1; k < model->section_count; k++) {
        const struct section *a = &model->sections[k - 1], *b = a + 1;
        if (a->shape != b->shape || a->width != b->width || a->side_slope != b->side_slope ||
            a->height != b->height)
            return true;
    }
    return false;
}

static bool has_surveys(const struct model *model)
{
    for (size_t k = 0; k < model->section_count; k++)
        if (model->sections[k].shape == SHAPE_SURVEYED)
            return true;
    return false;
}

static bool has_steps(const struct model *model)
{
    for (size_t k = 1; k < model->section_count; k++)
        if (model->sections[k].x == model->sections[k - 1].x)
            return true;
    return false;
}

static bool has_inflows(const struct model *model)
{
    return model->inflow_count > 0;
}

static bool has_structures(const struct model *model)
{
    return model->structure_count > 0;
}

static bool has_steady_start(const struct model *model)
{
    return model->steady_start;
}

/* Whether the zones leave the channel dry just downstream of x. */
static bool is_dry_at(const struct model *model, double x, double bed)
{
    for (size_t k = model->zone_count; k-- > 0;) {
        const struct zone *zone = &model->zones[k];
        if (zone->from <= x && x < zone->to)
            return series_at(&zone->height, x) <= (zone->by_level ? bed : 0);
    }
    return true;
}

/* As far as can be told without a run. A run that meets dry ground fails there. */
static bool has_dry_bed(const struct model *model)
{
    if (model->structure_count > 0 && (model->steady_start || model->zone_count > 0))
        return false;
    if (model->steady_start) {
        bool flows = model->inflow_count > 0;
        for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
            enum boundary_role role = model->ends[end].type->role;
            flows |= role == GIVES_LEVEL ||
                     (role == GIVES_DISCHARGE && series_at(&model->ends[end].value, 0) != 0);
        }
        return !flows;
    }
    const struct section *sections = model->sections;
    for (size_t k = 0; k + 1 < model->section_count; k++)
        if (sections[k].x < sections[k + 1].x && is_dry_at(model, sections[k].x, sections[k].bed))
            return true;
    for (size_t k = 0; k < model->zone_count; k++) {
        const struct zone *zone = &model->zones[k];
        if (is_dry_at(model, zone->from, -INFINITY) ||
            (zone->to < sections[model->section_count - 1].x &&
             is_dry_at(model, zone->to, -INFINITY)))
            return true;
    }
    return false;
}

static const struct {
    unsigned flag;
    const char *key, *words;
    bool (*needed)(const struct model *model);
} needs[] = {
    {TAKES_CHANGING_SHAPE, "changing_shape", "a channel whose shape changes", has_changing_shape},
    {TAKES_SURVEYS, "surveyed_sections", "surveyed sections", has_surveys},
    {TAKES_STEPS, "steps", "steps", has_steps},
    {TAKES_INFLOWS, "inflows", "lateral inflows", has_inflows},
    {TAKES_STRUCTURES, "structures", "structures", has_structures},
    {TAKES_STEADY_START, "steady_start", "a \"steady\" start", has_steady_start},
    {TAKES_CONDUITS, "conduits", "closed conduits", model_has_conduits},
    {TAKES_DRY_BEDS, "dry_beds", "a bed that starts dry", has_dry_bed},
};

static void read_options(struct reader *reader, const struct node *node, struct model *model)
{
    static const struct measure time_step = {"the time step", TIME, 0, 1e9, true};
    const struct scheme *scheme = model->scheme;
    const char *keys[SCHEME_OPTIONS + 4] = {"name", "cfl", "time_step"};
    for (size_t k = 0; k < SCHEME_OPTIONS && scheme->options[k].name; k++) {
        const struct scheme_option *option = &scheme->options[k];
        struct node at = node_key(node, option->name);
        keys[3 + k] = option->name;
        node_default(&at, option->choices ? json_string(option->choices[(size_t)option->usual])
                                          : json_real(option->usual));
        model->options[k] =
            option->choices ? read_choice(reader, &at, option->choices)
                            : read_number(reader, &at,
                                          &(struct measure){option->meaning, PLAIN, option->least,
                                                            option->most, false});
    }
    read_keys(reader, node, keys);
    struct node step = node_key(node, "time_step");
    struct measure cfl = {"the Courant number", PLAIN, 0, scheme->largest_cfl, true};
    model->cfl = scheme->default_cfl;
    if (!step.json)
        model->cfl = read_key_or(reader, node, "cfl", &cfl, scheme->default_cfl);
    else if (!scheme->implicit)
        reader_fault(reader, &step,
                     "%s chooses its own time step. Leave this out, or lower \"cfl\" "
                     "for shorter steps.",
                     scheme->name);
    else if (read_not_both(reader, node, "cfl", "time_step"))
        model->time_step = read_number(reader, &step, &time_step);
}

void read_scheme(struct reader *reader, const struct node *root, struct model *model)
{
    bool sound = reader->fault_count == 0 && !reader->arena->failed;
    struct node node = node_key(root, "scheme");
    node_default(&node, json_object());
    if (!json_is_string(node.json) &&
        !read_object(reader, &node, "the scheme's name, or its \"name\" and options"))
        return;
    const char *names[MOST_SCHEMES] = {"auto"};
    for (size_t i = 0; scheme_at(i); i++)
        names[i + 1] = scheme_at(i)->name;
    struct node name = json_is_string(node.json) ? node : node_key(&node, "name");
    node_default(&name, json_string("auto"));
    int index = read_choice(reader, &name, names);
    if (index < 0)
        return;
    model->scheme = index == 0 ? scheme_suited_to(model) : scheme_at((size_t)index - 1);
    for (size_t k = 0; sound && k < COUNT_OF(needs); k++)
        if (!(model->scheme->takes & needs[k].flag) && needs[k].needed(model))
            reader_fault(reader, &node, "%s cannot take %s. Use \"%s\", which can.",
                         model->scheme->name, needs[k].words, scheme_suited_to(model)->name);
    if (json_is_string(node.json)) {
        json_object_set_new(root->json, "scheme", json_object());
        node = node_key(root, "scheme");
    }
    json_object_set_new(node.json, "name", json_string(model->scheme->name));
    read_options(reader, &node, model);
}

static json_t *options_json(const struct scheme *scheme)
{
    json_t *options = json_pack("{s{ss sf sf}}", "cfl", "description", "the Courant number",
                                "default", scheme->default_cfl, "maximum", scheme->largest_cfl);
    if (scheme->implicit)
        json_object_set_new(options, "time_step",
                            json_pack("{ss}", "description", "seconds, in place of cfl"));
    for (size_t k = 0; k < SCHEME_OPTIONS && scheme->options[k].name; k++) {
        const struct scheme_option *option = &scheme->options[k];
        json_t *choices = option->choices ? json_array() : NULL;
        for (size_t i = 0; choices && option->choices[i]; i++)
            json_array_append_new(choices, json_string(option->choices[i]));
        json_object_set_new(
            options, option->name,
            choices ? json_pack("{ss ss so}", "description", option->meaning, "default",
                                option->choices[(size_t)option->usual], "choices", choices)
                    : json_pack("{ss sf sf sf}", "description", option->meaning, "default",
                                option->usual, "minimum", option->least, "maximum", option->most));
    }
    return options;
}

json_t *scenario_schemes(void)
{
    json_t *list = json_array();
    for (size_t i = 0; scheme_at(i); i++) {
        const struct scheme *scheme = scheme_at(i);
        json_t *takes = json_object();
        for (size_t k = 0; k < COUNT_OF(needs); k++)
            json_object_set_new(takes, needs[k].key, json_boolean(scheme->takes & needs[k].flag));
        json_array_append_new(list, json_pack("{ss ss sb sb so so}", "name", scheme->name,
                                              "description", scheme->description, "for_comparison",
                                              scheme->for_comparison, "implicit", scheme->implicit,
                                              "takes", takes, "options", options_json(scheme)));
    }
    return json_pack("{so}", "schemes", list);
}
