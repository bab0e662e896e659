#include "schema/study/ensemble.h"

#include "schema/json_write.h"
#include "schema/study/member.h"
#include "schema/study/statistics.h"

#include <math.h>
#include <string.h>

struct conclusion {
    const struct scenario *scenario;
    const struct plan *plan;
    struct member_form form;
    const double *band_x;
    struct chunk_source source;
    const struct chunk_sink *sink;
    struct arena arena;
    size_t *members, count;      /* those that succeeded */
    json_t *failures, *warnings; /* by code */
    double *input_ranks;         /* for each input, of those members */
    double *block, *column;      /* a value's members stand together */
    size_t next_value;
    struct ranked *scratch;
    bool broken;
};

static bool keep_going(struct conclusion *conclusion)
{
    const struct chunk_sink *sink = conclusion->sink;
    conclusion->broken = conclusion->broken || !sink->progress(sink->context, 0, 0);
    return !conclusion->broken;
}

/* Counts a member under a code, which keeps the first one's message. */
static void tally(json_t *by_code, json_t *remark, size_t member)
{
    const char *code = json_string_value(json_object_get(remark, "code"));
    if (code && !json_object_get(by_code, code))
        json_object_set_new(by_code, code,
                            json_pack("{ss sO s[]}", "code", code, "message",
                                      json_object_get(remark, "message"), "members"));
    json_t *members = json_object_get(json_object_get(by_code, code), "members");
    json_int_t number = (json_int_t)member + 1;
    if (json_integer_value(json_array_get(members, json_array_size(members) - 1)) != number)
        json_array_append_new(members, json_integer(number));
}

static void read_rows(struct conclusion *conclusion)
{
    const struct plan *plan = conclusion->plan;
    for (size_t member = 0; member < plan->members && keep_going(conclusion); member++) {
        json_t *row = chunk_get_json(
            conclusion->source, (struct chunk_key){CHUNK_ROW, 0, plan_first_member(plan) + member});
        json_t *error = json_object_get(row, "error"), *warning;
        size_t index;
        conclusion->broken = !row;
        if (json_is_object(error))
            tally(conclusion->failures, error, member);
        else
            conclusion->members[conclusion->count++] = member;
        json_array_foreach (json_object_get(row, "warnings"), index, warning)
            tally(conclusion->warnings, warning, member);
        json_decref(row);
    }
}

static void rank_inputs(struct conclusion *conclusion)
{
    for (size_t k = 0; k < conclusion->plan->input_count; k++) {
        double *ranks = conclusion->input_ranks + k * conclusion->count;
        for (size_t i = 0; i < conclusion->count; i++)
            ranks[i] = plan_value(conclusion->plan, k, conclusion->members[i]);
        rank_values(ranks, conclusion->count, conclusion->scratch);
    }
}

static void read_block(struct conclusion *conclusion, size_t block)
{
    size_t length = member_block_length(&conclusion->form, block);
    struct buffer chunk = {0};
    for (size_t i = 0; i < conclusion->count && keep_going(conclusion); i++) {
        struct chunk_key key = {CHUNK_VALUES, block,
                                plan_first_member(conclusion->plan) + conclusion->members[i]};
        conclusion->broken =
            conclusion->source.get(conclusion->source.context, key, &chunk) != CHUNK_FOUND ||
            chunk.size != length * sizeof(double);
        for (size_t k = 0; !conclusion->broken && k < length; k++)
            conclusion->block[k * conclusion->count + i] = ((const double *)chunk.data)[k];
    }
    buffer_free(&chunk);
}

/* The next value of the list, in every member. */
static double *next_column(struct conclusion *conclusion)
{
    size_t place = conclusion->next_value % conclusion->form.block;
    if (place == 0)
        read_block(conclusion, conclusion->next_value / conclusion->form.block);
    conclusion->next_value++;
    return conclusion->block + place * conclusion->count;
}

