/* The runs beyond the first: a grid check, and an ensemble. */
#include "schema/read/parts.h"

#include "schema/study/member.h"
#include "schema/study/vary.h"
#include "solver/base/numeric.h"

#include <stdio.h>
#include <string.h>

enum { MOST_INPUTS = 100, MOST_VALUES = 100000, USUAL_MEMBERS = 100, WAHL = VALUES + 1 };

/* The 95 % ranges of Wahl (2001), as factors on an estimate. */
static const struct {
    const char *key;
    double low, high;
} wahl_ranges[] = {{"width_factor", 0.40, 2.4}, {"time_factor", 0.38, 7.3}};

#define ANY(meaning) (&(const struct measure){meaning, PLAIN, -1e15, 1e15, false})
#define INPUT_KEYS(...) WORDS("path", "distribution", "factor", __VA_ARGS__)

static void read_range(struct reader *reader, const struct node *node, struct distribution *d)
{
    bool needed = d->kind <= TRIANGULAR;
    struct node least = node_key(node, "min"), most = node_key(node, "max");
    d->least =
        needed || least.json ? read_number(reader, &least, ANY("the least value")) : -INFINITY;
    d->most =
        needed || most.json ? read_number(reader, &most, ANY("the greatest value")) : INFINITY;
    if (d->most < d->least)
        reader_fault(reader, &most, "This is below \"min\". Give the greatest value here.");
}

static void read_values(struct reader *reader, const struct node *node, struct distribution *d)
{
    struct node list = node_key(node, "values");
    d->count = read_array(reader, &list, "the values", 1, MOST_VALUES);
    double *values = ARENA_NEW(reader->arena, double, d->count);
    for (size_t i = 0; values && i < d->count; i++) {
        struct node item = node_item(&list, i);
        values[i] = read_number(reader, &item, ANY("a value"));
    }
    d->values = values;
}

static void read_distribution(struct reader *reader, const struct node *node,
                              struct distribution *d)
{
    static const struct measure sd = {"the standard deviation", PLAIN, 0, 1e15, false},
                                median = {"the median", PLAIN, 0, 1e15, true},
                                log_sd = {"the standard deviation of the natural logarithm", PLAIN,
                                          0, 10, false};
    struct node centre = node_key(node, d->kind == TRIANGULAR ? "mode"
                                        : d->kind == NORMAL   ? "mean"
                                                              : "median");
    d->centre = NAN;
    switch (d->kind) {
    case UNIFORM:
        read_keys(reader, node, INPUT_KEYS("min", "max"));
        break;
    case TRIANGULAR:
        read_keys(reader, node, INPUT_KEYS("min", "mode", "max"));
        d->centre = read_number(reader, &centre, ANY("the most likely value"));
        break;
    case NORMAL:
        read_keys(reader, node, INPUT_KEYS("mean", "sd", "min", "max"));
        d->centre = read_number(reader, &centre, ANY("the mean"));
        d->spread = read_key(reader, node, "sd", &sd);
        break;
    case LOGNORMAL:
        read_keys(reader, node, INPUT_KEYS("median", "log_sd", "min", "max"));
        d->centre = read_number(reader, &centre, &median);
        d->spread = read_key(reader, node, "log_sd", &log_sd);
        break;
    case VALUES:
        read_keys(reader, node, INPUT_KEYS("values"));
        read_values(reader, node, d);
        return;
    }
    read_range(reader, node, d);
    if (d->least <= d->most && (d->centre < d->least || d->centre > d->most))
        reader_fault(reader, &centre, "Give a value between \"min\" and \"max\".");
}

/* `document` is NULL while it has other faults, since a default may then be missing. */
static void add_input(struct reader *reader, const struct node *path, json_t *document,
                      struct input input, struct plan *plan)
{
    bool twice = false;
    for (size_t k = 0; k < plan->input_count; k++)
        twice |= strcmp(plan->inputs[k].path, input.path) == 0;
    if (twice)
        reader_fault(reader, path, "%.200s is already varied. Give it once.", input.path);
    else if (strncmp(input.path, "/ensemble", strlen("/ensemble")) == 0)
        reader_fault(reader, path, "The ensemble cannot vary itself.");
    else if (document && vary_count(document, &input) == 0)
        reader_fault(reader, path,
                     vary_count(document, &(struct input){input.path, .is_factor = true})
                         ? "This is a table. Name one of its numbers, or give \"factor\": true to "
                           "multiply its second column."
                         : "No number stands at this path. Give a JSON Pointer like "
                           "/channel/manning or /structures/0/level; lists count from 0.");
    else
        plan->inputs[plan->input_count++] = input;
}

