/* The summary, which summary.c made when the run ended. As a table it is its gauges. */
#include "schema/results/document_type.h"

#include "schema/results/plains.h"
#include "solver/base/numeric.h"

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
    {"max_level_error", LENGTH},
    {"max_discharge_error", DISCHARGE},
    {"arrival_time_error", TIME},
};

/* The last columns are there only with a grid check. */
static const char *const checked[] = {"max_level", "max_discharge", "arrival_time"};
enum { FIRST_CHECKED = COUNT_OF(columns) - COUNT_OF(checked) };

static enum document_status plan(struct document *document)
{
    document->parts = 1;
    document->held = document_json(document, CHUNK_SUMMARY, 0);
    if (!json_object_get(document->held, "grid_check"))
        document->table.column_count = FIRST_CHECKED;
    if (document_has_plains(document))
        document_add_columns(document, plain_peak_columns, PLAIN_PEAKS);
    return DOCUMENT_OK;
}

static void write_summary(struct document *document, size_t part, struct buffer *out)
{
    (void)part;
    write_json(out, document->held, document->query.digits);
}

static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    (void)part;
    json_t *gauge;
    size_t index;
    json_array_foreach (json_object_get(document->held, "gauges"), index, gauge) {
        for (size_t i = 0; i < FIRST_CHECKED; i++)
            document_cell(document, out, json_object_get(gauge, columns[i].key));
        for (size_t i = 0; json_object_get(document->held, "grid_check") && i < COUNT_OF(checked);
             i++) {
            json_t *check = json_object_get(json_object_get(gauge, "grid_check"), checked[i]);
            if (json_is_true(json_object_get(check, "converged")))
                document_cell(document, out, json_object_get(check, "error"));
            else
                table_text(&document->table, out, "not converged");
        }
        for (size_t i = 0; document_has_plains(document) && i < PLAIN_PEAKS; i++)
            document_cell(document, out, json_object_get(gauge, plain_peak_columns[i].key));
    }
}

const struct document_type document_summary = {true, columns,       COUNT_OF(columns),
                                               plan, write_summary, write_rows};
