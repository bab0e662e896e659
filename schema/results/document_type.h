/* What the writers of the documents share. Each is a file that exports one descriptor. */
#ifndef FRESHET_SCHEMA_RESULTS_DOCUMENT_TYPE_H
#define FRESHET_SCHEMA_RESULTS_DOCUMENT_TYPE_H

#include "schema/json_write.h"
#include "schema/results/document.h"
#include "solver/geometry/grid.h"

/* A table's part holds at most this many rows. */
enum { PART_ROWS = 2048 };

struct cached_chunk {
    struct chunk_key key;
    struct buffer data;
};

struct document {
    const struct document_type *type;
    struct chunk_source source;
    struct document_query query;
    int fine_digits; /* for times and places, which must not run together */
    json_t *layout;
    const struct units *units;
    size_t profile_count, sample_count;
    bool complete;
    struct cached_chunk *cache; /* the points, and then two slots for each series */
    size_t cache_count;
    struct table table;
    bool failed;

    /* Set by the type's plan: the profiles or samples, and the places, that were asked for. */
    size_t first, count;
    size_t *chosen; /* if thinned: `count` samples, counted from `first` */
    struct span gauges, structures;
    json_t *held; /* a chunk that all parts need */
    struct arena arena;
    size_t parts, next_part;
};

struct document_type {
    bool needs_success;
    const struct column *columns;
    size_t column_count;
    /* Sets `parts`, for the format that was asked for. */
    enum document_status (*plan)(struct document *document);
    void (*write_json)(struct document *document, size_t part, struct buffer *out);
    void (*write_rows)(struct document *document, size_t part, struct buffer *out);
};

/* At least `count` numbers of a chunk, which last until its series' slot is next used. Gives NULL
 * and fails the document if they cannot be had. */
const double *document_numbers(struct document *document, struct chunk_key key, size_t count);
/* The x of the points, followed by their beds. There are none until the run has begun. */
const double *document_points(struct document *document, size_t *count);
/* A chunk of JSON, for the caller to free; NULL fails the document. */
json_t *document_json(struct document *document, enum chunk_kind kind, size_t index);

/* Whether the job tells the channel and the plains apart (plains.h). */
bool document_has_plains(const struct document *document);
/* Puts more columns after those that the table has. */
void document_add_columns(struct document *document, const struct column *columns, size_t count);

/* Writes `{"units":{...},"complete":...`. */
void document_heading(const struct document *document, struct buffer *out);
/* Writes `,"key":[...]`. */
void document_array(struct buffer *out, const char *key, const double *values, size_t count,
                    int digits);

/* Writes a number or a text as the next cell of the table, and anything else as an empty one. */
void document_cell(struct document *document, struct buffer *out, json_t *value);

static inline size_t parts_for(size_t count, size_t each)
{
    return (count + each - 1) / each;
}

#endif
