/* Compresses chunks for the store: one Zstandard frame with a checksum, of the bytes regrouped so
 * that byte 0 of every double comes first, then byte 1, and so on; what is left over comes last.
 * Neighbouring values share their high bytes, which then compress well. */
#ifndef FRESHET_SERVER_STORE_PACKING_H
#define FRESHET_SERVER_STORE_PACKING_H

#include "schema/buffer.h"

/* Keeps its working memory between chunks. A zeroed one is ready, for one thread at a time. */
struct packer {
    struct ZSTD_CCtx_s *compressor;
    struct ZSTD_DCtx_s *expander;
    struct buffer planes;
};

/* Adds the packed form to `out`. */
bool packer_compress(struct packer *packer, const void *data, size_t size, struct buffer *out);
/* Replaces the contents of `out`. False if the data are damaged. */
bool packer_expand(struct packer *packer, const void *data, size_t size, struct buffer *out);
void packer_free(struct packer *packer);

#endif