/* The inputs that have a correlation with a value, the strongest first. */
static json_t *sensitivity_json(const struct conclusion *conclusion, const double *values)
{
    size_t count = conclusion->count;
    json_t *list = json_array();
    rank_values(memcpy(conclusion->column, values, count * sizeof *values), count,
                conclusion->scratch);
    for (size_t k = 0; k < conclusion->plan->input_count; k++) {
        double correlation = 0;
        for (size_t i = 0; i < count; i++)
            correlation += conclusion->column[i] * conclusion->input_ranks[k * count + i];
        size_t place = 0;
        while (place < json_array_size(list) &&
               fabs(json_real_value(json_object_get(json_array_get(list, place), "correlation"))) >=
                   fabs(correlation))
            place++;
        if (!isnan(correlation))
            json_array_insert_new(list, place,
                                  json_pack("{ss sf}", "path", conclusion->plan->inputs[k].path,
                                            "correlation", correlation));
    }
    return list;
}

static json_t *chance_json(const double *times, size_t count)
{
    size_t come = 0;
    for (size_t i = 0; i < count; i++)
        come += isfinite(times[i]) != 0;
    return isnan(times[0]) ? json_null() : json_real((double)come / (double)count);
}

static json_t *place_json(struct conclusion *conclusion, const struct place_kind *kind,
                          json_t *unvaried)
{
    json_t *place = json_pack("{sO sO sO*}", "name", json_object_get(unvaried, "name"), "x",
                              json_object_get(unvaried, "x"), "flood_level",
                              json_object_get(unvaried, "flood_level"));
    json_t *sensitivity = json_object();
    for (size_t k = 0; k < kind->measure_count; k++) {
        const struct place_measure *measure = &kind->measures[k];
        double *values = next_column(conclusion), found[PERCENTILES];
        json_object_set_new(sensitivity, measure->column.key, sensitivity_json(conclusion, values));
        if (measure->chance)
            json_object_set_new(place, measure->chance, chance_json(values, conclusion->count));
        find_percentiles(values, conclusion->count, found);
        json_t *range = json_object();
        for (size_t i = 0; i < PERCENTILES; i++)
            json_object_set_new(range, percentile_names[i], number_or_null(found[i]));
        json_object_set_new(place, measure->column.key, range);
    }
    json_object_set_new(place, "sensitivity", sensitivity);
    return place;
}

static void put_bands(struct conclusion *conclusion)
{
    const struct member_form *form = &conclusion->form;
    const struct chunk_sink *sink = conclusion->sink;
    double *band =
        ARENA_NEW(&conclusion->arena, double, BAND_PERCENTILES *(form->times + form->points));
    conclusion->broken |= !band;
    for (size_t index = 0; band && conclusion->next_value < form->count && keep_going(conclusion);
         index++) {
        size_t length = conclusion->next_value < form->first_peak ? form->times : form->points;
        for (size_t i = 0; i < length; i++) {
            double found[PERCENTILES];
            find_percentiles(next_column(conclusion), conclusion->count, found);
            for (size_t k = 0; k < BAND_PERCENTILES; k++)
                band[k * length + i] = found[1 + k];
        }
        conclusion->broken |= !sink->put(sink->context, (struct chunk_key){CHUNK_BAND, 0, index},
                                         band, BAND_PERCENTILES * length * sizeof *band);
    }
}

static json_t *times_json(const struct member_form *form)
{
    json_t *list = json_array();
    for (size_t i = 0; i < form->times; i++)
        json_array_append_new(list, json_real((double)i * form->interval));
    return list;
}

static json_t *x_json(const struct conclusion *conclusion)
{
    json_t *list = json_array();
    for (size_t i = 0; i < conclusion->form.points; i++)
        json_array_append_new(
            list, json_real(from_si(&conclusion->scenario->units, LENGTH, conclusion->band_x[i])));
    return list;
}

static json_t *values_of(json_t *object)
{
    json_t *list = json_array(), *value;
    const char *key;
    json_object_foreach (object, key, value)
        json_array_append(list, value);
    return list;
}

