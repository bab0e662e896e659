/* What the two halves of the dispatch share: handing out (dispatch.c) and taking in
 * (dispatch_reports.c). */
#ifndef FRESHET_SERVER_WORK_DISPATCH_PRIVATE_H
#define FRESHET_SERVER_WORK_DISPATCH_PRIVATE_H

#include "server/work/dispatch.h"

#include <uv.h>

/* A job that is running. Its runs are followed by one more, the conclusion, if there are several.
 */
struct open_job {
    struct job job;
    struct buffer text;
    struct study study; /* only if there are several runs */
    bool is_short;
    /* Under the lock: */
    struct open_job *next;
    bool *taken;       /* for each run: it is done, or in hand */
    size_t first_free; /* or the number of runs */
    size_t left, in_hand;
    double work; /* that has been done, as plan_work counts it */
    struct job_progress progress;
    bool over; /* it has ended, or has been withdrawn */
};

struct dispatch {
    struct store *store;
    struct dispatch_options options;
    void (*changed)(void *context, int64_t number);
    void *context;
    uv_thread_t concluder;
    uv_mutex_t lock;       /* over the rest */
    uv_cond_t woken[2];    /* for those who take any run, and only short ones */
    uv_cond_t ripe;        /* a study can be concluded */
    struct open_job *jobs; /* the next to be served comes first */
    size_t studies;        /* among them */
    bool served_open;      /* the last run handed out was of a job that was already open */
    /* The queue need not be asked while it has had no submission since it last had no such job. */
    uint64_t submissions, empty_at[CLAIM_CHOICES];
    bool halted;
    bool recovered; /* from any crash; on a full disk that has to wait */
    struct dispatch_figures figures;
};

static inline bool is_study(const struct open_job *open)
{
    return open->job.runs > 1;
}

/* Ends a job as failed, and takes the reference. */
void dispatch_fail(struct dispatch *dispatch, struct open_job *open, json_t *error);
/* The thread that draws the conclusions. */
void dispatch_conclude(void *dispatch);

#endif
