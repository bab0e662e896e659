/* The threads that take jobs from the queue. They are the daemon's own, because libuv's pool is
 * shared with requests and cannot stop work that has begun. */
#ifndef FRESHET_SERVER_WORKERS_H
#define FRESHET_SERVER_WORKERS_H

#include "server/store.h"

struct workers;

/* `changed` is called on a worker's thread when a job has begun or ended. NULL if threads or
 * memory run out. */
struct workers *workers_start(struct store *store, size_t count,
                              void (*changed)(void *context, int64_t number), void *context);
/* Abandons the jobs in hand, and waits for the threads. */
void workers_stop(struct workers *workers);

/* Any thread may call these. */
void workers_wake(struct workers *workers);
void workers_abandon(struct workers *workers, const char *id);
/* The progress of a job that is in hand, which is newer than the store's; zero for any other. */
struct job_progress workers_progress(struct workers *workers, const char *id);

#endif
