#include "schema/results/compute.h"

#include "schema/json_write.h"
#include "schema/results/plains.h"
#include "schema/results/summary.h"
#include "schema/timestamp.h"
#include "solver/base/numeric.h"

/* Results are published this often, or when this many bytes are waiting. */
#define PUBLISH_SECONDS 0.25
enum { PUBLISH_BYTES = 4 << 20 };

_Static_assert((int)PLAIN_PEAKS >= ENVELOPE_VALUES, "the scratch chunk is sized for the larger");

struct recording {
    const struct scenario *scenario;
    const struct chunk_sink *sink;
    struct arena arena;
    size_t points;
    double *scratch;    /* room for the largest chunk over the points */
    double *gauge_beds; /* SI */
    size_t series;      /* gauges, then structures */
    double *rows;       /* each series' chunk that is being filled */
    double *plain_rows; /* the same for each gauge's plains; NULL if the river has none */
    size_t profiles, samples, samples_put;
    size_t waiting_bytes;
    double published_at, started_at;
};

static bool put(struct recording *recording, struct chunk_key key, const double *values,
                size_t count)
{
    recording->waiting_bytes += count * sizeof *values;
    return recording->sink->put(recording->sink->context, key, values, count * sizeof *values);
}

/* Copies one field into the scratch chunk, in the scenario's units. */
static void set_field(struct recording *recording, size_t field, const double *values,
                      enum quantity quantity)
{
    double *to = recording->scratch + field * recording->points;
    for (size_t i = 0; i < recording->points; i++)
        to[i] = from_si(&recording->scenario->units, quantity, values[i]);
}

static double *series_rows(const struct recording *recording, size_t series)
{
    return recording->rows + series * CHUNK_ROWS * SAMPLE_FIELDS;
}

static double *plain_rows(const struct recording *recording, size_t gauge)
{
    return recording->plain_rows + gauge * CHUNK_ROWS * PLAIN_SAMPLE_FIELDS;
}

static bool put_samples(struct recording *recording)
{
    if (recording->samples_put == recording->samples)
        return true;
    size_t index = (recording->samples - 1) / CHUNK_ROWS;
    for (size_t k = 0; k < recording->series; k++)
        if (!put(recording, (struct chunk_key){CHUNK_SAMPLES, k, index}, series_rows(recording, k),
                 (recording->samples - index * CHUNK_ROWS) * SAMPLE_FIELDS))
            return false;
    for (size_t k = 0; recording->plain_rows && k < recording->scenario->model.output.gauge_count;
         k++)
        if (!put(recording, (struct chunk_key){CHUNK_PLAIN_SAMPLES, k, index},
                 plain_rows(recording, k),
                 (recording->samples - index * CHUNK_ROWS) * PLAIN_SAMPLE_FIELDS))
            return false;
    recording->samples_put = recording->samples;
    return true;
}

static bool put_extent(struct recording *recording, bool complete)
{
    const double extent[EXTENT_FIELDS] = {(double)recording->profiles, (double)recording->samples,
                                          complete};
    return put_samples(recording) &&
           put(recording, (struct chunk_key){.kind = CHUNK_EXTENT}, extent, EXTENT_FIELDS);
}

static bool publish(struct recording *recording)
{
    bool going = put_extent(recording, false) && recording->sink->publish(recording->sink->context);
    recording->waiting_bytes = 0;
    recording->published_at = clock_elapsed();
    return going;
}

static bool publish_if_full(struct recording *recording)
{
    return recording->waiting_bytes < PUBLISH_BYTES || publish(recording);
}

static json_t *place_json(const struct scenario *scenario, const char *name, double x)
{
    return json_pack("{ss sf}", "name", name, "x", from_si(&scenario->units, LENGTH, x));
}

