/* What a run is to record. */
#include "schema/read/parts.h"

#include "schema/read/breach_time.h"
#include "solver/base/numeric.h"
#include "solver/structures/structure.h"

#include <stdio.h>

enum { MOST_PROFILES = 100000, MOST_GAUGES = 1000, DEFAULT_GAUGES = 5 };
#define MOST_SAMPLES 1e7
/* By default a hydrograph has this many intervals at least, and this many in a breach's peak. For
 * the latter's sake it grows to so many samples, and all together to so many values. */
enum { USUAL_INTERVALS = 400, PEAK_INTERVALS = 60 };
enum { MOST_USUAL_SAMPLES = 100000, MOST_USUAL_VALUES = 4000000 };

static const struct measure interval = {"the interval", TIME, 0, 1e10, true};

static const double round_intervals[] = {86400, 21600, 10800, 3600, 1800, 900,  600, 300,
                                         120,   60,    30,    20,   15,   10,   5,   2,
                                         1,     0.5,   0.2,   0.1,  0.05, 0.02, 0.01};

/* A round interval that gives at least `count` equal parts, or else exactly that many. */
static double round_interval(double duration, double count)
{
    for (size_t i = 0; i < COUNT_OF(round_intervals); i++) {
        double parts = duration / round_intervals[i];
        if (parts >= count && parts <= 3 * count && fabs(parts - round(parts)) < 1e-9)
            return round_intervals[i];
    }
    return duration / count;
}

/* The most samples that a default interval may make, so that it never breaks a limit. */
static double affordable_samples(const struct reader *reader, const struct model *model)
{
    double spare = (double)reader->limits->values -
                   4 * (double)model->output.profile_count * (double)model->cells;
    double series = (double)(model->output.gauge_count + model->structure_count);
    return lesser(MOST_USUAL_SAMPLES, lesser(spare, MOST_USUAL_VALUES) / (4 * series));
}

/* Short enough to show the peak of every breach, as far as there is room for that. */
static double default_interval(struct reader *reader, const struct node *output,
                               const struct model *model)
{
    double seconds = round_interval(model->duration, USUAL_INTERVALS);
    struct node node = node_key(output, "hydrograph_interval");
    if (node.json || reader->fault_count > 0 || reader->arena->failed)
        return seconds;
    double wanted = breach_peak_seconds(model, reader->arena) / PEAK_INTERVALS;
    double most = affordable_samples(reader, model);
    for (size_t i = 0; i < COUNT_OF(round_intervals) && seconds > wanted; i++)
        if (model->duration / round_intervals[i] + 1 <= most)
            seconds = lesser(seconds, round_intervals[i]);
    if (seconds > 3 * wanted)
        reader_warn(
            reader, &node, "coarse_hydrograph",
            "The default of %.3g s may miss the peak of a breach, which needs about %.2g s. "
            "Give a shorter interval, or take the peaks from the summary.",
            seconds, wanted);
    return seconds;
}

/* How many multiples of the interval, from 0, fall within the run; 0 after a fault. */
static size_t count_times(struct reader *reader, const struct node *output, const char *key,
                          double duration, double seconds, double most)
{
    double count = floor(duration / seconds + 1e-9) + 1;
    struct node node = node_key(output, key);
    if (count > most)
        reader_fault(reader, &node,
                     "This makes %.0f times, and the most is %.0f. Give an interval "
                     "of at least %.3g s.",
                     count, most, 1.01 * duration / most);
    return count <= most ? (size_t)count : 0;
}

static void read_profile_list(struct reader *reader, const struct node *list, double duration,
                              double *times, size_t count)
{
    static const struct measure time = {"the time of a profile", TIME, 0, 1e10, false};
    for (size_t i = 0; i < count; i++) {
        struct node item = node_item(list, i);
        times[i] = read_number(reader, &item, &time);
        if (times[i] > duration)
            reader_fault(reader, &item,
                         "%.10g s is after the end. Give a time up to the duration, "
                         "%.10g s.",
                         times[i], duration);
        else if (i > 0 && times[i] <= times[i - 1])
            reader_fault(reader, &item, "%.10g follows %.10g. List the times in rising order.",
                         times[i], times[i - 1]);
    }
}

static void read_profile_times(struct reader *reader, const struct node *node, struct model *model)
{
    struct node list = node_key(node, "profile_times");
    double duration = model->duration, seconds = 0;
    size_t count;
    read_not_both(reader, node, "profile_times", "profile_interval");
    if (list.json) {
        count = read_array(reader, &list, "the times of the profiles", 0, MOST_PROFILES);
    } else {
        seconds = read_key_or(reader, node, "profile_interval", &interval, duration / 100);
        count = count_times(reader, node, "profile_interval", duration, seconds, MOST_PROFILES);
    }
    double *times = ARENA_NEW(reader->arena, double, count + 1);
    if (!times)
        return;
    for (size_t i = 0; i < count; i++)
        times[i] = (double)i * seconds;
    if (list.json)
        read_profile_list(reader, &list, duration, times, count);
    if (count > 0 && times[count - 1] >= duration * (1 - 1e-12))
        count--;
    times[count] = duration;
    model->output.profile_times = times;
    model->output.profile_count = count + 1;
}

