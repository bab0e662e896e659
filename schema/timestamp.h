/* RFC 3339 times, held as milliseconds since 1970, and the clocks. */
#ifndef FRESHET_SCHEMA_TIMESTAMP_H
#define FRESHET_SCHEMA_TIMESTAMP_H

#include <stdbool.h>
#include <stdint.h>

struct timestamp_text {
    char text[40];
};

bool timestamp_parse(const char *text, int64_t *milliseconds);
/* In UTC, with milliseconds only if there are any. */
struct timestamp_text timestamp_format(int64_t milliseconds);
/* Always with milliseconds, so that the texts sort as the times do. */
struct timestamp_text timestamp_format_fixed(int64_t milliseconds);
int64_t timestamp_now(void);

/* Seconds from an arbitrary start: of real time, and of this thread's computing. */
double clock_elapsed(void);
double clock_computed(void);

#endif
