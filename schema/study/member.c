#include "schema/study/member.h"

#include "schema/results/summary.h"
#include "solver/base/numeric.h"
#include "solver/geometry/layout.h"
#include "solver/structures/structure.h"

/* A band has at most so many times or points. */
enum { LONGEST_BAND = 400 };
/* Times that are more than so many samples apart could pass over the peak of a breach. */
enum { MOST_SKIPPED = 4 };
/* The percentiles are taken from one block of all members at a time, of about so many values. */
enum { VALUES_AT_ONCE = 4000000, SMALLEST_BLOCK = 32 };

static const struct place_measure gauge_measures[] = {
    {.column = {"max_level", LENGTH}},
    {.column = {"max_depth", LENGTH}},
    {.column = {"max_discharge", DISCHARGE}},
    {.column = {"max_velocity", VELOCITY}},
    {{"arrival_time", TIME}, .chance = "arrival_chance"},
    {.column = {"peak_time", TIME}},
    {{"flood_start", TIME}, "flood_chance", "flood_level"},
};

static const struct place_measure structure_measures[] = {
    {.column = {"max_discharge", DISCHARGE}},
    {.column = {"max_headwater", LENGTH}},
    {{"breach_start", TIME}, "breach_chance", "breach"},
};

const struct place_kind place_kinds[PLACE_KINDS] = {
    {"gauges", gauge_measures, COUNT_OF(gauge_measures), {"level", "discharge"}},
    {"structures", structure_measures, COUNT_OF(structure_measures), {"headwater", "discharge"}},
};

const size_t envelope_bands[ENVELOPE_BANDS] = {2, 3, 4, 5, 7};

struct member_form member_form(const struct model *unvaried, const struct plan *plan)
{
    const struct output *output = &unvaried->output;
    bool nodes = unvaried->scheme->nodes != NULL;
    size_t points = unvaried->cells + nodes;
    size_t samples_apart = (output->sample_count + LONGEST_BAND - 1) / LONGEST_BAND,
           points_apart = (points + LONGEST_BAND - 1) / LONGEST_BAND;
    struct member_form form = {
        .places = {output->gauge_count, unvaried->structure_count},
        .times = (output->sample_count - 1) / samples_apart + 1,
        .points = (points - 1) / points_apart + 1,
        .interval = (double)samples_apart * output->sample_interval,
        .samples_per_time =
            samples_apart > MOST_SKIPPED && isfinite(first_breach_x(unvaried)) ? samples_apart : 1,
        .points_apart = points_apart,
        .block = SMALLEST_BLOCK + VALUES_AT_ONCE / plan->members,
    };
    for (size_t kind = 0; kind < PLACE_KINDS; kind++)
        form.first_sample += form.places[kind] * place_kinds[kind].measure_count;
    form.first_peak =
        form.first_sample + (form.places[GAUGES] + form.places[STRUCTURES]) * 2 * form.times;
    form.count = form.first_peak + ENVELOPE_BANDS * form.points;
    form.block = form.block < form.count ? form.block : form.count;
    return form;
}

double *member_band_x(const struct model *unvaried, const struct member_form *form,
                      struct arena *arena)
{
    struct arena scratch = {0};
    struct layout layout;
    double *x =
        layout_build(&layout, unvaried, &scratch) ? ARENA_NEW(arena, double, form->points) : NULL;
    for (size_t k = 0; x && k < form->points; k++) {
        size_t i = k * form->points_apart;
        x[k] = layout.face_x[i] + (unvaried->scheme->nodes ? 0 : layout.length[i] / 2);
    }
    arena_free(&scratch);
    return x;
}

struct member {
    const struct scenario *variant;
    const struct member_form *form;
    const double *band_x;
    const struct chunk_sink *sink;
    double *values, *gauge_beds;
    size_t samples;
    json_t *row;
};

static bool on_begin(void *context, const struct points *points, const double *gauge_beds)
{
    (void)points;
    struct member *member = context;
    for (size_t k = 0; k < member->variant->model.output.gauge_count; k++)
        member->gauge_beds[k] = gauge_beds[k];
    return true;
}

/* `to` is NAN until its first sample. A discharge is the greatest in either direction. */
static void keep_greatest(double *to, size_t times, double level, double discharge)
{
    to[0] = fmax(to[0], level);
    to[times] = fabs(to[times]) >= fabs(discharge) ? to[times] : discharge;
}

static bool on_sample(void *context, const struct readings *gauges,
                      const struct site_reading *sites)
{
    struct member *member = context;
    const struct member_form *form = member->form;
    const struct units *units = &member->variant->units;
    size_t time = (member->samples++ + form->samples_per_time / 2) / form->samples_per_time;
    double *to =
        member->values + form->first_sample + (time < form->times ? time : form->times - 1);
    for (size_t k = 0; k < form->places[GAUGES]; k++, to += 2 * form->times)
        keep_greatest(to, form->times,
                      from_si(units, ELEVATION, member->gauge_beds[k] + gauges->depth[k]),
                      from_si(units, DISCHARGE, gauges->discharge[k]));
    for (size_t k = 0; k < form->places[STRUCTURES]; k++, to += 2 * form->times)
        keep_greatest(to, form->times, from_si(units, ELEVATION, sites[k].headwater),
                      from_si(units, DISCHARGE, sites[k].discharge));
    return true;
}

