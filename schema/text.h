/* Turns a file's bytes into UTF-8, however it was saved. */
#ifndef FRESHET_SCHEMA_TEXT_H
#define FRESHET_SCHEMA_TEXT_H

#include "schema/buffer.h"

/* The code pages that can be asked for; the list ends with NULL. */
extern const char *const text_code_pages[];

/* Adds the text to `out` without its byte-order mark, and converts UTF-16 and UTF-32. Anything else
 * is in `code_page` or, if that is NULL, is added as it is. Gives false at bytes that mean nothing
 * in the encoding; what came before them has been added. */
bool text_decode(struct buffer *out, const char *bytes, size_t size, const char *code_page);
/* Takes each byte that is not part of UTF-8 as Windows-1252. Gives the offset of the first; the
 * text's size if there is none. */
size_t text_mend(struct buffer *text);
/* The number of the line that an offset is in. */
size_t text_line_at(const struct buffer *text, size_t offset);
/* For matching numbers and headers: copies as much as fits, with the typographic forms of spaces,
 * figures and signs made plain, and accents taken off. Gives false if it did not all fit. */
bool text_fold(const char *text, char *to, size_t room);
/* Cuts the blanks off both ends, in place. */
char *text_trim(char *text);

#endif
