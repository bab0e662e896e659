#include "schema/scenario.h"

#include "schema/read/doubts.h"
#include "schema/read/parts.h"
#include "schema/text.h"
#include "schema/timestamp.h"
#include "solver/base/numeric.h"
#include "solver/scheme.h"

#include <string.h>

enum { MOST_LABELS = 100 };

static void read_labels(struct reader *reader, const struct node *root)
{
    struct node node = node_key(root, "labels");
    node_default(&node, json_object());
    if (!read_object(reader, &node, "the labels"))
        return;
    if (json_object_size(node.json) > MOST_LABELS)
        reader_fault(reader, &node, "Give at most %d labels.", MOST_LABELS);
    const char *key;
    json_t *value;
    json_object_foreach (node.json, key, value) {
        struct node label = {value, &node, key, 0};
        read_text(reader, &label, "the label's value");
        if (!*key || strchr(key, ':'))
            reader_fault(reader, &label,
                         "Jobs are filtered by key:value, so give this label a key "
                         "that is not empty and has no colon.");
    }
}

static void read_heading(struct reader *reader, const struct node *root, struct scenario *scenario,
                         int64_t now)
{
    struct node name = node_key(root, "name"), units = node_key(root, "units");
    struct node start = node_key(root, "start_time");
    node_default(&name, json_string(""));
    scenario->name = read_text(reader, &name, "the scenario's name");
    read_labels(reader, root);
    node_default(&units, json_string("si"));
    if (read_choice(reader, &units, WORDS("si", "us")) >= 0)
        scenario->units = *units_named(json_string_value(units.json));
    scenario->units.datum = given_datum(root);
    node_default(&start, json_string(timestamp_format(now - now % 1000).text));
    const char *text = read_text(reader, &start, "the time of second 0");
    if (text && !timestamp_parse(text, &scenario->start_time))
        reader_fault(reader, &start,
                     "This is not an RFC 3339 time. Write it with its zone, like "
                     "2030-05-31T14:00:00Z or 2030-05-31T16:00:00+02:00.");
}

static void read_gravity(struct reader *reader, const struct node *root, struct model *model)
{
    static const struct measure gravity = {"gravity", ACCELERATION, 0.1, 100, false};
    double usual = reader_shown(reader, ACCELERATION, 9.81);
    model->gravity = read_key_or(reader, root, "gravity", &gravity, usual);
    struct node node = node_key(root, "gravity");
    double ratio = model->gravity / 9.81;
    if (fabs(ratio / 0.3048 - 1) < 0.025 || fabs(ratio * 0.3048 - 1) < 0.025)
        reader_fault(reader, &node,
                     "This looks like the other unit system's gravity. Give it in "
                     "%s (%.4g), or leave it out.",
                     reader->units->of[ACCELERATION].symbol, usual);
}

static void read_document(struct reader *reader, struct scenario *scenario, int64_t now)
{
    static const struct measure duration = {"the time to simulate", TIME, 0, 1e9, true};
    const struct node root = {.json = scenario->document};
    struct model *model = &scenario->model;
    if (!read_object(reader, &root, "the scenario with its \"channel\" and \"duration\""))
        return;
    read_keys(reader, &root,
              WORDS("name", "labels", "units", "gravity", "start_time", "channel", "grid",
                    "initial", "upstream", "downstream", "inflows", "structures", "scheme",
                    "duration", "output", "ensemble"));
    read_heading(reader, &root, scenario, now);
    read_gravity(reader, &root, model);
    model->duration = read_key(reader, &root, "duration", &duration);
    read_channel(reader, &root, model);
    doubt_sections(model, scenario->warnings);
    read_boundaries(reader, &root, model);
    read_inflows(reader, &root, model);
    read_structures(reader, &root, model);
    read_initial(reader, &root, model);
    read_grid(reader, &root, model);
    check_structure_faces(reader, &root, model);
    read_scheme(reader, &root, model);
    read_output(reader, &root, model);
    read_plan(reader, &root, model, &scenario->plan);
}

