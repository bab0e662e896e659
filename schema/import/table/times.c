/* The time of each row: a date, a date and a clock in several columns, or a count from the start.
 */
#include "schema/import/table/table.h"

#include "schema/import/dates.h"
#include "schema/import/numbers.h"
#include "schema/timestamp.h"
#include "solver/base/numeric.h"

#include <stdio.h>
#include <string.h>

enum { DAY = 86400 };

struct time_columns {
    const struct table_column *date, *clock, *count, *zone;
    const struct table_column *parts[CALENDAR]; /* that hold numbers or the names of months */
    size_t counts;
};

static struct time_columns find_columns(const struct input_table *table)
{
    struct time_columns found = {.zone = table_find(table, ROLES(ROLE_ZONE))};
    for (size_t k = table->column_count; k-- > 0;) {
        const struct table_column *column = &table->columns[k];
        const char *cell = table_cell(table, 0, column);
        if (*cell && isnan(clock_read(cell)) && !date_is_one(cell))
            found.parts[column->heading.part] = column;
        if (column->heading.role != ROLE_TIME || !*cell)
            continue;
        if (date_is_one(cell) || (column->heading.says_date && isnan(clock_read(cell)) &&
                                  isnan(number_read(cell, table->decimal_comma)))) {
            found.date = column;
        } else if (!isnan(clock_read(cell))) {
            found.clock = column;
        } else {
            found.count = column;
            found.counts++;
        }
    }
    return found;
}

static bool refuse_cell(const struct input_table *table, size_t row,
                        const struct table_column *column, const char *form)
{
    return import_fault(table->importer, table_line(table, row),
                        "\"%.40s\" under \"%s\" is not %s.", table_cell(table, row, column),
                        column->heading.title, form);
}

/* How the dates read in one order. */
struct reading {
    size_t sound; /* rows from the top */
    double first, last;
};

static struct reading try_order(const struct input_table *table, const struct table_column *column,
                                enum date_order order)
{
    struct reading reading = {0, NAN, NAN};
    for (; reading.sound < table->count; reading.sound++) {
        double seconds = date_read(table_cell(table, reading.sound, column), order).seconds;
        if (isnan(seconds))
            break;
        reading.first = reading.sound ? reading.first : seconds;
        reading.last = seconds;
    }
    return reading;
}

static bool find_order(const struct input_table *table, const struct table_column *column,
                       enum date_order *order)
{
    int told = table->importer->settings.date_order;
    told = told < 0 ? column->heading.date_order : told;
    *order = told < 0 ? DAY_FIRST : (enum date_order)told;
    if (told >= 0)
        return true;
    struct reading best = try_order(table, column, *order);
    for (enum date_order other = MONTH_FIRST; other < DATE_ORDERS; other++) {
        struct reading rival = try_order(table, column, other);
        /* A year of two figures seldom comes first: only if that brings the dates closer. */
        bool differs = other == MONTH_FIRST
                           ? rival.first != best.first || rival.last != best.last
                           : fabs(rival.last - rival.first) < fabs(best.last - best.first);
        if (rival.sound == table->count && best.sound == table->count && differs) {
            size_t row = rival.first != best.first ? 0 : table->count - 1;
            return import_ask(
                table->importer, table_line(table, row), IMPORT_DATES,
                list_of_words(WORDS(date_order_names[*order], date_order_names[other])),
                "\"%s\" can be read in two ways, and no date in the table tells which.",
                table_cell(table, row, column));
        }
        if (rival.sound > best.sound) {
            best = rival;
            *order = other;
        }
    }
    return true;
}

/* Turns a row's time by its own clock into UTC. `assumed` is set if nothing says how. */
static bool to_utc(const struct input_table *table, const struct time_columns *columns, size_t row,
                   double zone, double *seconds, bool *assumed)
{
    if (isnan(zone) && columns->zone &&
        isnan(zone = zone_offset(table_cell(table, row, columns->zone))))
        return refuse_cell(table, row, columns->zone, "a zone like EST or +01:00");
    for (size_t k = 0; isnan(zone) && k < table->column_count; k++)
        if (&table->columns[k] == columns->date || &table->columns[k] == columns->clock)
            zone = table->columns[k].heading.zone;
    zone = isnan(zone) ? table->importer->settings.zone : zone;
    *assumed |= isnan(zone);
    *seconds -= isnan(zone) ? 0 : zone;
    return true;
}

static struct moment join_date(const struct input_table *table, const struct time_columns *columns,
                               size_t row)
{
    char text[64];
    snprintf(text, sizeof text, "%.10s-%.20s-%.10s", table_cell(table, row, columns->parts[YEAR]),
             table_cell(table, row, columns->parts[MONTH]),
             table_cell(table, row, columns->parts[DAY_OF_MONTH]));
    return date_read(text, YEAR_FIRST);
}

static bool add_time_of_day(const struct input_table *table, const struct time_columns *columns,
                            size_t row, double *seconds)
{
    if (columns->clock) {
        double clock = clock_read(table_cell(table, row, columns->clock));
        *seconds += clock;
        return clock <= DAY || refuse_cell(table, row, columns->clock, "a time of day");
    }
    for (enum calendar_part part = HOUR_OF_DAY; part < CALENDAR && columns->parts[part]; part++) {
        bool hour = part == HOUR_OF_DAY;
        double count =
            number_read(table_cell(table, row, columns->parts[part]), table->decimal_comma);
        if (!(count >= 0 && count <= (hour ? 24 : 60)))
            return refuse_cell(table, row, columns->parts[part], "a time of day");
        *seconds += count * (hour ? 3600 : 60);
    }
    return true;
}

