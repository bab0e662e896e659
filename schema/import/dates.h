/* Dates and times of day as spreadsheets, loggers and agencies spell them. */
#ifndef FRESHET_SCHEMA_IMPORT_DATES_H
#define FRESHET_SCHEMA_IMPORT_DATES_H

#include <stdbool.h>

enum date_order { DAY_FIRST, MONTH_FIRST, YEAR_FIRST, DATE_ORDERS };

extern const char *const date_order_names[DATE_ORDERS + 1];

struct moment {
    double seconds; /* since 1970 by its own clock; NAN if the text is no date */
    double zone;    /* seconds ahead of UTC; NAN if it does not say */
    bool has_clock, short_year;
};

/* The order counts only where the spelling leaves it open, as in 03/04/2030. */
struct moment date_read(const char *text, enum date_order order);
/* Whether it is a date in any order. */
bool date_is_one(const char *text);
/* The seconds of a time like 7:30, 36:00:05 or 7:30 PM; NAN if it is none. */
double clock_read(const char *text);
/* Seconds ahead of UTC, from Z, UTC, +01:00, GMT-5, EST and their like; NAN if it is none. */
double zone_offset(const char *text);
/* A spreadsheet's count of days, for a date from 1927 to 2173; NAN for another number. */
double date_of_serial(double days);

#endif
