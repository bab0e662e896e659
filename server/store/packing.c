#include "server/store/packing.h"

#include <string.h>
#include <zstd.h>

enum { WIDTH = sizeof(double) };

/* Reads `from` as so many rows and columns, and writes it column by column. */
static void transpose(char *to, const char *from, size_t rows, size_t columns, size_t size)
{
    for (size_t column = 0; column < columns; column++)
        for (size_t row = 0; row < rows; row++)
            to[column * rows + row] = from[row * columns + column];
    memcpy(to + rows * columns, from + rows * columns, size - rows * columns);
}

bool packer_compress(struct packer *packer, const void *data, size_t size, struct buffer *out)
{
    if (!packer->compressor) {
        packer->compressor = ZSTD_createCCtx();
        if (!packer->compressor)
            return false;
        ZSTD_CCtx_setParameter(packer->compressor, ZSTD_c_compressionLevel, 1);
        ZSTD_CCtx_setParameter(packer->compressor, ZSTD_c_checksumFlag, 1);
    }
    size_t bound = ZSTD_compressBound(size);
    char *planes = buffer_reserve(&packer->planes, size), *room = buffer_reserve(out, bound);
    if (!planes || !room)
        return false;
    transpose(planes, data, size / WIDTH, WIDTH, size);
    size_t packed = ZSTD_compress2(packer->compressor, room, bound, planes, size);
    out->size += ZSTD_isError(packed) ? 0 : packed;
    return !ZSTD_isError(packed);
}

bool packer_expand(struct packer *packer, const void *data, size_t size, struct buffer *out)
{
    unsigned long long full = ZSTD_getFrameContentSize(data, size);
    if (!packer->expander)
        packer->expander = ZSTD_createDCtx();
    if (!packer->expander || full > 1U << 31)
        return false;
    out->size = 0;
    char *planes = buffer_reserve(&packer->planes, full), *room = buffer_reserve(out, full);
    if (!planes || !room || ZSTD_decompressDCtx(packer->expander, planes, full, data, size) != full)
        return false;
    transpose(room, planes, WIDTH, full / WIDTH, full);
    out->size = full;
    return true;
}

void packer_free(struct packer *packer)
{
    ZSTD_freeCCtx(packer->compressor);
    ZSTD_freeDCtx(packer->expander);
    buffer_free(&packer->planes);
    *packer = (struct packer){0};
}
