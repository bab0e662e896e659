/* The program's messages on standard error: sentences for people, and events as lines of JSON. */
#ifndef FRESHET_SERVER_LOG_H
#define FRESHET_SERVER_LOG_H

#include "schema/buffer.h"
#include "server/job.h"

void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Begins `{"time":...,"event":...` in a buffer. The caller adds `,"key":value` and ends it. */
void log_event_begin(struct buffer *line, const char *event);
/* Frees the buffer. */
void log_event_end(struct buffer *line);
void log_job(const char *event, const struct job *job);

/* Between these two a thread does the writing, so that a reader who is slow holds nothing up. Lines
 * that find a megabyte waiting are dropped. */
void log_start(void);
void log_stop(void);
size_t log_dropped(void);

#endif
