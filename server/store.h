/* The data folder: one SQLite file that holds the queue, the jobs and their results. Any thread may
 * call any function. Writes take turns and are on disk when they return; reads never wait for them.
 * A job that a function fills in is replaced, and is for the caller to free. */
#ifndef FRESHET_SERVER_STORE_H
#define FRESHET_SERVER_STORE_H

#include "schema/chunk.h"
#include "server/job.h"
#include "server/packing.h"

struct store;

enum store_status {
    STORE_OK,
    STORE_NOT_FOUND,
    STORE_QUEUE_FULL,
    STORE_KEY_REUSED, /* for another scenario */
    STORE_DISK_FULL,
    STORE_FAILED, /* the cause has been logged */
};

/* Creates or migrates the folder, and locks it. Logs why and gives NULL if it cannot. */
struct store *store_open(const char *folder);
void store_close(struct store *store);
enum store_status store_check(struct store *store);

/* Jobs, as clients see them (store_jobs.c) */

struct submission {
    const char *text; /* the scenario */
    size_t size;
    const char *name, *labels; /* `labels` is JSON */
    const struct buffer *layout;
    const char *idempotency_key; /* may be NULL */
    int64_t now;
    int64_t longest_queue;
};

struct job_filter {
    const char *status, *label; /* NULL for any */
    int64_t before;             /* a job's number */
    int64_t limit;
};

/* With a key that has been used for the same scenario, gives the earlier job. */
enum store_status store_submit(struct store *store, const struct submission *submission,
                               struct job *job);
enum store_status store_find(struct store *store, const char *id, struct job *job);
/* Newest first. `jobs` has room for the filter's limit, and is zeroed. */
enum store_status store_list(struct store *store, const struct job_filter *filter, struct job *jobs,
                             size_t *count);
enum store_status store_scenario(struct store *store, int64_t number, struct buffer *text);
/* Leaves a job that has ended as it is. */
enum store_status store_cancel(struct store *store, const char *id, struct job_progress reached,
                               struct job *job);
enum store_status store_delete(struct store *store, const char *id, struct job *job);

/* Runs and their results (store_runs.c) */

/* Chunks that wait to be written together. A zeroed batch is empty. */
struct batch {
    struct buffer entries, data;
    struct packer packer;
};

bool batch_add(struct batch *batch, struct chunk_key key, const void *data, size_t size);
void batch_clear(struct batch *batch);
void batch_free(struct batch *batch);

/* Marks the oldest queued job as running. */
enum store_status store_claim(struct store *store, struct job *job);
/* Writes the batch with the job's status, progress and error. STORE_NOT_FOUND means that the job
 * is no longer running: it has been cancelled or deleted. */
enum store_status store_report(struct store *store, const struct job *job,
                               const struct batch *batch);
/* Puts all running jobs back into the queue, without their results. No worker may be active. */
enum store_status store_requeue(struct store *store);
enum chunk_found store_chunk(struct store *store, int64_t number, struct chunk_key key,
                             struct buffer *into);

#endif
