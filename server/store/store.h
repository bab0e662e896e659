/* The data folder: one SQLite file that holds the queue, the jobs and their results. Any thread may
 * call any function. Writes take turns and are on disk when they return; reads never wait for them.
 * A job that a function fills in is replaced, and is for the caller to free. */
#ifndef FRESHET_SERVER_STORE_STORE_H
#define FRESHET_SERVER_STORE_STORE_H

#include "schema/results/chunk.h"
#include "server/job.h"
#include "server/store/batch.h"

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

/* Upkeep (upkeep.c) */

/* When jobs that have ended are deleted. 0 is never. */
struct retention {
    double seconds, bytes;
};

struct store_figures {
    int64_t jobs[JOB_STATUSES];
    int64_t bytes;
};

/* Whether the file can be opened, read and written. */
enum store_status store_check(struct store *store);
enum store_status store_figures(struct store *store, struct store_figures *figures);
/* Deletes some jobs that are due, and gives some free room back to the disk. Gives whether there is
 * more to do. For one thread only. */
bool store_tidy(struct store *store, struct retention retention);

/* Jobs, as clients see them (jobs.c) */

struct submission {
    const char *text; /* the scenario */
    size_t size;
    const char *name, *labels; /* `labels` is JSON */
    const struct buffer *layout;
    const char *idempotency_key; /* may be NULL */
    int64_t now;
    int64_t longest_queue;
    int64_t runs, members;
    bool is_short;
};

struct job_filter {
    const char *status, *label; /* NULL for any */
    int64_t before;             /* a job's number */
    int64_t limit;
};

/* With a key that has been used for the same scenario, gives the earlier job and sets `again`. */
enum store_status store_submit(struct store *store, const struct submission *submission,
                               struct job *job, bool *again);
enum store_status store_find(struct store *store, const char *id, struct job *job);
/* Newest first. `jobs` has room for the filter's limit, and is zeroed. */
enum store_status store_list(struct store *store, const struct job_filter *filter, struct job *jobs,
                             size_t *count);
enum store_status store_scenario(struct store *store, int64_t number, struct buffer *text);
/* Leaves a job that has ended as it is, and then clears `changed`. */
enum store_status store_cancel(struct store *store, const char *id, struct job_progress reached,
                               struct job *job, bool *changed);
enum store_status store_delete(struct store *store, const char *id, struct job *job);

/* Runs and their results (runs.c) */

/* Which queued jobs may be claimed; 0 for any. */
enum { CLAIM_SHORT = 1, CLAIM_SINGLE_RUN = 2, CLAIM_CHOICES = 4 };

/* Marks the oldest such job as running. */
enum store_status store_claim(struct store *store, unsigned choice, struct job *job);
/* Sets those of a job's runs that have their rows. */
enum store_status store_runs_done(struct store *store, const struct job *job, bool *done);
/* Writes the batch with the job's status, progress and error. STORE_NOT_FOUND means that the job
 * is no longer running: it has been cancelled or deleted. */
enum store_status store_report(struct store *store, const struct job *job,
                               const struct buffer *batch);
/* Puts all running jobs back into the queue, without the results of runs that were not over. No
 * worker may be active. Unless `most_crashes` is 0 they were left by a crash, and one that has met
 * so many fails. */
enum store_status store_requeue(struct store *store, int64_t most_crashes);
enum chunk_found store_chunk(struct store *store, int64_t number, struct chunk_key key,
                             struct buffer *into);

#endif
