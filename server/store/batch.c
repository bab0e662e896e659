#include "server/store/batch.h"

#include <stdint.h>
#include <string.h>

struct heading {
    uint64_t kind, series, index, size;
};

bool batch_add(void *batch, struct chunk_key key, const void *data, size_t size)
{
    struct buffer *bytes = batch;
    buffer_add(bytes, &(struct heading){key.kind, key.series, key.index, size},
               sizeof(struct heading));
    buffer_add(bytes, data, size);
    return !bytes->failed;
}

bool batch_next(const struct buffer *batch, size_t *offset, struct batch_chunk *chunk)
{
    struct heading heading;
    if (batch->size - *offset < sizeof heading)
        return false;
    memcpy(&heading, batch->data + *offset, sizeof heading);
    size_t start = *offset + sizeof heading;
    if (heading.size > batch->size - start)
        return false;
    *chunk = (struct batch_chunk){{(enum chunk_kind)heading.kind, heading.series, heading.index},
                                  batch->data + start,
                                  heading.size};
    *offset = start + heading.size;
    return true;
}

bool batch_pack(const struct buffer *batch, struct packer *packer, struct buffer *packed)
{
    struct batch_chunk chunk;
    packed->size = 0;
    for (size_t offset = 0; batch_next(batch, &offset, &chunk);) {
        size_t start = packed->size;
        if (!batch_add(packed, chunk.key, NULL, 0) ||
            !packer_compress(packer, chunk.data, chunk.size, packed))
            return false;
        uint64_t size = packed->size - start - sizeof(struct heading);
        memcpy(packed->data + start + offsetof(struct heading, size), &size, sizeof size);
    }
    return !batch->failed;
}
