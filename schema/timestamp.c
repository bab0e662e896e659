#include "schema/timestamp.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* Reads `count` figures and then one of the `followers`, if any are given. */
static bool take(const char **text, int count, const char *followers, int *value)
{
    for (*value = 0; count > 0; count--, ++*text) {
        if (!isdigit((unsigned char)**text))
            return false;
        *value = 10 * *value + (**text - '0');
    }
    return !followers || (**text && strchr(followers, *(*text)++));
}

static bool take_offset(const char *text, int *seconds)
{
    int sign = *text == '-' ? -1 : 1, hours, minutes;
    *seconds = 0;
    if (*text == 'Z' || *text == 'z')
        return text[1] == '\0';
    /* A plus in a query that was not escaped arrives as a space. */
    if (!*text || !strchr("+- ", *text++) || !take(&text, 2, ":", &hours) ||
        !take(&text, 2, NULL, &minutes))
        return false;
    *seconds = sign * (3600 * hours + 60 * minutes);
    return *text == '\0' && hours < 24 && minutes < 60;
}

bool timestamp_parse(const char *text, int64_t *milliseconds)
{
    struct tm time = {0};
    if (!take(&text, 4, "-", &time.tm_year) || !take(&text, 2, "-", &time.tm_mon) ||
        !take(&text, 2, "Tt ", &time.tm_mday) || !take(&text, 2, ":", &time.tm_hour) ||
        !take(&text, 2, ":", &time.tm_min) || !take(&text, 2, NULL, &time.tm_sec))
        return false;
    int fraction = 0, offset;
    if (*text == '.' && isdigit((unsigned char)text[1]))
        for (int place = 100; isdigit((unsigned char)*++text); place /= 10)
            fraction += place * (*text - '0');
    if (!take_offset(text, &offset) || time.tm_sec > 60)
        return false;
    int seconds = time.tm_sec;
    time.tm_sec = 0;
    time.tm_year -= 1900;
    time.tm_mon -= 1;
    struct tm given = time;
    *milliseconds = ((int64_t)timegm(&time) + seconds - offset) * 1000 + fraction;
    /* timegm turns 30 February into March. */
    return time.tm_mon == given.tm_mon && time.tm_mday == given.tm_mday &&
           time.tm_hour == given.tm_hour;
}

static struct timestamp_text format(int64_t milliseconds, bool fixed)
{
    int fraction = (int)((milliseconds % 1000 + 1000) % 1000);
    time_t seconds = (time_t)((milliseconds - fraction) / 1000);
    struct tm time;
    struct timestamp_text result;
    gmtime_r(&seconds, &time);
    size_t length = (size_t)snprintf(result.text, 12, "%04d", time.tm_year + 1900);
    length += strftime(result.text + length, 20, "-%m-%dT%H:%M:%S", &time);
    snprintf(result.text + length, 8, fraction || fixed ? ".%03dZ" : "Z", fraction);
    return result;
}

struct timestamp_text timestamp_format(int64_t milliseconds)
{
    return format(milliseconds, false);
}

struct timestamp_text timestamp_format_fixed(int64_t milliseconds)
{
    return format(milliseconds, true);
}

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int64_t timestamp_now(void)
{
    return (int64_t)(1000 * read_clock(CLOCK_REALTIME));
}

double clock_elapsed(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double clock_computed(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}
