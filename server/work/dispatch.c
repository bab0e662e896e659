#include "server/work/dispatch_private.h"

#include "schema/timestamp.h"
#include "server/log.h"

#include <stdlib.h>
#include <string.h>

/* Each holds its scenario in memory. Further ones wait in the queue. */
enum { MOST_STUDIES = 8 };

static void free_job(struct open_job *open)
{
    job_free(&open->job);
    buffer_free(&open->text);
    study_close(&open->study);
    free(open->taken);
    free(open);
}

/* The lock must be held for all functions down to `look`, which let it go only to use the store. */

static bool recover(struct dispatch *all)
{
    if (!all->recovered)
        all->recovered = store_requeue(all->store, (int64_t)all->options.most_crashes) == STORE_OK;
    return all->recovered;
}

static void wake_all(struct dispatch *all)
{
    for (int k = 0; k < 2; k++)
        uv_cond_broadcast(&all->woken[k]);
    uv_cond_signal(&all->ripe);
}

static void unlink_job(struct dispatch *all, struct open_job *open)
{
    struct open_job **link = &all->jobs;
    while (*link != open)
        link = &(*link)->next;
    *link = open->next;
    open->next = NULL;
}

static void close_if_over(struct dispatch *all, struct open_job *open)
{
    if (!open->over || open->in_hand > 0)
        return;
    unlink_job(all, open);
    all->figures.open_jobs--;
    if (is_study(open) && all->studies-- >= MOST_STUDIES)
        wake_all(all);
    uv_mutex_unlock(&all->lock);
    free_job(open);
    uv_mutex_lock(&all->lock);
}

static bool has_free_run(struct open_job *open)
{
    while (open->first_free < (size_t)open->job.runs && open->taken[open->first_free])
        open->first_free++;
    return !open->over && open->first_free < (size_t)open->job.runs;
}

/* The job then goes to the back. */
static void hand_out(struct dispatch *all, struct open_job *open, struct task *task)
{
    *task = (struct task){open, &open->job, &open->text, is_study(open) ? &open->study : NULL,
                          .run = open->first_free};
    open->taken[task->run] = true;
    open->in_hand++;
    unlink_job(all, open);
    struct open_job **link = &all->jobs;
    while (*link)
        link = &(*link)->next;
    *link = open;
}

/* Reads what a job that has been claimed needs, without the lock. Fails the job if it cannot. */
static void load(struct dispatch *all, struct open_job *open)
{
    struct job *job = &open->job, now = {0};
    /* A cancel that came since the claim found no open job to tell. */
    enum store_status status = store_find(all->store, job->id, &now);
    bool gone = status == STORE_NOT_FOUND || job_has_ended(&now);
    job_free(&now);
    if (gone) {
        dispatch_abandon(all, job->id);
        return;
    }
    log_job("started", job);
    all->changed(all->context, job->number);
    bool *done = calloc((size_t)job->runs, sizeof *done);
    bool sound = done && store_scenario(all->store, job->number, &open->text) == STORE_OK &&
                 (!is_study(open) || (store_runs_done(all->store, job, done) == STORE_OK &&
                                      study_open(&open->study, &open->text, job->created_at,
                                                 all->options.most_cells)));
    if (!sound)
        dispatch_fail(
            all, open,
            job_error("unreadable", "The scenario could not be read again. Send it to /v1/check."));
    uv_mutex_lock(&all->lock);
    open->taken = done;
    for (size_t run = 0; sound && run < (size_t)job->runs; run++) {
        open->left -= done[run];
        open->work += done[run] ? plan_work_of(&open->study.scenario.plan, run) : 0;
    }
    if (sound)
        open->first_free = 0;
    if (sound && done[0])
        open->progress.simulated_time = open->study.scenario.model.duration;
    uv_mutex_unlock(&all->lock);
}

static bool claim(struct dispatch *all, bool only_short, struct task *task)
{
    unsigned choice =
        (only_short ? CLAIM_SHORT : 0) | (all->studies >= MOST_STUDIES ? CLAIM_SINGLE_RUN : 0);
    uint64_t submissions = all->submissions;
    struct open_job *open = all->empty_at[choice] == submissions ? NULL : calloc(1, sizeof *open);
    if (!open)
        return false;
    uv_mutex_unlock(&all->lock);
    enum store_status status = store_claim(all->store, choice, &open->job);
    uv_mutex_lock(&all->lock);
    if (status == STORE_NOT_FOUND)
        all->empty_at[choice] = submissions;
    if (status != STORE_OK) {
        free_job(open);
        return false;
    }
    open->is_short = only_short;
    open->first_free = open->left = (size_t)open->job.runs;
    open->in_hand = 1; /* so that it stays while it is read */
    open->next = all->jobs;
    all->jobs = open;
    all->figures.open_jobs++;
    all->studies += is_study(open);
    uv_mutex_unlock(&all->lock);
    load(all, open);
    uv_mutex_lock(&all->lock);
    open->in_hand--;
    if (is_study(open))
        wake_all(all);
    bool found = has_free_run(open);
    if (found)
        hand_out(all, open, task);
    else
        close_if_over(all, open);
    return found;
}

static struct open_job *next_to_serve(const struct dispatch *all, bool only_short)
{
    struct open_job *open = all->jobs;
    while (open && !(has_free_run(open) && (open->is_short || !only_short)))
        open = open->next;
    return open;
}

