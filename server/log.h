/* The program's messages, one line each on standard error. */
#ifndef FRESHET_SERVER_LOG_H
#define FRESHET_SERVER_LOG_H

void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
