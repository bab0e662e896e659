/* How large a scenario may be. The usual limits lie far above real use. */
#ifndef FRESHET_SCHEMA_LIMITS_H
#define FRESHET_SCHEMA_LIMITS_H

#include <stddef.h>

struct limits {
    size_t nesting;
    size_t points; /* lists and objects in all; a surveyed point and a table's row are each one */
    size_t sections, cells;
    size_t values; /* stored as results */
    size_t members;
};

extern const struct limits usual_limits;
/* For a scenario that has been accepted, and for a file that is imported by hand. */
extern const struct limits no_limits;

/* Looks over JSON text before it is parsed, which can take 80 times its size in memory. Gives the
 * offset at which it passes a limit, and says which; or the text's size. */
size_t limits_scan(const struct limits *limits, const char *text, size_t size, char *reason,
                   size_t room);

#endif
