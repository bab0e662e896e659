/* Bearer tokens. No message ever holds one. */
#ifndef FRESHET_API_TOKENS_H
#define FRESHET_API_TOKENS_H

#include "schema/buffer.h"

enum right { RIGHT_NONE, RIGHT_READ, RIGHT_WRITE };

/* A zeroed list is empty. */
struct tokens {
    struct buffer all;
};

/* From lines of "read TOKEN" or "write TOKEN". Logs why and gives false if they are not that. */
bool tokens_read(struct tokens *tokens, const char *path, const struct buffer *file);
void tokens_free(struct tokens *tokens);
/* What a token allows. The time that it takes tells nothing of the true ones. */
enum right tokens_right(const struct tokens *tokens, const char *token);

#endif
