/* The flow at the gauges through time. */
#include "schema/document_type.h"

#include "schema/timestamp.h"
#include "solver/numeric.h"

#include <string.h>

enum { FIRST_FIELD = 4 }; /* the columns from here on are the chunks' own */

static const struct column columns[] = {
    {"timestamp", PLAIN}, {"time", TIME},    {"gauge", PLAIN},         {"x", LENGTH},
    {"level", LENGTH},    {"depth", LENGTH}, {"discharge", DISCHARGE}, {"velocity", VELOCITY},
};

static double layout_number(const struct document *document, const char *key)
{
    return json_number_value(json_object_get(document->layout, key));
}

static json_t *gauge_at(const struct document *document, size_t gauge)
{
    return json_array_get(json_object_get(document->layout, "gauges"), gauge);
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

/* JSON is written in runs of one field that end where chunks do. */
static size_t runs_in_field(const struct document *document)
{
    size_t end = document->first + document->count;
    return document->count ? parts_for(end, CHUNK_ROWS) - document->first / CHUNK_ROWS : 1;
}

static enum document_status plan(struct document *document)
{
    const struct document_query *query = &document->query;
    document->gauge_count = json_array_size(json_object_get(document->layout, "gauges"));
    if (query->gauge) {
        while (document->first_gauge < document->gauge_count &&
               strcmp(name_of(gauge_at(document, document->first_gauge)), query->gauge) != 0)
            document->first_gauge++;
        if (document->first_gauge == document->gauge_count)
            return DOCUMENT_NO_SUCH_GAUGE;
        document->gauge_count = 1;
    }
    /* Both limits are included, to the millisecond that timestamps are rounded to. */
    size_t end = samples_before(document, query->to + 0.5);
    document->first = samples_before(document, query->from - 0.5);
    document->count = end > document->first ? end - document->first : 0;
    document->parts =
        query->format == FORMAT_JSON
            ? 1 + runs_in_field(document) * (1 + SAMPLE_FIELDS * document->gauge_count)
            : document->count;
    return DOCUMENT_OK;
}

/* `count` rows of a gauge, which lie in one chunk. */
static const double *rows_of(struct document *document, size_t gauge, size_t sample, size_t count)
{
    size_t row = sample % CHUNK_ROWS;
    const double *rows =
        document_numbers(document, (struct chunk_key){CHUNK_SAMPLES, gauge, sample / CHUNK_ROWS},
                         (row + count) * SAMPLE_FIELDS);
    return rows ? rows + row * SAMPLE_FIELDS : NULL;
}

/* Array 0 is the times, and the gauges' fields follow. */
static void open_array(const struct document *document, size_t array, struct buffer *out)
{
    if (array == 0) {
        document_heading(document, out);
        buffer_printf(out, ",\"start_time\":\"%s\",\"time\":[",
                      timestamp_format(timestamp_of(document, 0)).text);
        return;
    }
    size_t gauge = (array - 1) / SAMPLE_FIELDS, field = (array - 1) % SAMPLE_FIELDS;
    if (field == 0) {
        buffer_text(out, gauge ? "," : "");
        write_json(out, gauge_at(document, document->first_gauge + gauge), document->fine_digits);
        out->size -= !out->failed; /* reopens the object */
    }
    buffer_printf(out, ",\"%s\":[", columns[FIRST_FIELD + field].key);
}

static void write_run(struct document *document, size_t array, size_t first, size_t count,
                      struct buffer *out)
{
    if (array == 0) {
        double times[CHUNK_ROWS];
        for (size_t i = 0; i < count; i++)
            times[i] = time_of(document, first + i);
        write_numbers(out, times, count, 1, document->fine_digits);
        return;
    }
    const double *rows =
        rows_of(document, document->first_gauge + (array - 1) / SAMPLE_FIELDS, first, count);
    if (rows)
        write_numbers(out, rows + (array - 1) % SAMPLE_FIELDS, count, SAMPLE_FIELDS,
                      document->query.digits);
}

static void write_hydrographs(struct document *document, size_t part, struct buffer *out)
{
    if (part + 1 == document->parts) {
        buffer_text(out, "],\"structures\":[]}");
        return;
    }
    size_t runs = runs_in_field(document), array = part / runs, run = part % runs;
    size_t chunk = document->first / CHUNK_ROWS + run;
    size_t first = run ? chunk * CHUNK_ROWS : document->first;
    size_t end = run + 1 < runs ? (chunk + 1) * CHUNK_ROWS : document->first + document->count;
    if (run == 0)
        open_array(document, array, out);
    else
        buffer_text(out, ",");
    if (end > first)
        write_run(document, array, first, end - first, out);
    if (run + 1 == runs)
        buffer_text(out, array == 0 ? "],\"gauges\":[" : array % SAMPLE_FIELDS ? "]" : "]}");
}

/* In order of time, which is what dashboards expect. */
static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    struct table *table = &document->table;
    size_t sample = document->first + part;
    double time = time_of(document, sample);
    struct timestamp_text timestamp = timestamp_format(timestamp_of(document, time));
    for (size_t k = document->first_gauge; k < document->first_gauge + document->gauge_count; k++) {
        const double *row = rows_of(document, k, sample, 1);
        json_t *gauge = gauge_at(document, k);
        if (!row)
            return;
        table_text(table, out, timestamp.text);
        table_number(table, out, time, document->fine_digits);
        table_text(table, out, name_of(gauge));
        table_number(table, out, json_number_value(json_object_get(gauge, "x")),
                     document->fine_digits);
        for (size_t field = 0; field < SAMPLE_FIELDS; field++)
            table_number(table, out, row[field], document->query.digits);
    }
}

const struct document_type document_hydrographs = {false, columns,           COUNT_OF(columns),
                                                   plan,  write_hydrographs, write_rows};