static void add_wahl(struct reader *reader, const struct node *path, json_t *document,
                     struct plan *plan)
{
    for (size_t k = 0, faults = reader->fault_count;
         k < COUNT_OF(wahl_ranges) && reader->fault_count == faults; k++) {
        char text[200];
        snprintf(text, sizeof text, "%.150s/%s", json_string_value(path->json), wahl_ranges[k].key);
        double low = wahl_ranges[k].low, high = wahl_ranges[k].high;
        struct input input = {
            arena_text(reader->arena, text),
            true,
            {LOGNORMAL, 0, INFINITY, sqrt(low * high), .spread = log(high / low) / 4}};
        if (input.path && document && vary_count(document, &input) == 0)
            reader_fault(reader, path,
                         "No breach stands at this path. Give one like /structures/0/breach.");
        else if (input.path)
            add_input(reader, path, document, input, plan);
    }
}

static void read_input(struct reader *reader, const struct node *node, json_t *document,
                       struct plan *plan)
{
    if (!read_object(reader, node, "the \"path\" of a number and its \"distribution\""))
        return;
    struct node path = node_key(node, "path"), name = node_key(node, "distribution");
    struct input input = {.path = read_text(reader, &path, "the JSON Pointer of what varies")};
    int kind = read_choice(reader, &name,
                           WORDS("uniform", "triangular", "normal", "lognormal", "values", "wahl"));
    if (kind == WAHL) {
        read_keys(reader, node, WORDS("path", "distribution"));
        if (input.path)
            add_wahl(reader, &path, document, plan);
    } else if (kind >= 0) {
        input.is_factor = read_flag_or(reader, node, "factor", false);
        input.distribution.kind = (enum distribution_kind)kind;
        read_distribution(reader, node, &input.distribution);
        if (input.path)
            add_input(reader, &path, document, input, plan);
    }
}

static void read_ensemble(struct reader *reader, const struct node *node, const struct model *model,
                          struct plan *plan)
{
    json_t *document = reader->fault_count == 0 ? node->parent->json : NULL;
    if (!read_object(reader, node, "the ensemble's \"members\" and what is to \"vary\""))
        return;
    read_keys(reader, node, WORDS("members", "seed", "vary"));
    struct node members = node_key(node, "members"), seed = node_key(node, "seed"),
                list = node_key(node, "vary");
    node_default(&members, json_integer(USUAL_MEMBERS));
    node_default(&seed, json_integer(1));
    plan->members =
        read_count(reader, &members, "the number of members", 1, reader->limits->members);
    plan->seed = read_count(reader, &seed, "the seed", 0, (size_t)1 << 53);
    size_t count = read_array(reader, &list, "what is to vary", 1, MOST_INPUTS);
    plan->inputs = ARENA_NEW(reader->arena, struct input, count * COUNT_OF(wahl_ranges));
    for (size_t k = 0; plan->inputs && k < count; k++) {
        struct node item = node_item(&list, k);
        read_input(reader, &item, document, plan);
    }
    double values =
        reader->fault_count ? 0 : (double)plan->members * (double)member_form(model, plan).count;
    if (values > (double)reader->limits->values)
        reader_fault(
            reader, &members,
            "These would store %.3g values, and the most is %.3g. Ask for fewer members or gauges.",
            values, (double)reader->limits->values);
}

void read_plan(struct reader *reader, const struct node *root, const struct model *model,
               struct plan *plan)
{
    struct node grid = node_key(root, "grid"), check = node_key(&grid, "check"),
                ensemble = node_key(root, "ensemble");
    plan->grid_check = check.json && read_flag_or(reader, &grid, "check", false);
    double finest = plan_refinement(plan, 1) * (double)model->cells;
    if (plan->grid_check && finest > (double)reader->limits->cells)
        reader_fault(reader, &check,
                     "The finest grid would have %.0f cells, and the most is %zu. Give fewer.",
                     finest, reader->limits->cells);
    if (ensemble.json)
        read_ensemble(reader, &ensemble, model, plan);
}
