/* Growing text. When memory runs out it stops growing and says so in `failed`, so that a writer
 * checks once, at its end. A zeroed buffer is empty. */
#ifndef FRESHET_SCHEMA_BUFFER_H
#define FRESHET_SCHEMA_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

struct buffer {
    char *data;
    size_t size, capacity;
    bool failed;
};

/* Room for `size` more bytes at data + size, or NULL. The caller then adds to `size`. */
char *buffer_reserve(struct buffer *buffer, size_t size);
void buffer_add(struct buffer *buffer, const void *data, size_t size);
void buffer_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* The contents as a C string, which lasts until the buffer next changes. */
const char *buffer_string(struct buffer *buffer);
void buffer_free(struct buffer *buffer);

#endif
