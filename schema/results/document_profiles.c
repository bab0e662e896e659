/* The water surface along the channel at each output time. */
#include "schema/results/document_type.h"

#include "solver/base/numeric.h"

enum { FIRST_FIELD = 4 }; /* the columns from here on are the chunk's own */

static const struct column columns[] = {
    {"time", TIME},         {"x", LENGTH},     {"bed", LENGTH},
    {"level", LENGTH},      {"depth", LENGTH}, {"discharge", DISCHARGE},
    {"velocity", VELOCITY}, {"froude", PLAIN},
};

static double time_of(const struct document *document, size_t profile)
{
    return json_number_value(
        json_array_get(json_object_get(document->layout, "profile_times"), profile));
}

static enum document_status plan(struct document *document)
{
    double wanted = document->query.time;
    size_t points;
    document_points(document, &points);
    document->count = document->profile_count;
    if (!isnan(wanted) && document->count > 0) {
        for (size_t i = 1; i < document->count; i++)
            if (wanted > (time_of(document, i - 1) + time_of(document, i)) / 2)
                document->first = i;
        document->count = 1;
    }
    document->parts = document->query.format == FORMAT_JSON
                          ? 2 + document->count * (1 + PROFILE_FIELDS)
                          : document->count * parts_for(points, PART_ROWS);
    return DOCUMENT_OK;
}

static const double *fields_of(struct document *document, size_t profile, size_t points)
{
    return document_numbers(document, (struct chunk_key){CHUNK_PROFILE, 0, profile},
                            PROFILE_FIELDS * points);
}

/* The heading, then a part for each field of each profile, then the end. */
static void write_profiles(struct document *document, size_t part, struct buffer *out)
{
    size_t points;
    const double *x = document_points(document, &points), *bed = x + points;
    if (part == 0) {
        document_heading(document, out);
        document_array(out, "x", x, points, document->fine_digits);
        document_array(out, "bed", bed, points, document->query.digits);
        buffer_text(out, ",\"profiles\":[");
        return;
    }
    if (part + 1 == document->parts) {
        buffer_text(out, "]}");
        return;
    }
    size_t profile = document->first + (part - 1) / (1 + PROFILE_FIELDS);
    size_t field = (part - 1) % (1 + PROFILE_FIELDS);
    const double *values = fields_of(document, profile, points);
    if (values && field > 0) {
        document_array(out, columns[FIRST_FIELD + field - 1].key, values + (field - 1) * points,
                       points, document->query.digits);
        buffer_text(out, field == PROFILE_FIELDS ? "}" : "");
    } else if (values) {
        buffer_text(out, part > 1 ? ",{\"time\":" : "{\"time\":");
        write_number(out, time_of(document, profile), document->fine_digits);
        buffer_text(out, ",\"level\":[");
        for (size_t i = 0; i < points; i++) {
            write_number(out, bed[i] + values[i], document->query.digits);
            buffer_add(out, i + 1 < points ? "," : "]", 1);
        }
    }
}

static void write_rows(struct document *document, size_t part, struct buffer *out)
{
    size_t points;
    const double *x = document_points(document, &points), *bed = x + points;
    size_t parts = document->parts > 2 ? (document->parts - 2) / document->count : 1;
    size_t profile = document->first + part / parts, first = part % parts * PART_ROWS;
    const double *values = fields_of(document, profile, points), time = time_of(document, profile);
    struct table *table = &document->table;
    for (size_t i = first; values && i < points && i < first + PART_ROWS; i++) {
        table_number(table, out, time, document->fine_digits);
        table_number(table, out, x[i], document->fine_digits);
        table_number(table, out, bed[i], document->query.digits);
        table_number(table, out, bed[i] + values[i], document->query.digits);
        for (size_t field = 0; field < PROFILE_FIELDS; field++)
            table_number(table, out, values[field * points + i], document->query.digits);
    }
}

const struct document_type document_profiles = {false, columns,        COUNT_OF(columns),
                                                plan,  write_profiles, write_rows};