static void write_layout(const struct scenario *scenario, bool plains, struct buffer *out)
{
    const struct model *model = &scenario->model;
    const struct output *output = &model->output;
    json_t *times = json_array(), *gauges = json_array(), *structures = json_array();
    for (size_t i = 0; i < output->profile_count; i++)
        json_array_append_new(times, json_real(output->profile_times[i]));
    for (size_t k = 0; k < output->gauge_count; k++)
        json_array_append_new(gauges,
                              place_json(scenario, output->gauges[k].name, output->gauges[k].x));
    for (size_t k = 0; k < model->structure_count; k++)
        json_array_append_new(
            structures, place_json(scenario, model->structures[k].name, model->structures[k].x));
    json_t *layout = json_pack(
        "{ss sI sf so sf so so sb sI sI}", "units", scenario->units.name, "start_time",
        (json_int_t)scenario->start_time, "duration", model->duration, "profile_times", times,
        "sample_interval", output->sample_interval, "gauges", gauges, "structures", structures,
        "incremental_rise", output->incremental_rise, "runs",
        (json_int_t)plan_runs(&scenario->plan), "members", (json_int_t)scenario->plan.members);
    if (plains)
        json_object_set_new(layout, "plains", json_true());
    write_json(out, layout, EXACT_DIGITS);
    out->failed |= !layout;
    json_decref(layout);
}

/* The one that was stored with the job may be from a release that had other defaults. */
static bool put_layout(struct recording *recording)
{
    struct buffer layout = {0};
    write_layout(recording->scenario, recording->plain_rows != NULL, &layout);
    recording->arena.failed |= layout.failed;
    bool going = !layout.failed && recording->sink->put(recording->sink->context,
                                                        (struct chunk_key){.kind = CHUNK_LAYOUT},
                                                        layout.data, layout.size);
    buffer_free(&layout);
    return going;
}

static bool on_begin(void *context, const struct points *points, const double *gauge_beds)
{
    struct recording *recording = context;
    size_t gauges = recording->scenario->model.output.gauge_count;
    recording->points = points->count;
    recording->series = gauges + recording->scenario->model.structure_count;
    recording->scratch =
        ARENA_NEW(&recording->arena, double,
                  (points->count * (points->plains ? PLAIN_PEAKS : ENVELOPE_VALUES)));
    recording->gauge_beds = ARENA_NEW(&recording->arena, double, gauges);
    recording->rows =
        ARENA_NEW(&recording->arena, double, (recording->series * CHUNK_ROWS * SAMPLE_FIELDS));
    if (points->plains)
        recording->plain_rows =
            ARENA_NEW(&recording->arena, double, (gauges * CHUNK_ROWS * PLAIN_SAMPLE_FIELDS));
    if (recording->arena.failed)
        return false;
    for (size_t k = 0; k < gauges; k++)
        recording->gauge_beds[k] = gauge_beds[k];
    set_field(recording, 0, points->x, LENGTH);
    set_field(recording, 1, points->bed, ELEVATION);
    return put_layout(recording) && put(recording, (struct chunk_key){.kind = CHUNK_POINTS},
                                        recording->scratch, 2 * points->count);
}

static bool on_profile(void *context, const struct profile *profile)
{
    struct recording *recording = context;
    set_field(recording, 0, profile->readings.depth, LENGTH);
    set_field(recording, 1, profile->readings.discharge, DISCHARGE);
    set_field(recording, 2, profile->readings.velocity, VELOCITY);
    set_field(recording, 3, profile->froude, PLAIN);
    struct chunk_key key = {CHUNK_PROFILE, 0, recording->profiles++};
    return put(recording, key, recording->scratch, PROFILE_FIELDS * recording->points) &&
           publish_if_full(recording);
}