static json_t *ensemble_json(struct conclusion *conclusion, json_t *summary)
{
    const struct plan *plan = conclusion->plan;
    const struct member_form *form = &conclusion->form;
    json_t *inputs = json_array();
    for (size_t k = 0; k < plan->input_count; k++)
        json_array_append_new(inputs, json_pack("{ss sb}", "path", plan->inputs[k].path, "factor",
                                                plan->inputs[k].is_factor));
    json_t *json = json_pack(
        "{sI sI sI so so so so so}", "members", (json_int_t)plan->members, "failed",
        (json_int_t)(plan->members - conclusion->count), "seed", (json_int_t)plan->seed, "inputs",
        inputs, "failures", values_of(conclusion->failures), "warnings",
        values_of(conclusion->warnings), "time", times_json(form), "x", x_json(conclusion));
    for (size_t kind = 0; kind < PLACE_KINDS; kind++) {
        json_t *places = json_array(), *unvaried = json_object_get(summary, place_kinds[kind].key);
        for (size_t k = 0; k < form->places[kind]; k++)
            json_array_append_new(
                places, place_json(conclusion, &place_kinds[kind], json_array_get(unvaried, k)));
        json_object_set_new(json, place_kinds[kind].key, places);
    }
    return json;
}

/* How many members an entry of a tally has, and the first one's message. */
static json_t *remark_on(const struct conclusion *conclusion, const char *code, size_t count,
                         const char *verdict, json_t *entry)
{
    json_int_t first = json_integer_value(json_array_get(json_object_get(entry, "members"), 0));
    return json_pack("{ss so}", "code", code, "message",
                     json_sprintf("Of %zu members, %zu %s Member %lld: %s",
                                  conclusion->plan->members, count, verdict, (long long)first,
                                  json_string_value(json_object_get(entry, "message"))));
}

static json_t *remark_on_failures(const struct conclusion *conclusion)
{
    return remark_on(conclusion, "members_failed", conclusion->plan->members - conclusion->count,
                     conclusion->count
                         ? "failed. The percentiles are of the rest, and may miss an extreme."
                         : "failed.",
                     json_object_iter_value(json_object_iter(conclusion->failures)));
}

/* A doubt about members must be seen where the job's own are. */
static void add_warnings(const struct conclusion *conclusion, json_t *warnings)
{
    json_t *own = json_object(), *entry;
    const char *code;
    size_t index;
    json_array_foreach (warnings, index, entry)
        json_object_set(own, json_string_value(json_object_get(entry, "code")), entry);
    if (conclusion->count < conclusion->plan->members)
        json_array_append_new(warnings, remark_on_failures(conclusion));
    json_object_foreach (conclusion->warnings, code, entry)
        if (!json_object_get(own, code))
            json_array_append_new(
                warnings, remark_on(conclusion, "members_warned",
                                    json_array_size(json_object_get(entry, "members")),
                                    "had a warning that the scenario itself has not.", entry));
    json_decref(own);
}

bool ensemble_conclude(const struct scenario *scenario, const double *band_x,
                       struct chunk_source source, const struct chunk_sink *sink, json_t *summary,
                       json_t **error)
{
    const struct plan *plan = &scenario->plan;
    struct conclusion conclusion = {
        scenario, plan, member_form(&scenario->model, plan), band_x,
        source,   sink, .failures = json_object(),           .warnings = json_object()};
    struct arena *arena = &conclusion.arena;
    conclusion.members = ARENA_NEW(arena, size_t, plan->members);
    conclusion.input_ranks = ARENA_NEW(arena, double, (plan->members * plan->input_count));
    conclusion.block = ARENA_NEW(arena, double, (plan->members * conclusion.form.block));
    conclusion.column = ARENA_NEW(arena, double, plan->members);
    conclusion.scratch = ARENA_NEW(arena, struct ranked, plan->members);
    conclusion.broken = arena->failed;
    read_rows(&conclusion);
    if (!conclusion.broken && conclusion.count == 0)
        *error = remark_on_failures(&conclusion);
    bool done = !conclusion.broken && conclusion.count > 0;
    if (done) {
        rank_inputs(&conclusion);
        done = chunk_put_json(sink, (struct chunk_key){.kind = CHUNK_ENSEMBLE},
                              ensemble_json(&conclusion, summary));
        put_bands(&conclusion);
        add_warnings(&conclusion, json_object_get(summary, "warnings"));
    }
    json_decref(conclusion.failures);
    json_decref(conclusion.warnings);
    arena_free(arena);
    return done && !conclusion.broken;
}
