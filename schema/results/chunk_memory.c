#include "schema/results/chunk_memory.h"

static size_t length_of(const struct buffer *array)
{
    return array->size / sizeof(struct buffer);
}

/* An element of an array of buffers, which grows to have it. NULL when memory runs out. */
static struct buffer *element(struct buffer *array, size_t index)
{
    while (array && !array->failed && length_of(array) <= index)
        buffer_add(array, &(struct buffer){0}, sizeof(struct buffer));
    return array && !array->failed ? (struct buffer *)array->data + index : NULL;
}

static struct buffer *chunk_at(struct chunk_memory *memory, struct chunk_key key)
{
    return element(element(element(&memory->kinds, key.kind), key.series), key.index);
}

bool chunk_memory_put(void *memory, struct chunk_key key, const void *data, size_t size)
{
    struct buffer *chunk = chunk_at(memory, key);
    if (!chunk)
        return false;
    chunk->size = 0;
    buffer_add(chunk, data, size);
    return !chunk->failed;
}

enum chunk_found chunk_memory_get(void *memory, struct chunk_key key, struct buffer *into)
{
    const struct buffer *chunk = chunk_at(memory, key);
    if (!chunk || !chunk->data)
        return chunk ? CHUNK_ABSENT : CHUNK_UNREADABLE;
    into->size = 0;
    buffer_add(into, chunk->data, chunk->size);
    return into->failed ? CHUNK_UNREADABLE : CHUNK_FOUND;
}

/* NOLINTNEXTLINE(misc-no-recursion): three deep */
static void free_nested(struct buffer *array, int depth)
{
    for (size_t i = 0; depth > 0 && i < length_of(array); i++)
        free_nested((struct buffer *)array->data + i, depth - 1);
    buffer_free(array);
}

void chunk_memory_free(struct chunk_memory *memory)
{
    free_nested(&memory->kinds, 3);
}
