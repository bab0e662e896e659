/* Files that are built into the program by build-aux/embed, so that it needs none beside it. */
#ifndef FRESHET_SCHEMA_EMBEDDED_H
#define FRESHET_SCHEMA_EMBEDDED_H

#include <stddef.h>

struct embedded_file {
    const char *path; /* from the root of the source tree, as if it stood there */
    const char *text; /* followed by a NUL */
    size_t size;
};

/* In the order of Makefile.am's list, and then one whose path is NULL. */
extern const struct embedded_file embedded_files[];

/* The first file after `previous` (NULL to begin) whose path starts so; NULL if there is none. */
const struct embedded_file *embedded_next(const char *prefix, const struct embedded_file *previous);

#endif
