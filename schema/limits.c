#include "schema/limits.h"

#include <stdbool.h>
#include <stdio.h>

const struct limits usual_limits = {32, 2000000, 100000, 2000000, 1000000000, 100000};
const struct limits no_limits = {1000,      1000000000,       1000000000,
                                 100000000, 1000000000000000, 10000000};

size_t limits_scan(const struct limits *limits, const char *text, size_t size, char *reason,
                   size_t room)
{
    /* No list or object of a scenario but a section has more members than this on average. */
    enum { MEMBERS = 4, SPARE = 10000 };
    size_t depth = 0, containers = 0, commas = 0;
    bool quoted = false;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        if (quoted) {
            i += c == '\\';
            quoted = c != '"';
            continue;
        }
        bool opens = c == '[' || c == '{';
        quoted = c == '"';
        depth += opens;
        depth -= depth > 0 && (c == ']' || c == '}');
        containers += opens;
        commas += c == ',';
        if (depth > limits->nesting) {
            snprintf(reason, room, "lists and objects are nested more than %zu deep",
                     limits->nesting);
            return i;
        }
        if (containers > limits->points || commas > MEMBERS * limits->points + SPARE) {
            snprintf(reason, room,
                     "there are more than %zu points, rows and other items; thin the "
                     "surveys or the series",
                     limits->points);
            return i;
        }
    }
    return size;
}
