/* Hands the runs of jobs to whoever computes, here or elsewhere, and stores what they report. A run
 * is in one hand at a time, and counts once its last report is on disk. Any thread may call any
 * function. */
#ifndef FRESHET_SERVER_WORK_DISPATCH_H
#define FRESHET_SERVER_WORK_DISPATCH_H

#include "server/store/store.h"
#include "server/work/execute.h"

struct dispatch;

struct dispatch_options {
    double cpu_seconds; /* for each run */
    size_t most_crashes;
    size_t most_cells; /* of a member */
};

struct dispatch_figures {
    size_t open_jobs;
    uint64_t ended[JOB_STATUSES], members;
    double cpu_seconds;
};

/* A run in hand. What it points to lasts until it is released. */
struct task {
    struct open_job *open;
    const struct job *job;     /* as it was claimed */
    const struct buffer *text; /* of the scenario */
    const struct study *study; /* NULL for a job of one run, which is left for the worker to read */
    size_t run;
    double share, cpu_seconds; /* as last reported */
    bool over;
};

/* First puts back the jobs that a crash has left running. `changed` is called on any thread when a
 * job has begun or ended. NULL if threads or memory run out. */
struct dispatch *dispatch_start(struct store *store, const struct dispatch_options *options,
                                void (*changed)(void *context, int64_t number), void *context);
/* From now on nothing is handed out, and reports of progress give false. */
void dispatch_halt(struct dispatch *dispatch);
/* Puts the open jobs back into the queue. Frees all if `idle`, which is when no task is in hand. */
void dispatch_stop(struct dispatch *dispatch, bool idle);

/* Tells that a job has been queued. */
void dispatch_wake(struct dispatch *dispatch);
/* Waits up to `seconds` for a run. */
bool dispatch_take(struct dispatch *dispatch, bool only_short, double seconds, struct task *task);
/* Gives whether the run is still wanted. */
bool dispatch_report(struct dispatch *dispatch, struct task *task, const struct report *report);
/* A run that has not had its last report will be handed out again. */
void dispatch_release(struct dispatch *dispatch, struct task *task);

/* For a job that has been cancelled or deleted. */
void dispatch_abandon(struct dispatch *dispatch, const char *id);
/* The progress of an open job, which is newer than the store's; zero for any other. */
struct job_progress dispatch_progress(struct dispatch *dispatch, const char *id);
struct dispatch_figures dispatch_figures(struct dispatch *dispatch);

#endif
