#include "schema/import/dates.h"

#include "schema/text.h"
#include "solver/base/numeric.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { LONGEST = 64, HOUR = 3600, DAY = 24 * HOUR };
#define FIGURES "0123456789"

const char *const date_order_names[DATE_ORDERS + 1] = {"day-first", "month-first", "year-first"};

/* Takes up to `most` figures; -1 if there is none. */
static int take(const char **text, size_t most)
{
    int value = -1;
    for (; most > 0 && isdigit((unsigned char)**text); most--)
        value = 10 * (value < 0 ? 0 : value) + (*(*text)++ - '0');
    return value;
}

static size_t letters(const char *text)
{
    size_t count = 0;
    while (isalpha((unsigned char)text[count]))
        count++;
    return count;
}

/* Takes a word that is one of the names or its first three letters or more. Gives its place from
 * 1, or 0. */
static int take_name(const char **text, const char *const *names)
{
    size_t length = letters(*text);
    for (int i = 0; length >= 3 && names[i]; i++) {
        if (strncasecmp(*text, names[i], length) == 0) {
            *text += length;
            return i + 1;
        }
    }
    return 0;
}

double zone_offset(const char *text)
{
    /* Only abbreviations that the USGS uses, or that mean one thing the world over. */
    static const struct {
        const char *name;
        int hours;
    } zones[] = {{"", 0},     {"Z", 0},     {"UTC", 0},   {"GMT", 0},   {"EST", -5},  {"EDT", -4},
                 {"CST", -6}, {"CDT", -5},  {"MST", -7},  {"MDT", -6},  {"PST", -8},  {"PDT", -7},
                 {"AST", -4}, {"HST", -10}, {"AKST", -9}, {"AKDT", -8}, {"CET", 1},   {"CEST", 2},
                 {"EET", 2},  {"EEST", 3},  {"AEST", 10}, {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13}};
    size_t length = letters(text), k = 0;
    while (k < COUNT_OF(zones) &&
           (strlen(zones[k].name) != length || strncasecmp(text, zones[k].name, length) != 0))
        k++;
    if (k == COUNT_OF(zones) || !*text)
        return NAN;
    text += length;
    if (!*text)
        return HOUR * zones[k].hours;
    /* A plus in a query that was not escaped arrives as a space. */
    if (zones[k].hours != 0 || !strchr("+- ", *text))
        return NAN;
    int sign = *text++ == '-' ? -1 : 1, hours = take(&text, 2);
    text += *text == ':';
    int minutes = *text ? take(&text, 2) : 0;
    return !*text && hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60
               ? (double)(sign * (HOUR * hours + 60 * minutes))
               : NAN;
}

/* With `packed`, it may be written as 0730. */
static double take_clock(const char **text, bool packed)
{
    size_t figures = strspn(*text, FIGURES);
    packed &= (figures == 4 || figures == 6) && (*text)[figures] != ':';
    int hours = take(text, packed ? 2 : 6), parts[2] = {-1, 0};
    for (int k = 0; k < 2; k++) {
        if (packed ? isdigit((unsigned char)**text) : **text == ':') {
            *text += !packed;
            parts[k] = strspn(*text, FIGURES) >= 2 ? take(text, 2) : -1;
        }
    }
    double seconds = parts[1], place = 1;
    if (**text == '.' || **text == ',')
        while (isdigit((unsigned char)*++*text))
            seconds += (place /= 10) * (**text - '0');
    const char *half = *text + strspn(*text, " ");
    if (letters(half) == 2 && strchr("AaPp", half[0]) && tolower(half[1]) == 'm') {
        hours = hours < 0 || hours > 12 ? -1 : hours % 12 + (tolower(half[0]) == 'p' ? 12 : 0);
        *text = half + 2;
    }
    if (hours < 0 || parts[0] < 0 || parts[0] > 59 || parts[1] < 0 || parts[1] > 60)
        return NAN;
    return (double)HOUR * hours + 60 * parts[0] + seconds;
}

