/* The flow at the gauges and the structures through time. */
#include "schema/results/document_type.h"

#include "schema/results/plains.h"
#include "schema/results/thinning.h"
#include "schema/timestamp.h"
#include "solver/base/numeric.h"

#include <stdlib.h>
#include <string.h>

/* A table has the last two columns only if the job has structures. */
enum { LEVEL = 4, DEPTH, FLOW, SPEED, HEADWATER };

static const struct column columns[] = {
    {"timestamp", PLAIN},  {"time", TIME},        {"gauge", PLAIN},         {"x", LENGTH},
    {"level", LENGTH},     {"depth", LENGTH},     {"discharge", DISCHARGE}, {"velocity", VELOCITY},
    {"headwater", LENGTH}, {"tailwater", LENGTH},
};

/* A gauge or a structure. */
struct station {
    json_t *json; /* {name, x} */
    size_t series;
    const int *columns; /* for each field of its chunks; 0 for none */
};

static double layout_number(const struct document *document, const char *key)
{
    return json_number_value(json_object_get(document->layout, key));
}

static size_t length_of(struct span span)
{
    return span.last - span.first;
}

static size_t station_count(const struct document *document)
{
    return length_of(document->gauges) + length_of(document->structures);
}

/* The k-th of those that were asked for. */
static struct station station_at(const struct document *document, size_t k)
{
    static const int of_gauge[SAMPLE_FIELDS] = {LEVEL, DEPTH, FLOW, SPEED};
    static const int of_structure[SAMPLE_FIELDS] = {HEADWATER, HEADWATER + 1, FLOW};
    json_t *gauges = json_object_get(document->layout, "gauges");
    size_t index = document->gauges.first + k;
    if (index < document->gauges.last)
        return (struct station){json_array_get(gauges, index), index, of_gauge};
    index = document->structures.first + k - length_of(document->gauges);
    return (struct station){json_array_get(json_object_get(document->layout, "structures"), index),
                            json_array_size(gauges) + index, of_structure};
}

static const char *name_of(json_t *gauge)
{
    const char *name = json_string_value(json_object_get(gauge, "name"));
    return name ? name : "";
}

static double time_of(const struct document *document, size_t sample)
{
    return lesser((double)sample * layout_number(document, "sample_interval"),
                  layout_number(document, "duration"));
}

static int64_t timestamp_of(const struct document *document, double time)
{
    return (int64_t)layout_number(document, "start_time") + llround(1000 * time);
}

/* How many samples lie before a timestamp. */
static size_t samples_before(const struct document *document, double timestamp)
{
    double seconds = (timestamp - layout_number(document, "start_time")) / 1000;
    double count = ceil(seconds / layout_number(document, "sample_interval"));
    return (size_t)clamp(count, 0, (double)document->sample_count);
}

/* The k-th of those that were asked for. */
static size_t sample_at(const struct document *document, size_t k)
{
    return document->first + (document->chosen ? document->chosen[k] : k);
}

static const double *row_of(struct document *document, size_t series, size_t sample)
{
    static const double failed[SAMPLE_FIELDS];
    size_t row = sample % CHUNK_ROWS;
    const double *rows =
        document_numbers(document, (struct chunk_key){CHUNK_SAMPLES, series, sample / CHUNK_ROWS},
                         (row + 1) * SAMPLE_FIELDS);
    return rows ? rows + row * SAMPLE_FIELDS : failed;
}

/* The fields of a gauge's plains follow its own. */
static size_t field_count(const struct document *document)
{
    return SAMPLE_FIELDS + (document_has_plains(document) ? PLAIN_SAMPLE_FIELDS : 0);
}

/* NULL if the station has no such field. */
static const char *key_of(const struct station *station, size_t field)
{
    if (field >= SAMPLE_FIELDS)
        return station->columns[0] == LEVEL ? plain_sample_columns[field - SAMPLE_FIELDS].key
                                            : NULL;
    return station->columns[field] ? columns[station->columns[field]].key : NULL;
}

static double value_of(struct document *document, size_t series, size_t sample, size_t field)
{
    if (field < SAMPLE_FIELDS)
        return row_of(document, series, sample)[field];
    size_t row = sample % CHUNK_ROWS;
    const double *rows = document_numbers(
        document, (struct chunk_key){CHUNK_PLAIN_SAMPLES, series, sample / CHUNK_ROWS},
        (row + 1) * PLAIN_SAMPLE_FIELDS);
    return rows ? rows[row * PLAIN_SAMPLE_FIELDS + field - SAMPLE_FIELDS] : 0;
}

/* JSON is written in runs of one field. */
static size_t runs_in_field(const struct document *document)
{
    return document->count ? parts_for(document->count, CHUNK_ROWS) : 1;
}

static void add_station(struct document *document, struct station station,
                        struct thinning *thinning, double *values)
{
    for (size_t field = 0; field < SAMPLE_FIELDS; field++) {
        int column = station.columns[field];
        if (column == 0 || column == DEPTH) /* which follows the level */
            continue;
        for (size_t k = 0; k < document->count; k++)
            values[k] = row_of(document, station.series, document->first + k)[field];
        thinning_add(thinning, values, column == SPEED ? RANK_EXTREME : RANK_PEAK,
                     column == FLOW || column == SPEED);
    }
}

static enum document_status thin(struct document *document, size_t most)
{
    struct thinning thinning;
    double *values = malloc(document->count * sizeof *values);
    document->chosen = malloc(most * sizeof *document->chosen);
    enum document_status status = DOCUMENT_UNREADABLE;
    if (thinning_begin(&thinning, document->count, most) && values && document->chosen) {
        for (size_t k = 0; k < station_count(document); k++)
            add_station(document, station_at(document, k), &thinning, values);
        status = thinning_peaks(&thinning) <= most ? DOCUMENT_OK : DOCUMENT_TOO_FEW_POINTS;
        document->count = thinning_choose(&thinning, document->chosen);
    }
    thinning_free(&thinning);
    free(values);
    return status;
}

