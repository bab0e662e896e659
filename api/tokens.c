#include "api/tokens.h"

#include "schema/text.h"
#include "server/log.h"

#include <string.h>

enum { TOKEN_ROOM = 256, ADVISED_LENGTH = 20 };
#define BLANKS " \t\r"

/* Padded with zeros, so that all are compared at one length. */
struct token {
    unsigned char text[TOKEN_ROOM];
    enum right right;
};

static bool add_line(struct tokens *tokens, const char *path, size_t number, char *line)
{
    char *rest, *kind = strtok_r(line, BLANKS, &rest);
    if (!kind || *kind == '#')
        return true;
    const char *text = strtok_r(NULL, BLANKS, &rest), *more = strtok_r(NULL, BLANKS, &rest);
    struct token token = {.right = strcmp(kind, "write") == 0  ? RIGHT_WRITE
                                   : strcmp(kind, "read") == 0 ? RIGHT_READ
                                                               : RIGHT_NONE};
    if (token.right == RIGHT_NONE || !text || strlen(text) >= TOKEN_ROOM ||
        (more && *more != '#')) {
        log_line("%s, line %zu: write \"read TOKEN\" or \"write TOKEN\", with a token of up to %d "
                 "characters and no blank",
                 path, number, TOKEN_ROOM - 1);
        return false;
    }
    if (strlen(text) < ADVISED_LENGTH)
        log_line("warning: %s, line %zu: a token this short can be guessed", path, number);
    memcpy(token.text, text, strlen(text));
    buffer_add(&tokens->all, &token, sizeof token);
    return true;
}

bool tokens_read(struct tokens *tokens, const char *path, const struct buffer *file)
{
    struct buffer text = {0};
    text_decode(&text, file->data, file->size, NULL);
    buffer_string(&text);
    char *rest = text.data, *line;
    bool sound = true;
    for (size_t number = 1; sound && (line = strsep(&rest, "\n")); number++)
        sound = add_line(tokens, path, number, line);
    if (sound && tokens->all.size == 0)
        log_line("%s holds no token", path);
    buffer_free(&text);
    return sound && tokens->all.size > 0;
}

void tokens_free(struct tokens *tokens)
{
    buffer_free(&tokens->all);
}

enum right tokens_right(const struct tokens *tokens, const char *token)
{
    unsigned char given[TOKEN_ROOM] = {0};
    memcpy(given, token, strnlen(token, TOKEN_ROOM));
    const struct token *all = (const struct token *)tokens->all.data;
    unsigned rights = 0;
    for (size_t k = 0; k < tokens->all.size / sizeof *all; k++) {
        volatile unsigned difference = 0;
        for (size_t i = 0; i < TOKEN_ROOM; i++)
            difference |= all[k].text[i] ^ given[i];
        rights |= (unsigned)(difference == 0) << all[k].right;
    }
    return rights >> RIGHT_WRITE ? RIGHT_WRITE : rights ? RIGHT_READ : RIGHT_NONE;
}
