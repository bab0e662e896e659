#include "schema/embedded.h"

#include <string.h>

const struct embedded_file *embedded_next(const char *prefix, const struct embedded_file *previous)
{
    for (const struct embedded_file *file = previous ? previous + 1 : embedded_files; file->path;
         file++)
        if (strncmp(file->path, prefix, strlen(prefix)) == 0)
            return file;
    return NULL;
}