/* The first dam that has a breach, or else the first dam, or else the upstream end. */
static double start_of_flood(const struct node *root, const struct model *model)
{
    json_t *given = json_object_get(root->json, "structures");
    bool breaches = isfinite(first_breach_x(model));
    double x = INFINITY;
    for (size_t k = 0; k < model->structure_count; k++) {
        const struct dam *dam = structure_as_dam(&model->structures[k]);
        if (dam && (dam->breach || !breaches) && !isnan(model->structures[k].x))
            x = lesser(x, json_number_value(json_object_get(json_array_get(given, k), "x")));
    }
    return x < given_end(root, DOWNSTREAM) ? x : given_end(root, UPSTREAM);
}

static json_t *default_gauges(const struct node *root, const struct model *model)
{
    double first = start_of_flood(root, model), length = given_end(root, DOWNSTREAM) - first;
    json_t *gauges = json_array();
    for (int i = 0; i < DEFAULT_GAUGES && !isnan(length); i++) {
        char name[32];
        snprintf(name, sizeof name, "Gauge %d", i + 1);
        double x = first + length * (2 * i + 1) / (2 * DEFAULT_GAUGES);
        json_array_append_new(gauges, json_pack("{ss sf}", "name", name, "x", x));
    }
    return gauges;
}

/* `names` holds the names so far as its keys. */
static void read_gauge(struct reader *reader, const struct node *node, struct gauge *gauge,
                       json_t *names)
{
    static const struct measure flood = {"the level at which flooding begins", ELEVATION, -1e5, 1e5,
                                         false};
    if (!read_object(reader, node, "the gauge's \"name\" and \"x\""))
        return;
    read_keys(reader, node, WORDS("name", "x", "flood_level"));
    gauge->name = read_own_name(reader, node, "the gauge's name", names);
    gauge->x = read_place(reader, node, "x");
    gauge->flood_level = read_key_if(reader, node, "flood_level", &flood);
}

static void read_gauges(struct reader *reader, const struct node *node, struct model *model)
{
    struct output *output = &model->output;
    struct node list = node_key(node, "gauges");
    output->gauges_given = list.json != NULL;
    node_default(&list, default_gauges(node->parent, model));
    size_t count = read_array(reader, &list, "the gauges", 0, MOST_GAUGES);
    struct gauge *gauges = ARENA_NEW(reader->arena, struct gauge, count);
    json_t *names = json_object();
    output->gauges = gauges;
    for (; gauges && output->gauge_count < count; output->gauge_count++) {
        struct node item = node_item(&list, output->gauge_count);
        read_gauge(reader, &item, &gauges[output->gauge_count], names);
    }
    json_decref(names);
}

static bool read_incremental(struct reader *reader, const struct node *output)
{
    bool wanted = read_flag_or(reader, output, "incremental_rise", false), breach = false;
    size_t index;
    json_t *structure;
    json_array_foreach (json_object_get(output->parent->json, "structures"), index, structure)
        breach |= json_object_get(structure, "breach") != NULL;
    struct node node = node_key(output, "incremental_rise");
    if (wanted && !breach)
        reader_fault(reader, &node,
                     "No dam has a \"breach\", so there is no failure to compare. Give "
                     "one, or leave this out.");
    return wanted;
}

void read_output(struct reader *reader, const struct node *root, struct model *model)
{
    static const struct measure rise = {"the rise that counts as arrival", LENGTH, 0, 1e4, true};
    struct node node = node_key(root, "output");
    struct output *output = &model->output;
    node_default(&node, json_object());
    if (!read_object(reader, &node, "what to record"))
        return;
    read_keys(reader, &node,
              WORDS("profile_times", "profile_interval", "hydrograph_interval", "gauges",
                    "arrival_rise", "incremental_rise"));
    read_profile_times(reader, &node, model);
    read_gauges(reader, &node, model);
    output->sample_interval = read_key_or(reader, &node, "hydrograph_interval", &interval,
                                          default_interval(reader, &node, model));
    output->sample_count = count_times(reader, &node, "hydrograph_interval", model->duration,
                                       output->sample_interval, MOST_SAMPLES);
    output->arrival_rise = read_key_or_si(reader, &node, "arrival_rise", &rise, 0.3);
    output->breach_arrival = true;
    output->incremental_rise = read_incremental(reader, &node);
    double values =
        4 * ((double)output->profile_count * (double)model->cells +
             (double)output->sample_count * (double)(output->gauge_count + model->structure_count));
    if (values > (double)reader->limits->values)
        reader_fault(reader, &node,
                     "This would store %.3g values, and the most is %.3g. Ask for "
                     "fewer profiles, cells or gauges, or a longer hydrograph interval.",
                     values, (double)reader->limits->values);
}
