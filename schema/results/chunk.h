/* A run's results as they are kept: chunks, each under a key, in the scenario's units. A run puts
 * them into a sink, and documents are written from a source, so the daemon (with SQLite behind
 * both) and the command line (with memory) share everything between.
 *
 * This is part of the data folder's format. Numbers are native doubles. Add kinds; change none. */
#ifndef FRESHET_SCHEMA_RESULTS_CHUNK_H
#define FRESHET_SCHEMA_RESULTS_CHUNK_H

#include "schema/buffer.h"

#include <jansson.h>

enum chunk_kind {
    /* JSON, known before the run: {units, start_time (ms), duration, profile_times,
     * sample_interval, gauges: [{name, x}], structures: [{name, x}], incremental_rise,
     * runs, members}. Once the run has begun it may have `plains` too. */
    CHUNK_LAYOUT = 1,
    /* How many profiles and how many samples have been published, then 1 if that is all. */
    CHUNK_EXTENT = 2,
    /* The x of the scheme's points, then their beds. */
    CHUNK_POINTS = 3,
    /* Profile `index`: depth at all points, then discharge, velocity and Froude number. */
    CHUNK_PROFILE = 4,
    /* Up to CHUNK_ROWS rows of one series: the gauges, with level, depth, discharge and velocity,
     * and then the structures, with headwater, tailwater, discharge and a zero. */
    CHUNK_SAMPLES = 5,
    /* An array over all points for each of envelope_columns after x and bed; the last two
     * only with incremental_rise. */
    CHUNK_ENVELOPE = 6,
    /* JSON: the summary document. */
    CHUNK_SUMMARY = 7,

    /* The rest belong to jobs of several runs (study/plan.h). */
    /* JSON: the row of run `index`, which is over. That of run 0 is empty. */
    CHUNK_ROW = 8,
    /* Block `series` of the values of run `index` (study/member.h); kept until the job ends. */
    CHUNK_VALUES = 9,
    /* JSON: the ensemble document without its bands and rows, and with their `time` and `x`. */
    CHUNK_ENSEMBLE = 10,
    /* Band `index`, in the order of a member's values: an array for each of its percentiles. */
    CHUNK_BAND = 11,

    /* These two belong to rivers with plains (plains.h). */
    /* As CHUNK_SAMPLES, for a gauge, with the fields of plain_sample_columns. */
    CHUNK_PLAIN_SAMPLES = 12,
    /* An array over all points for each of plain_peak_columns. */
    CHUNK_PLAIN_ENVELOPE = 13,
};

enum { CHUNK_ROWS = 512, PROFILE_FIELDS = 4, SAMPLE_FIELDS = 4, EXTENT_FIELDS = 3 };

struct chunk_key {
    enum chunk_kind kind;
    size_t series, index;
};

/* Any call may give false to stop the run. */
struct chunk_sink {
    void *context;
    /* Replaces any chunk of that key. */
    bool (*put)(void *context, struct chunk_key key, const void *data, size_t size);
    /* What has been put is now consistent, and may be shown to readers. */
    bool (*publish)(void *context);
    bool (*progress)(void *context, double simulated_seconds, double share);
};

enum chunk_found { CHUNK_FOUND, CHUNK_ABSENT, CHUNK_UNREADABLE };

struct chunk_source {
    void *context;
    /* Replaces the buffer's contents with the chunk. */
    enum chunk_found (*get)(void *context, struct chunk_key key, struct buffer *into);
};

/* Takes the reference. Gives false too if that is NULL, or memory runs out. */
bool chunk_put_json(const struct chunk_sink *sink, struct chunk_key key, json_t *json);
/* For the caller to free; NULL if it cannot be had. */
json_t *chunk_get_json(struct chunk_source source, struct chunk_key key);

#endif
