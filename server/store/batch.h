/* Chunks that wait to be stored together, one after another in a buffer. Packed, that is also what
 * a remote worker sends. */
#ifndef FRESHET_SERVER_STORE_BATCH_H
#define FRESHET_SERVER_STORE_BATCH_H

#include "schema/results/chunk.h"
#include "server/store/packing.h"

struct batch_chunk {
    struct chunk_key key;
    const char *data;
    size_t size;
};

/* Fits a chunk_sink whose context is the buffer. */
bool batch_add(void *batch, struct chunk_key key, const void *data, size_t size);
/* Takes the chunk at `*offset`, and moves past it. False if no whole one is there. */
bool batch_next(const struct buffer *batch, size_t *offset, struct batch_chunk *chunk);
/* Replaces the contents of `packed` with the same chunks, each compressed. */
bool batch_pack(const struct buffer *batch, struct packer *packer, struct buffer *packed);

#endif