/* All of a list, or the one in it of the name that was asked for. */
static struct span choose(const struct document *document, const char *list)
{
    json_t *all = json_object_get(document->layout, list), *each;
    size_t index;
    if (!document->query.gauge)
        return (struct span){0, json_array_size(all)};
    json_array_foreach (all, index, each)
        if (strcmp(name_of(each), document->query.gauge) == 0)
            return (struct span){index, index + 1};
    return (struct span){0, 0};
}

static enum document_status plan(struct document *document)
{
    const struct document_query *query = &document->query;
    document->gauges = choose(document, "gauges");
    document->structures = choose(document, "structures");
    if (query->gauge && station_count(document) == 0)
        return DOCUMENT_NO_SUCH_GAUGE;
    if (json_array_size(json_object_get(document->layout, "structures")) == 0)
        document->table.column_count = HEADWATER;
    if (document_has_plains(document))
        document_add_columns(document, plain_sample_columns, PLAIN_SAMPLE_FIELDS);
    /* Both limits are included, to the millisecond that timestamps are rounded to. */
    size_t end = samples_before(document, query->to + 0.5);
    document->first = samples_before(document, query->from - 0.5);
    document->count = end > document->first ? end - document->first : 0;
    bool too_many = query->max_points > 0 && document->count > query->max_points;
    enum document_status status = too_many ? thin(document, query->max_points) : DOCUMENT_OK;
    document->parts =
        query->format == FORMAT_JSON
            ? 1 + runs_in_field(document) * (1 + field_count(document) * station_count(document))
            : document->count;
    return status;
}

/* One run of an array: of the times, or of a field of a station. */
static void write_run(struct document *document, const struct station *station, size_t field,
                      size_t run, struct buffer *out)
{
    size_t first = run * CHUNK_ROWS, runs = runs_in_field(document);
    size_t count = run + 1 < runs ? CHUNK_ROWS : document->count - first;
    if (run == 0)
        buffer_printf(out, ",\"%s\":", station ? key_of(station, field) : "time");
    buffer_text(out, run ? "," : "[");
    double values[CHUNK_ROWS];
    for (size_t i = 0; i < count; i++) {
        size_t sample = sample_at(document, first + i);
        values[i] = station ? value_of(document, station->series, sample, field)
                            : time_of(document, sample);
    }
    write_numbers(out, values, count, 1, station ? document->query.digits : document->fine_digits);
    buffer_text(out, run + 1 == runs ? "]" : "");
}

/* What stands before the k-th station, or after the last. */
static void write_between(const struct document *document, size_t k, struct buffer *out)
{
    size_t gauges = length_of(document->gauges);
    buffer_text(out, k == 0 ? ",\"gauges\":[" : "}");
    buffer_text(out, k == gauges ? "],\"structures\":[" : "");
    if (k == station_count(document)) {
        buffer_text(out, "]}");
        return;
    }
    buffer_text(out, k == 0 || k == gauges ? "" : ",");
    write_json(out, station_at(document, k).json, document->fine_digits);
    out->size -= !out->failed; /* reopens the object */
}

/* The runs of the times, then those of each field of each station, then the end. */
static void write_hydrographs(struct document *document, size_t part, struct buffer *out)
{
    size_t runs = runs_in_field(document), run = part % runs;
    if (part == 0) {
        document_heading(document, out);
        buffer_printf(out, ",\"start_time\":\"%s\"",
                      timestamp_format(timestamp_of(document, 0)).text);
    }
    if (part < runs) {
        write_run(document, NULL, 0, run, out);
        return;
    }
    size_t fields = field_count(document), k = (part / runs - 1) / fields,
           field = (part / runs - 1) % fields;
    if (field == 0 && run == 0)
        write_between(document, k, out);
    if (k == station_count(document))
        return;
    struct station station = station_at(document, k);
    if (key_of(&station, field))
        write_run(document, &station, field, run, out);
}

/* In order of time, which is what dashboards expect. */
static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    struct table *table = &document->table;
    size_t sample = sample_at(document, part), fields = field_count(document);
    double time = time_of(document, sample);
    struct timestamp_text timestamp = timestamp_format(timestamp_of(document, time));
    for (size_t k = 0; k < station_count(document); k++) {
        struct station station = station_at(document, k);
        const double *row = row_of(document, station.series, sample);
        double cells[COUNT_OF(columns)];
        for (size_t column = 0; column < COUNT_OF(columns); column++)
            cells[column] = NAN;
        for (size_t field = 0; field < SAMPLE_FIELDS; field++)
            cells[station.columns[field]] = row[field];
        table_text(table, out, timestamp.text);
        table_number(table, out, time, document->fine_digits);
        table_text(table, out, name_of(station.json));
        table_number(table, out, json_number_value(json_object_get(station.json, "x")),
                     document->fine_digits);
        for (size_t column = LEVEL; column < table->column_count - (fields - SAMPLE_FIELDS);
             column++)
            table_number(table, out, cells[column], document->query.digits);
        for (size_t field = SAMPLE_FIELDS; field < fields; field++)
            table_number(table, out,
                         key_of(&station, field) ? value_of(document, station.series, sample, field)
                                                 : NAN,
                         document->query.digits);
    }
}

const struct document_type document_hydrographs = {false, columns,           COUNT_OF(columns),
                                                   plan,  write_hydrographs, write_rows};
