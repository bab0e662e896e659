/* Numbers as people write them: with a decimal point or comma, and with thousands set off by the
 * other mark, a space or an apostrophe. */
#ifndef FRESHET_SCHEMA_IMPORT_NUMBERS_H
#define FRESHET_SCHEMA_IMPORT_NUMBERS_H

#include <stdbool.h>

/* NAN unless the whole text is one finite number under that decimal mark. */
double number_read(const char *text, bool decimal_comma);
/* The same where thousands are never set off, so that either mark is the decimal one. */
double number_plain(const char *text);
/* A surveyor's chainage, such as 12+50.5; NAN if it is not one. */
double number_chainage(const char *text, bool decimal_comma);
/* Whether a cell says that it has no value: empty, NaN, n/a, -9999 and their like. */
bool number_is_missing(const char *text);

#endif