double clock_read(const char *text)
{
    char folded[LONGEST];
    if (!text_fold(text, folded, sizeof folded))
        return NAN;
    text = text_trim(folded);
    double seconds = take_clock(&text, false);
    return *text ? NAN : seconds;
}

/* The three parts of a date, as they were written. */
struct spelling {
    int values[3];
    size_t figures[3]; /* 0 for the name of a month */
    char separator;
};

static bool take_spelling(const char **text, struct spelling *date)
{
    static const char *const days[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday",    NULL};
    static const char *const months[] = {"january",  "february", "march",  "april",     "may",
                                         "june",     "july",     "august", "september", "october",
                                         "november", "december", NULL};
    if (take_name(text, days))
        *text += strspn(*text, "., ");
    size_t run = strspn(*text, FIGURES);
    bool packed = run == 8 || run == 12 || run == 14;
    for (int k = 0; k < 3; k++) {
        if (k == 1)
            date->separator = **text;
        if (k > 0 && !packed)
            *text += strspn(*text, "-/., ");
        date->figures[k] = packed ? (k ? 2 : 4) : strspn(*text, FIGURES);
        date->values[k] =
            date->figures[k] ? take(text, date->figures[k] == 4 ? 4 : 2) : take_name(text, months);
        if (date->figures[k] == 3 || date->figures[k] > 4 ||
            (!date->figures[k] && !date->values[k]))
            return false;
    }
    return true;
}

static double midnight_of(const struct spelling *date, enum date_order order)
{
    /* Where the year, the month and the day stand. */
    static const int places[DATE_ORDERS][3] = {{2, 1, 0}, {2, 0, 1}, {0, 1, 2}};
    if (date->figures[0] == 4)
        order = YEAR_FIRST;
    else if (!date->figures[0])
        order = MONTH_FIRST;
    else if (!date->figures[1])
        order = DAY_FIRST;

    else if (order == MONTH_FIRST && date->separator == '.')
        return NAN;
    const int *place = places[order];
    int year = date->values[place[0]], month = date->values[place[1]], day = date->values[place[2]];
    size_t year_figures = date->figures[place[0]];
    if (year_figures == 2)
        year += year < 69 ? 2000 : 1900;
    struct tm time = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    double seconds = (double)timegm(&time);
    /* timegm turns 30 February into March. */
    bool sound = year_figures >= 2 && year >= 1700 && year < 2500 && date->figures[place[2]] &&
                 time.tm_mon == month - 1 && time.tm_mday == day;
    return sound ? seconds : NAN;
}

struct moment date_read(const char *text, enum date_order order)
{
    const struct moment none = {NAN, NAN, false, false};
    char folded[LONGEST];
    struct spelling date = {0};
    if (!text_fold(text, folded, sizeof folded))
        return none;
    text = text_trim(folded);
    if (!take_spelling(&text, &date))
        return none;
    struct moment moment = {midnight_of(&date, order), NAN, *text != '\0',
                            date.figures[0] % 4 && date.figures[1] && date.figures[2] != 4};
    if (!moment.has_clock)
        return moment;
    text += strspn(text, "Tt_:, ");
    double clock = take_clock(&text, true);
    text += strspn(text, " ");
    moment.seconds += clock;
    moment.zone = zone_offset(text);
    return clock <= DAY && (!*text || !isnan(moment.zone)) ? moment : none;
}

bool date_is_one(const char *text)
{
    for (enum date_order order = 0; order < DATE_ORDERS; order++)
        if (!isnan(date_read(text, order).seconds))
            return true;
    return false;
}

double date_of_serial(double days)
{
    enum { DAYS_TO_1970 = 25569 };
    return days >= 10000 && days < 100000 ? round((days - DAYS_TO_1970) * DAY) : NAN;
}
