#include "server/log.h"

#include "schema/json_write.h"
#include "schema/timestamp.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { MOST_WAITING = 1 << 20, GATHER_MICROSECONDS = 5000, LONGEST_LINE = 2000 };

/* There is one standard error, so there is one of these. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    pthread_t thread;
    struct buffer waiting;
    bool running;
    size_t dropped;
} queue = {.lock = PTHREAD_MUTEX_INITIALIZER, .filled = PTHREAD_COND_INITIALIZER};

/* Not through stdio, whose lock a write that never ends would hold at exit. */
static void write_all(const char *text, size_t size)
{
    for (ssize_t done; size > 0 && (done = write(STDERR_FILENO, text, size)) > 0; text += done)
        size -= (size_t)done;
}

static void put(const char *text, size_t size)
{
    pthread_mutex_lock(&queue.lock);
    bool queued = queue.running;
    if (queued && queue.waiting.size > MOST_WAITING) {
        queue.dropped++;
    } else if (queued) {
        buffer_add(&queue.waiting, text, size);
        pthread_cond_signal(&queue.filled);
    }
    pthread_mutex_unlock(&queue.lock);
    if (!queued)
        write_all(text, size);
}

static void *drain(void *unused)
{
    for (bool running = true; running; usleep(running ? GATHER_MICROSECONDS : 0)) {
        pthread_mutex_lock(&queue.lock);
        while (queue.running && queue.waiting.size == 0 && !queue.waiting.failed)
            pthread_cond_wait(&queue.filled, &queue.lock);
        struct buffer lines = queue.waiting;
        queue.waiting = (struct buffer){0};
        running = queue.running;
        pthread_mutex_unlock(&queue.lock);
        write_all(lines.data, lines.size);
        buffer_free(&lines);
    }
    return unused;
}

void log_start(void)
{
    pthread_mutex_lock(&queue.lock);
    queue.running = pthread_create(&queue.thread, NULL, drain, NULL) == 0;
    pthread_mutex_unlock(&queue.lock);
}

void log_stop(void)
{
    pthread_mutex_lock(&queue.lock);
    bool running = queue.running;
    queue.running = false;
    pthread_cond_signal(&queue.filled);
    pthread_mutex_unlock(&queue.lock);
    if (running)
        pthread_timedjoin_np(queue.thread, NULL, &(struct timespec){time(NULL) + 2, 0});
}

size_t log_dropped(void)
{
    pthread_mutex_lock(&queue.lock);
    size_t dropped = queue.dropped;
    pthread_mutex_unlock(&queue.lock);
    return dropped;
}

void log_line(const char *format, ...)
{
    char line[LONGEST_LINE] = "freshet: ";
    size_t start = sizeof "freshet: " - 1, room = sizeof line - start - 1;
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(line + start, room, format, arguments);
    va_end(arguments);
    size = start + (size < room ? size : room - 1);
    line[size] = '\n';
    put(line, size + 1);
}

void log_event_begin(struct buffer *line, const char *event)
{
    buffer_reserve(line, 256);
    buffer_text(line, "{\"time\":\"");
    buffer_text(line, timestamp_format_fixed(timestamp_now()).text);
    buffer_text(line, "\",\"event\":");
    write_string(line, event);
}

void log_event_end(struct buffer *line)
{
    buffer_text(line, "}\n");
    if (!line->failed)
        put(line->data, line->size);
    buffer_free(line);
}

void log_job(const char *event, const struct job *job)
{
    struct buffer line = {0};
    log_event_begin(&line, event);
    buffer_printf(&line, ",\"job\":\"%s\",\"name\":", job->id);
    write_string(&line, job->name ? job->name : "");
    if (job->error)
        buffer_printf(&line, ",\"error\":%s", job->error);
    log_event_end(&line);
}
