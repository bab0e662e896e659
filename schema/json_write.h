/* Writes JSON. Results hold millions of numbers, which printf and jansson write too slowly. */
#ifndef FRESHET_SCHEMA_JSON_WRITE_H
#define FRESHET_SCHEMA_JSON_WRITE_H

#include "schema/buffer.h"

#include <jansson.h>

/* Significant digits. With EXACT_DIGITS a number reads back as the same double. */
enum { DEFAULT_DIGITS = 12, EXACT_DIGITS = 17 };

/* What is not finite is written as null. */
void write_number(struct buffer *out, double value, int digits);
/* Every `stride`-th value, with commas between and no brackets. */
void write_numbers(struct buffer *out, const double *values, size_t count, size_t stride,
                   int digits);
void write_string(struct buffer *out, const char *text);
void write_json(struct buffer *out, json_t *value, int digits);
/* For people: indented, with short lists and flat objects on one line. */
void write_json_indented(struct buffer *out, json_t *value);

/* A number, or null if it is not finite. */
json_t *number_or_null(double value);
/* A string of any bytes: what is not UTF-8, such as a character cut in two, becomes "?". */
json_t *lenient_string(const char *text);

#endif