static bool on_progress(void *context, double time)
{
    const struct member *member = context;
    return member->sink->progress(member->sink->context, time,
                                  time / member->variant->model.duration);
}

/* A variant may have another grid. Among unequal cells the nearest centre may be across a dam, so
 * it is the cell that holds x, or else the nearest node. */
static size_t point_at(const struct outcome *outcome, double x)
{
    if (!outcome->nodes)
        return grid_cell_at(outcome->grid, x);
    const double *nodes = outcome->nodes->x;
    size_t i = count_up_to(nodes + 1, outcome->nodes->count - 2, x);
    return i + (nodes[i] + nodes[i + 1] <= 2 * x);
}

static void take_envelope(const struct member *member, const struct outcome *outcome)
{
    const struct member_form *form = member->form;
    for (size_t k = 0; k < form->points; k++) {
        double values[ENVELOPE_VALUES];
        envelope_values(outcome->channel, point_at(outcome, member->band_x[k]),
                        &member->variant->units, values);
        for (size_t band = 0; band < ENVELOPE_BANDS; band++) {
            double value = values[envelope_bands[band] - 2];
            member->values[form->first_peak + band * form->points + k] =
                isnan(value) ? INFINITY : value;
        }
    }
}

/* Gives the row's list of places, and moves `to` past their measures unless it is NULL. */
static json_t *take_places(json_t *summary, const struct place_kind *kind, double **to)
{
    json_t *list = json_array(), *place;
    size_t index;
    json_array_foreach (json_object_get(summary, kind->key), index, place) {
        json_t *kept = json_pack("{sO}", "name", json_object_get(place, "name"));
        for (size_t k = 0; k < kind->measure_count; k++) {
            const struct place_measure *measure = &kind->measures[k];
            json_t *value = json_object_get(place, measure->column.key);
            bool applies = !measure->needs || !json_is_null(json_object_get(place, measure->needs));
            json_object_set(kept, measure->column.key, value);
            if (*to)
                *(*to)++ = json_is_number(value) ? json_number_value(value)
                           : applies             ? INFINITY
                                                 : NAN;
        }
        json_array_append_new(list, kept);
    }
    return list;
}

static bool on_finish(void *context, const struct outcome *outcome)
{
    struct member *member = context;
    json_t *summary = summary_make(member->variant, outcome, 0);
    double *to = member->values;
    member->row = json_pack("{sO}", "warnings", json_object_get(summary, "warnings"));
    for (size_t kind = 0; kind < PLACE_KINDS; kind++)
        json_object_set_new(member->row, place_kinds[kind].key,
                            take_places(summary, &place_kinds[kind], &to));
    json_decref(summary);
    if (member->form)
        take_envelope(member, outcome);
    return true;
}

static bool put_values(const struct member *member, size_t run)
{
    const struct member_form *form = member->form;
    for (size_t k = 0; form && k * form->block < form->count; k++)
        if (!member->sink->put(member->sink->context, (struct chunk_key){CHUNK_VALUES, k, run},
                               member->values + k * form->block,
                               member_block_length(form, k) * sizeof(double)))
            return false;
    return true;
}

enum compute_status member_run(const struct scenario *variant, const struct member_form *form,
                               const double *band_x, size_t run, const struct chunk_sink *sink,
                               json_t **row, json_t **error)
{
    struct arena arena = {0};
    struct model model = variant->model;
    struct member member = {variant,
                            form,
                            band_x,
                            sink,
                            form ? ARENA_NEW(&arena, double, form->count) : NULL,
                            .gauge_beds = ARENA_NEW(&arena, double, model.output.gauge_count)};
    model.output.profile_count = model.output.sample_count = 0;
    model.output.breach_arrival = false; /* no row keeps it */
    if (member.values) {
        model.output.sample_interval = form->interval / (double)form->samples_per_time;
        model.output.sample_count =
            (size_t)lesser((double)(form->times * form->samples_per_time),
                           model.duration / model.output.sample_interval + 1 + 1e-9);
        for (size_t i = 0; i < form->count; i++)
            member.values[i] = NAN;
    }
    struct observer observer = {&member, on_begin, NULL, on_sample, on_progress, on_finish};
    struct run_end end =
        arena.failed ? (struct run_end){.status = RUN_NO_MEMORY} : run_model(&model, &observer);
    if (end.status == RUN_DONE && !put_values(&member, run))
        end.status = RUN_STOPPED;
    arena_free(&arena);
    bool failed = end.status != RUN_DONE && end.status != RUN_STOPPED;
    *row = member.row;
    *error = failed ? summary_failure(variant, end) : NULL;
    return failed ? COMPUTE_FAILED : end.status == RUN_DONE ? COMPUTE_DONE : COMPUTE_STOPPED;
}
