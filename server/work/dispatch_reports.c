/* Stores what runs report, and ends their jobs. */
#include "server/work/dispatch_private.h"

#include "schema/json_write.h"
#include "server/log.h"
#include "solver/base/numeric.h"

/* The share of a study's progress that is kept for its conclusion. */
#define CONCLUSION 0.01

static bool is_wanted(struct dispatch *all, const struct open_job *open)
{
    uv_mutex_lock(&all->lock);
    bool wanted = !open->over && !all->halted;
    uv_mutex_unlock(&all->lock);
    return wanted;
}

/* Writes a batch with the job's progress, and with its end unless it is still JOB_RUNNING. */
static enum store_status write_job(struct dispatch *all, struct open_job *open,
                                   enum job_status status, json_t *error,
                                   const struct buffer *batch)
{
    struct buffer text = {0};
    struct job job = open->job;
    if (status == JOB_FAILED)
        write_json(&text, error, DEFAULT_DIGITS);
    buffer_string(&text);
    job.error = status == JOB_FAILED ? text.data : NULL;
    job.status = status;
    job.progress = dispatch_progress(all, job.id);
    job.progress.share = status == JOB_SUCCEEDED ? 1 : job.progress.share;
    enum store_status stored = store_report(all->store, &job, batch);
    bool ended = stored == STORE_OK && status != JOB_RUNNING;
    uv_mutex_lock(&all->lock);
    open->over |= ended || stored == STORE_NOT_FOUND;
    all->figures.ended[status] += ended;
    uv_mutex_unlock(&all->lock);
    if (ended) {
        log_job(job_status_names[status], &job);
        all->changed(all->context, job.number);
    }
    buffer_free(&text);
    return stored;
}

/* That must be stored in the end, even on a disk that is full for now. */
void dispatch_fail(struct dispatch *dispatch, struct open_job *open, json_t *error)
{
    while (write_job(dispatch, open, JOB_FAILED, error, &(struct buffer){0}) >= STORE_DISK_FULL &&
           is_wanted(dispatch, open))
        uv_sleep(500);
    json_decref(error);
}

static void note_progress(struct open_job *open, struct task *task, const struct report *report)
{
    const struct plan *plan = &open->study.scenario.plan;
    double share = report->last && task->run > 0 ? 1 : report->progress.share;
    task->cpu_seconds = report->cpu_seconds;
    if (task->run < (size_t)open->job.runs)
        open->work += (share - task->share) * plan_work_of(plan, task->run);
    task->share = share;
    open->progress.share =
        greater(open->progress.share,
                is_study(open) ? (1 - CONCLUSION) * open->work / plan_work(plan) : share);
    if (task->run == 0)
        open->progress.simulated_time =
            greater(open->progress.simulated_time, report->progress.simulated_time);
}

/* The job ends with its only run, with its conclusion, or when its first run fails. */
static enum store_status write_report(struct dispatch *all, const struct task *task,
                                      const struct report *report)
{
    struct open_job *open = task->open;
    bool decides =
        !is_study(open) || task->run == (size_t)open->job.runs || (task->run == 0 && report->error);
    if (report->last && decides)
        return write_job(all, open, report->error ? JOB_FAILED : JOB_SUCCEEDED, report->error,
                         report->batch);
    if (!report->error)
        return write_job(all, open, JOB_RUNNING, NULL, report->batch);
    struct buffer row = {0}, packed = {0};
    struct packer packer = {0};
    bool made = study_put_failure(&open->study, task->run, report->error,
                                  &(struct chunk_sink){&row, .put = batch_add}) &&
                batch_pack(&row, &packer, &packed);
    enum store_status stored =
        made ? write_job(all, open, JOB_RUNNING, NULL, &packed) : STORE_FAILED;
    buffer_free(&row);
    buffer_free(&packed);
    packer_free(&packer);
    return stored;
}

bool dispatch_report(struct dispatch *dispatch, struct task *task, const struct report *report)
{
    struct open_job *open = task->open;
    uv_mutex_lock(&dispatch->lock);
    note_progress(open, task, report);
    bool wanted = !open->over && (!dispatch->halted || report->last);
    uv_mutex_unlock(&dispatch->lock);
    if (!wanted || !report->batch)
        return wanted;
    enum store_status stored = write_report(dispatch, task, report);
    if (stored == STORE_DISK_FULL)
        dispatch_fail(
            dispatch, open,
            job_error("disk_full",
                      "The disk filled up while results were being stored. Make room, for "
                      "instance by deleting jobs, and submit the scenario again."));
    else if (stored == STORE_FAILED)
        dispatch_fail(dispatch, open,
                      job_error("store_failed",
                                "The results could not be stored. The daemon's log says why."));
    if (stored == STORE_OK && report->last && task->run < (size_t)open->job.runs) {
        uv_mutex_lock(&dispatch->lock);
        task->over = true;
        open->left--;
        dispatch->figures.members += task->run >= plan_first_member(&open->study.scenario.plan);
        uv_mutex_unlock(&dispatch->lock);
    }
    return stored == STORE_OK;
}

struct concluding {
    struct dispatch *all;
    struct task task;
};

static bool report_conclusion(void *context, const struct report *report)
{
    struct concluding *concluding = context;
    return dispatch_report(concluding->all, &concluding->task, report);
}

static enum chunk_found get_chunk(void *context, struct chunk_key key, struct buffer *into)
{
    const struct concluding *concluding = context;
    return store_chunk(concluding->all->store, concluding->task.job->number, key, into);
}

void dispatch_conclude(void *dispatch)
{
    struct dispatch *all = dispatch;
    uv_mutex_lock(&all->lock);
    while (!all->halted) {
        struct open_job *open = all->jobs;
        while (open && (open->over || open->left > 0))
            open = open->next;
        if (!open) {
            uv_cond_wait(&all->ripe, &all->lock);
            continue;
        }
        open->in_hand++;
        uv_mutex_unlock(&all->lock);
        struct concluding concluding = {all, {open, &open->job, .run = (size_t)open->job.runs}};
        execute_conclusion(&open->study, (struct chunk_source){&concluding, get_chunk},
                           report_conclusion, &concluding);
        dispatch_release(all, &concluding.task);
        uv_mutex_lock(&all->lock);
    }
    uv_mutex_unlock(&all->lock);
}
