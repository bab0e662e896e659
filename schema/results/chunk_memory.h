/* Chunks kept in memory, for a run whose results are printed and not stored. A zeroed one is
 * empty. `put` and `get` fit a chunk_sink and a chunk_source whose context begins with one. */
#ifndef FRESHET_SCHEMA_RESULTS_CHUNK_MEMORY_H
#define FRESHET_SCHEMA_RESULTS_CHUNK_MEMORY_H

#include "schema/results/chunk.h"

struct chunk_memory {
    struct buffer kinds; /* an array of arrays by series, of arrays by index, of chunks */
};

bool chunk_memory_put(void *memory, struct chunk_key key, const void *data, size_t size);
enum chunk_found chunk_memory_get(void *memory, struct chunk_key key, struct buffer *into);
void chunk_memory_free(struct chunk_memory *memory);

#endif