/* Open studies take turns with each other, and give way to the queue as long as they keep one
 * worker. The last one that they have takes turns with short jobs, and a sole worker with any. */
static bool look(struct dispatch *all, bool only_short, struct task *task)
{
    size_t in_hand = 0, for_studies = 0;
    for (const struct open_job *open = all->jobs; open; open = open->next) {
        in_hand += open->in_hand;
        for_studies += is_study(open) && open->left > 0 ? open->in_hand : 0;
    }
    bool spare = for_studies > 0 || !next_to_serve(all, only_short);
    if ((spare || all->served_open) && claim(all, only_short || !(spare || in_hand == 0), task)) {
        all->served_open = false;
        return true;
    }
    struct open_job *open = next_to_serve(all, only_short);
    if (open) {
        hand_out(all, open, task);
        all->served_open = true;
    }
    return open != NULL;
}

bool dispatch_take(struct dispatch *dispatch, bool only_short, double seconds, struct task *task)
{
    bool found = false;
    double end = clock_elapsed() + seconds;
    uv_mutex_lock(&dispatch->lock);
    while (!dispatch->halted) {
        uint64_t seen = dispatch->submissions;
        found = recover(dispatch) && look(dispatch, only_short, task);
        double left = end - clock_elapsed();
        if (found || left <= 0 ||
            (dispatch->submissions == seen && !dispatch->halted &&
             uv_cond_timedwait(&dispatch->woken[only_short], &dispatch->lock,
                               (uint64_t)(1e9 * left)) != 0))
            break;
    }
    uv_mutex_unlock(&dispatch->lock);
    return found;
}

void dispatch_release(struct dispatch *dispatch, struct task *task)
{
    struct open_job *open = task->open;
    uv_mutex_lock(&dispatch->lock);
    dispatch->figures.cpu_seconds += task->cpu_seconds;
    open->in_hand--;
    if (!task->over && task->run < (size_t)open->job.runs) {
        open->taken[task->run] = false;
        open->first_free = task->run < open->first_free ? task->run : open->first_free;
        open->work -= task->share * plan_work_of(&open->study.scenario.plan, task->run);
    }
    if (!open->over && (!task->over || open->left == 0))
        wake_all(dispatch);
    close_if_over(dispatch, open);
    uv_mutex_unlock(&dispatch->lock);
}

struct dispatch *dispatch_start(struct store *store, const struct dispatch_options *options,
                                void (*changed)(void *context, int64_t number), void *context)
{
    struct dispatch *all = malloc(sizeof *all);
    if (!all)
        return NULL;
    *all = (struct dispatch){store, *options, changed, context, .submissions = 1};
    recover(all);
    if (uv_mutex_init(&all->lock) || uv_cond_init(&all->woken[0]) || uv_cond_init(&all->woken[1]) ||
        uv_cond_init(&all->ripe) || uv_thread_create(&all->concluder, dispatch_conclude, all)) {
        free(all);
        return NULL;
    }
    return all;
}

void dispatch_halt(struct dispatch *dispatch)
{
    uv_mutex_lock(&dispatch->lock);
    dispatch->halted = true;
    wake_all(dispatch);
    uv_mutex_unlock(&dispatch->lock);
}

void dispatch_stop(struct dispatch *dispatch, bool idle)
{
    uv_thread_join(&dispatch->concluder);
    if (dispatch->recovered)
        store_requeue(dispatch->store, 0);
    if (!idle)
        return;
    for (struct open_job *open; (open = dispatch->jobs); free_job(open))
        dispatch->jobs = open->next;
    for (int k = 0; k < 2; k++)
        uv_cond_destroy(&dispatch->woken[k]);
    uv_cond_destroy(&dispatch->ripe);
    uv_mutex_destroy(&dispatch->lock);
    free(dispatch);
}

void dispatch_wake(struct dispatch *dispatch)
{
    uv_mutex_lock(&dispatch->lock);
    dispatch->submissions++;
    for (int k = 0; k < 2; k++)
        uv_cond_signal(&dispatch->woken[k]);
    uv_mutex_unlock(&dispatch->lock);
}

/* The lock must be held. */
static struct open_job *find_open(const struct dispatch *all, const char *id)
{
    struct open_job *open = all->jobs;
    while (open && strcmp(open->job.id, id) != 0)
        open = open->next;
    return open;
}

void dispatch_abandon(struct dispatch *dispatch, const char *id)
{
    uv_mutex_lock(&dispatch->lock);
    struct open_job *open = find_open(dispatch, id);
    if (open) {
        open->over = true;
        close_if_over(dispatch, open);
    }
    uv_mutex_unlock(&dispatch->lock);
}

struct job_progress dispatch_progress(struct dispatch *dispatch, const char *id)
{
    uv_mutex_lock(&dispatch->lock);
    const struct open_job *open = find_open(dispatch, id);
    struct job_progress progress = open ? open->progress : (struct job_progress){0};
    uv_mutex_unlock(&dispatch->lock);
    return progress;
}

struct dispatch_figures dispatch_figures(struct dispatch *dispatch)
{
    uv_mutex_lock(&dispatch->lock);
    struct dispatch_figures figures = dispatch->figures;
    uv_mutex_unlock(&dispatch->lock);
    return figures;
}