static enum scenario_status examine(struct scenario *scenario, int64_t now,
                                    const struct limits *limits)
{
    scenario->faults = json_array();
    scenario->warnings = json_array();
    scenario->units = *units_named("si");
    struct reader reader = {
        &scenario->arena, &scenario->units, scenario->faults, scenario->warnings, 0, limits};
    read_document(&reader, scenario, now);
    scenario->fault_count = reader.fault_count;
    if (scenario->arena.failed || !scenario->faults || !scenario->warnings)
        return SCENARIO_NO_MEMORY;
    if (reader.fault_count > 0)
        return SCENARIO_INVALID;
    doubt_water(&scenario->model, scenario->warnings);
    return SCENARIO_OK;
}

enum scenario_status scenario_take(struct scenario *scenario, json_t *document, int64_t now,
                                   const struct limits *limits)
{
    *scenario = (struct scenario){.document = document};
    return document ? examine(scenario, now, limits) : SCENARIO_NO_MEMORY;
}

/* The parser's own words say little of the usual slips. */
static void explain_syntax(struct buffer *text, json_error_t *syntax)
{
    const char *start = buffer_string(text), *blanks = " \t\r\n";
    size_t at = syntax->position > 0 ? (size_t)syntax->position - 1 : 0, before = at;
    while (before > 0 && strchr(blanks, start[before - 1]))
        before--;
    const char *advice = NULL;
    if (start[at] == '/' && strchr("/*", start[at + 1]))
        advice = "JSON has no comments";
    else if (start[strspn(start, blanks)] != '{')
        advice = "a scenario begins with \"{\". A survey or a table must be imported first";
    else if (start[at] && strchr("]}", start[at]) && before > 0 && start[before - 1] == ',')
        advice = "no comma may follow the last item";
    if (advice)
        snprintf(syntax->text, JSON_ERROR_TEXT_LENGTH - 1, "%s", advice);
}

enum scenario_status scenario_read(struct scenario *scenario, const char *bytes, size_t size,
                                   int64_t now, const struct limits *limits)
{
    *scenario = (struct scenario){0};
    struct buffer *text = &scenario->text;
    if (!text_decode(text, bytes, size, NULL))
        buffer_text(text, "\xff"); /* so that the parser stops there, and gives the place */
    if (text->failed)
        return SCENARIO_NO_MEMORY;
    json_error_t *syntax = &scenario->syntax;
    size_t excess = limits_scan(limits, text->data, text->size, syntax->text, sizeof syntax->text);
    if (excess < text->size) {
        syntax->line = (int)text_line_at(text, excess);
        return SCENARIO_TOO_LARGE;
    }
    scenario->document =
        json_loadb(text->data, text->size, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, syntax);
    if (scenario->document)
        return examine(scenario, now, limits);
    if (json_error_code(syntax) == json_error_out_of_memory)
        return SCENARIO_NO_MEMORY;
    if (json_error_code(syntax) == json_error_invalid_syntax)
        explain_syntax(text, syntax);
    return SCENARIO_MALFORMED;
}

double scenario_cost(const struct scenario *scenario)
{
    const struct model *model = &scenario->model;
    const struct output *output = &model->output;
    double cells = (double)model->cells, points = 0;
    double length = model->sections[model->section_count - 1].x - model->sections[0].x;
    for (size_t k = 0; k < model->section_count; k++)
        points += (double)(model->sections[k].points.count * model->sections[k].manning.count);
    /* With waves of 10 m/s. Only the first scheme, the default one, is vectorised. */
    double step = model->time_step > 0 ? model->time_step : model->cfl * length / cells / 10;
    double cell_step = model->scheme == scheme_at(0) ? 1.5e-8 : 6e-7;
    double stored = (double)output->profile_count * cells +
                    (double)(output->sample_count * (output->gauge_count + model->structure_count));
    double run = model->duration / step * (cells + 200) * cell_step + 2e-7 * (stored + points);
    return plan_work(&scenario->plan) * run + 1e-3 * (double)scenario->plan.members;
}

void scenario_free(struct scenario *scenario)
{
    buffer_free(&scenario->text);
    json_decref(scenario->document);
    json_decref(scenario->warnings);
    json_decref(scenario->faults);
    arena_free(&scenario->arena);
    *scenario = (struct scenario){0};
}
