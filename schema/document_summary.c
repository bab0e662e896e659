/* The summary, which summary.c made when the run ended. As a table it is its gauges. */
#include "schema/document_type.h"

#include "solver/numeric.h"

static const struct column columns[] = {
    {"name", PLAIN},
    {"x", LENGTH},
    {"bed", LENGTH},
    {"max_level", LENGTH},
    {"max_depth", LENGTH},
    {"max_discharge", DISCHARGE},
    {"max_velocity", VELOCITY},
    {"max_depth_velocity", DEPTH_VELOCITY},
    {"arrival_time", TIME},
    {"peak_time", TIME},
    {"hazard", PLAIN},
    {"flood_level", LENGTH},
    {"flood_start", TIME},
    {"flood_end", TIME},
    {"dam", PLAIN},
    {"distance", LENGTH},
    {"arrival_after_breach", TIME},
    {"time_to_peak", TIME},
    {"intact_max_level", LENGTH},
    {"incremental_rise", LENGTH},
};

static enum document_status plan(struct document *document)
{
    document->parts = 1;
    return DOCUMENT_OK;
}

static void write_summary(struct document *document, size_t part, struct buffer *out)
{
    (void)part;
    json_t *summary = document_json(document, CHUNK_SUMMARY);
    write_json(out, summary, document->query.digits);
    json_decref(summary);
}

static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    (void)part;
    json_t *summary = document_json(document, CHUNK_SUMMARY), *gauge;
    size_t index;
    json_array_foreach (json_object_get(summary, "gauges"), index, gauge) {
        for (size_t i = 0; i < COUNT_OF(columns); i++) {
            json_t *value = json_object_get(gauge, columns[i].key);
            if (json_is_number(value))
                table_number(&document->table, out, json_number_value(value),
                             document->query.digits);
            else
                table_text(&document->table, out, json_string_value(value));
        }
    }
    json_decref(summary);
}

const struct document_type document_summary = {true, columns,       COUNT_OF(columns),
                                               plan, write_summary, write_rows};