/* From the column of dates, or without one from the year, month and day. */
static bool read_dates(const struct input_table *table, const struct time_columns *columns,
                       bool serial, double *seconds)
{
    const struct table_column *shown = columns->date ? columns->date : columns->parts[DAY_OF_MONTH];
    enum date_order order = DAY_FIRST;
    if (!serial && columns->date && !find_order(table, columns->date, &order))
        return false;
    bool assumed = false, short_year = false;
    for (size_t row = 0; row < table->count; row++) {
        const char *cell = table_cell(table, row, shown);
        struct moment moment =
            columns->date ? date_read(cell, order) : join_date(table, columns, row);
        seconds[row] =
            serial ? date_of_serial(number_read(cell, table->decimal_comma)) : moment.seconds;
        short_year |= moment.short_year;
        if (isnan(seconds[row]))
            return refuse_cell(table, row, shown,
                               !columns->date ? "a day of that month and year"
                               : row          ? "a date like those above it"
                                              : "a date like 2030-05-31 14:00");
        if ((columns->clock || !moment.has_clock) && fmod(seconds[row], DAY) == 0 &&
            !add_time_of_day(table, columns, row, &seconds[row]))
            return false;
        if (!to_utc(table, columns, row, moment.zone, &seconds[row], &assumed))
            return false;
    }
    if (assumed)
        import_assume(table->importer, "zone_assumed", IMPORT_ZONE,
                      "with their offset, like +01:00",
                      "The times name no zone, and are taken as UTC.");
    if (short_year && table->importer->settings.date_order < 0)
        import_assume(table->importer, "short_years", IMPORT_DATES, "if that is wrong",
                      "The years have two figures. \"%s\" is taken as %s.",
                      table_cell(table, 0, shown),
                      timestamp_format((int64_t)(1000 * seconds[0])).text);
    return true;
}

static bool read_counts(const struct input_table *table, const struct table_column *column,
                        double unit, double *seconds)
{
    for (size_t row = 0; row < table->count; row++) {
        const char *cell = table_cell(table, row, column);
        seconds[row] = unit > 0 ? unit * number_read(cell, table->decimal_comma) : clock_read(cell);
        if (unit == 0 && column->heading.in_minutes)
            seconds[row] = strchr(cell, ':') == strrchr(cell, ':') ? seconds[row] / 60 : NAN;
        if (!(fabs(seconds[row]) < 1e10))
            return refuse_cell(table, row, column, row ? "a time like those above it" : "a time");
    }
    return true;
}

bool table_read_times(const struct input_table *table, struct times *times)
{
    static const double units[] = {[SECONDS] = 1, [MINUTES] = 60, [HOURS] = 3600, [DAYS] = 86400};
    struct importer *importer = table->importer;
    struct time_columns columns = find_columns(table);
    *times = (struct times){ARENA_NEW(&importer->arena, double, table->count), true};
    if (!times->seconds)
        return import_out_of_memory(importer);
    if (columns.date ||
        (columns.parts[YEAR] && columns.parts[MONTH] && columns.parts[DAY_OF_MONTH]))
        return read_dates(table, &columns, false, times->seconds);
    if (columns.parts[DAY_OF_MONTH] && (columns.parts[YEAR] || columns.parts[MONTH]))
        return import_fault(importer, table->header_line,
                            "A date in several columns needs a year, a month and a day.");
    if (!columns.count && !columns.clock)
        return import_fault(importer, table_line(table, 0), "This row has no time.");
    const struct heading *heading = &(columns.count ? columns.count : columns.clock)->heading;
    double first =
        columns.count ? number_read(table_cell(table, 0, columns.count), table->decimal_comma) : 0;
    int told = importer->settings.time_unit;
    bool unitless = told < 0 && isnan(heading->scale), serial = !isnan(date_of_serial(first));
    if (columns.count && (told == SERIAL_DATES || (unitless && serial && heading->says_date))) {
        columns.date = columns.count;
        return read_dates(table, &columns, true, times->seconds);
    }
    if (columns.counts + (columns.clock != NULL) > 1)
        return import_fault(importer, table->header_line,
                            "Several columns hold times, and none a date. Keep one of them.");
    if (columns.count && unitless && first > 3e8) /* since 1970 */
        return read_counts(table, columns.count, first > 3e11 ? 1e-3 : 1, times->seconds);
    times->dated = false;
    if (!columns.count)
        return read_counts(table, columns.clock, 0, times->seconds);
    if (told < 0 && heading->unknown_unit)
        return import_ask(importer, table->header_line, IMPORT_TIME_UNIT,
                          list_of_words(time_unit_names), "The unit in \"%s\" is not clear.",
                          heading->title);
    if (unitless && serial)
        return import_ask(
            importer, table_line(table, 0), IMPORT_TIME_UNIT, list_of_words(time_unit_names),
            "%.10g may be a count of seconds, or a spreadsheet's serial date.", first);
    if (told >= 0 && !isnan(heading->scale) && !heading->unknown_unit &&
        units[told] != heading->scale)
        return import_fault(importer, table->header_line,
                            "\"%s\" names another unit of time than was given.", heading->title);
    if (unitless)
        import_assume(importer, "time_unit_assumed", IMPORT_TIME_UNIT, "if they are not",
                      "\"%s\" names no unit, so its times are taken as seconds.", heading->title);
    return read_counts(table, columns.count,
                       unitless    ? 1
                       : told >= 0 ? units[told]
                                   : heading->scale,
                       times->seconds);
}