static bool on_sample(void *context, const struct readings *gauges,
                      const struct site_reading *sites)
{
    struct recording *recording = context;
    const struct units *units = &recording->scenario->units;
    for (size_t k = 0; k < recording->scenario->model.output.gauge_count; k++) {
        double *row = series_rows(recording, k) + recording->samples % CHUNK_ROWS * SAMPLE_FIELDS;
        row[0] = from_si(units, ELEVATION, recording->gauge_beds[k] + gauges->depth[k]);
        row[1] = from_si(units, LENGTH, gauges->depth[k]);
        row[2] = from_si(units, DISCHARGE, gauges->discharge[k]);
        row[3] = from_si(units, VELOCITY, gauges->velocity[k]);
        if (recording->plain_rows)
            plain_sample(gauges, k, units,
                         plain_rows(recording, k) +
                             recording->samples % CHUNK_ROWS * PLAIN_SAMPLE_FIELDS);
    }
    for (size_t k = recording->scenario->model.output.gauge_count; k < recording->series;
         k++, sites++) {
        double *row = series_rows(recording, k) + recording->samples % CHUNK_ROWS * SAMPLE_FIELDS;
        row[0] = from_si(units, ELEVATION, sites->headwater);
        row[1] = from_si(units, ELEVATION, sites->tailwater);
        row[2] = from_si(units, DISCHARGE, sites->discharge);
    }
    return ++recording->samples % CHUNK_ROWS != 0 ||
           (put_samples(recording) && publish_if_full(recording));
}

static bool on_progress(void *context, double time)
{
    struct recording *recording = context;
    const struct chunk_sink *sink = recording->sink;
    bool news = recording->waiting_bytes > 0 || recording->samples > recording->samples_put;
    if (news && clock_elapsed() > recording->published_at + PUBLISH_SECONDS && !publish(recording))
        return false;
    return sink->progress(sink->context, time, time / recording->scenario->model.duration);
}

static bool put_plain_envelope(struct recording *recording, const struct envelope *envelope)
{
    for (size_t i = 0; i < recording->points; i++) {
        double values[PLAIN_PEAKS];
        plain_peaks(envelope, i, &recording->scenario->units, values);
        for (size_t k = 0; k < PLAIN_PEAKS; k++)
            recording->scratch[k * recording->points + i] = values[k];
    }
    return put(recording, (struct chunk_key){.kind = CHUNK_PLAIN_ENVELOPE}, recording->scratch,
               PLAIN_PEAKS * recording->points);
}

static bool on_finish(void *context, const struct outcome *outcome)
{
    struct recording *recording = context;
    if (recording->plain_rows && !put_plain_envelope(recording, outcome->channel))
        return false;
    for (size_t i = 0; i < recording->points; i++) {
        double values[ENVELOPE_VALUES];
        envelope_values(outcome->channel, i, &recording->scenario->units, values);
        for (size_t k = 0; k < ENVELOPE_VALUES; k++)
            recording->scratch[k * recording->points + i] = values[k];
    }
    json_t *summary =
        summary_make(recording->scenario, outcome, clock_computed() - recording->started_at);
    recording->arena.failed |= !summary;
    return chunk_put_json(recording->sink, (struct chunk_key){.kind = CHUNK_SUMMARY}, summary) &&
           put(recording, (struct chunk_key){.kind = CHUNK_ENVELOPE}, recording->scratch,
               (envelope_column_count(recording->scenario->model.output.incremental_rise) - 2) *
                   recording->points) &&
           put_extent(recording, true);
}

void compute_layout(const struct scenario *scenario, struct buffer *out)
{
    write_layout(scenario, false, out);
}

enum compute_status compute_scenario(const struct scenario *scenario, const struct chunk_sink *sink,
                                     json_t **error)
{
    struct recording recording = {scenario, sink, .published_at = clock_elapsed(),
                                  .started_at = clock_computed()};
    struct observer observer = {&recording, on_begin,    on_profile,
                                on_sample,  on_progress, on_finish};
    struct run_end end = run_model(&scenario->model, &observer);
    if (recording.arena.failed)
        end.status = RUN_NO_MEMORY;
    bool failed = end.status != RUN_DONE && end.status != RUN_STOPPED;
    if (failed)
        put_extent(&recording, false);
    *error = failed ? summary_failure(scenario, end) : NULL;
    arena_free(&recording.arena);
    return failed ? COMPUTE_FAILED : end.status == RUN_DONE ? COMPUTE_DONE : COMPUTE_STOPPED;
}
