/* Helps with a word that is not one of those allowed. Lists end with NULL. */
#ifndef FRESHET_SCHEMA_SUGGEST_H
#define FRESHET_SCHEMA_SUGGEST_H

#include "schema/buffer.h"

/* The word's place in the list, or -1. */
int word_index(const char *word, const char *const *known);
/* Writes `Did you mean "x"? ` if one is near, and then `Use one of: ...`. */
void suggest_word(struct buffer *out, const char *word, const char *const *known);

#endif
