#include "schema/suggest.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 40 };

int word_index(const char *word, const char *const *known)
{
    for (int i = 0; known[i]; i++)
        if (strcmp(word, known[i]) == 0)
            return i;
    return -1;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The edits that turn one word into the other, ignoring case; a swap counts as one. */
static size_t distance(const char *a, const char *b)
{
    size_t rows = least(strlen(a), LONGEST), columns = least(strlen(b), LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            cost[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            size_t change = tolower((unsigned char)a[i - 1]) != b[j - 1];
            cost[i][j] =
                least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

void suggest_word(struct buffer *out, const char *word, const char *const *known)
{
    const char *nearest = NULL;
    size_t best = 2 + strlen(word) / 3;
    for (size_t i = 0; known[i]; i++) {
        size_t edits = distance(word, known[i]);
        bool part = least(strlen(word), strlen(known[i])) > 2 &&
                    (strstr(word, known[i]) || strstr(known[i], word));
        edits = part ? least(edits, 2) : edits;
        if (edits < best && edits < strlen(known[i]) + !strcasecmp(word, known[i])) {
            best = edits;
            nearest = known[i];
        }
    }
    if (nearest)
        buffer_printf(out, "Did you mean \"%s\"? ", nearest);
    for (size_t i = 0; known[i]; i++)
        buffer_printf(out, "%s%s%s", i ? ", " : "Use one of: ", known[i], known[i + 1] ? "" : ".");
}
