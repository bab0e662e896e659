/* A time series. Rows without a value are gaps, which a straight line will bridge. */
#include "schema/import/table/usgs.h"

#include "schema/import/numbers.h"
#include "schema/json_write.h"
#include "schema/timestamp.h"
#include "solver/base/numeric.h"

/* Where no header tells, the one other column that holds numbers. */
static bool find_values(const struct input_table *table, struct table_column **column)
{
    *column = table_named(table);
    if (!*column &&
        !table_choose(table, ROLES(ROLE_DISCHARGE, ROLE_LEVEL, ROLE_ELEVATION, ROLE_DEPTH), column))
        return false;
    if (*column)
        return true;
    json_t *titles = json_array();
    for (size_t k = 0; k < table->column_count; k++) {
        struct table_column *each = &table->columns[k];
        size_t row = 0;
        while (row < table->count && isnan(number_plain(table_cell(table, row, each))))
            row++;
        if (row < table->count &&
            (each->heading.role == ROLE_NONE || each->heading.role > ROLE_TIME)) {
            json_array_append_new(titles, lenient_string(each->heading.title));
            *column = each;
        }
    }
    if (!*column)
        import_fault(table->importer, table->header_line, "The table has times, but no values.");
    if (json_array_size(titles) != 1)
        return import_ask(table->importer, table->header_line, IMPORT_COLUMN, titles,
                          "No column is headed discharge, level or depth.");
    json_decref(titles);
    import_warn(table->importer, table->header_line, "column_assumed",
                "No column is headed discharge, level or depth, so \"%s\" is taken.",
                (*column)->heading.title);
    return true;
}

struct gathering {
    json_t *rows, *lines;
    double start, last_time, last_value;
    size_t missing, repeated;
    double longest;     /* between two values, s */
    size_t longest_end; /* the line at which that ends */
};

static bool gather(const struct input_table *table, const struct table_column *column,
                   const struct times *times, struct gathering *found)
{
    bool newest_first = times->seconds[table->count - 1] < times->seconds[0];
    for (size_t k = 0; k < table->count; k++) {
        size_t row = newest_first ? table->count - 1 - k : k, line = table_line(table, row);
        double time = times->seconds[row], value;
        if (!table_value(table, row, column, true, &value))
            return false;
        bool repeated = time == found->last_time && value == found->last_value;
        found->missing += isnan(value) != 0;
        found->repeated += repeated;
        if (isnan(value) || repeated)
            continue;
        if (time <= found->last_time)
            return import_fault(table->importer, line,
                                "The time %s here. Put the rows in order, each at a time of its "
                                "own%s.",
                                time < found->last_time ? "runs back" : "stands still",
                                times->dated ? "; if the clocks changed, give each time its zone"
                                             : "");
        if (time - found->last_time > found->longest) {
            found->longest = time - found->last_time;
            found->longest_end = line;
        }
        found->start = isnan(found->start) ? (times->dated ? time : 0) : found->start;
        add_pair(found->rows, round(1e4 * (time - found->start)) / 1e4, value);
        json_array_append_new(found->lines, json_integer((json_int_t)line));
        found->last_time = time;
        found->last_value = value;
    }
    return json_array_size(found->rows) > 0 ||
           import_fault(table->importer, table->header_line, "\"%s\" has no value in any row.",
                        column->heading.title);
}

static void warn_of_gaps(struct importer *importer, const struct gathering *found, bool dated)
{
    double mean = (found->last_time - found->start) / (double)json_array_size(found->rows);
    if (found->missing > 0 || (dated && found->longest > 10 * mean))
        import_warn(
            importer, found->longest_end, "gap",
            "The longest time between two values, %.4g hours, ends here, and %zu of the rows "
            "have none. Straight lines bridge the gaps, and may miss a peak.",
            found->longest / 3600, found->missing);
    if (found->repeated > 0)
        import_warn(importer, 0, "row_skipped",
                    "%zu of the rows repeat the one before, and are left out.", found->repeated);
}

static void check_series(struct reader *reader, const struct node *root)
{
    struct node value = node_key(root, "value");
    read_series(reader, &value, &measure_time,
                &(struct measure){"the value", PLAIN, -1e14, 1e14, false});
}

bool table_read_series(struct input_table *table)
{
    struct importer *importer = table->importer;
    struct table_column *column;
    struct times times;
    if (!find_values(table, &column) || !usgs_check_series(table, column) ||
        !table_use(table, KIND_SERIES, &column, 1) || !table_read_times(table, &times))
        return false;
    struct gathering found = {json_array(), json_array(), .start = NAN, .last_time = NAN};
    bool sound = gather(table, column, &times, &found);
    if (sound) {
        enum role role = column->heading.role;
        importer->result.quantity = role == ROLE_DISCHARGE   ? "discharge"
                                    : role == ROLE_DEPTH     ? "depth"
                                    : role >= ROLE_ELEVATION ? "level"
                                                             : NULL;
        warn_of_gaps(importer, &found, times.dated);
        if (times.dated)
            json_object_set_new(importer->result.part, "start_time",
                                json_string(timestamp_format(llround(1000 * found.start)).text));
        json_object_set(importer->result.part, "value", found.rows);
        sound = import_verify(importer, check_series, "/value", found.lines);
    }
    json_decref(found.rows);
    json_decref(found.lines);
    return sound;
}
