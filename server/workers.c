#include "server/workers.h"

#include "server/execute.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#include <uv.h>

struct worker {
    struct workers *all;
    uv_thread_t thread;
    /* Under the lock: */
    char id[JOB_ID_LENGTH + 1]; /* of the job in hand; empty if none */
    struct job_progress progress;
    bool abandon;
};

struct workers {
    struct store *store;
    void (*changed)(void *context, int64_t number);
    void *context;
    uv_mutex_t lock;
    uv_cond_t woken;
    uint64_t wakings; /* so that none is missed between a look at the queue and the wait */
    bool stopping;
    size_t count;
    struct worker each[];
};

static bool note_progress(void *context, struct job_progress progress)
{
    struct worker *worker = context;
    uv_mutex_lock(&worker->all->lock);
    worker->progress = progress;
    bool going = !worker->abandon && !worker->all->stopping;
    uv_mutex_unlock(&worker->all->lock);
    return going;
}

static void take_in_hand(struct worker *worker, const struct job *job)
{
    uv_mutex_lock(&worker->all->lock);
    memcpy(worker->id, job->id, sizeof worker->id);
    worker->progress = job->progress;
    worker->abandon = false;
    uv_mutex_unlock(&worker->all->lock);
}

static enum store_status work_once(struct worker *worker)
{
    struct workers *all = worker->all;
    struct job job = {0};
    enum store_status status = store_claim(all->store, &job);
    if (status == STORE_OK) {
        take_in_hand(worker, &job);
        /* A cancel that came since the claim found no worker to tell. */
        bool gone = store_find(all->store, worker->id, &job) == STORE_NOT_FOUND;
        all->changed(all->context, job.number);
        if (!gone && job.status == JOB_RUNNING)
            execute_job(all->store, &job, note_progress, worker);
        all->changed(all->context, job.number);
        take_in_hand(worker, &(struct job){0});
    }
    job_free(&job);
    return status;
}

static void work(void *context)
{
    struct worker *worker = context;
    struct workers *all = worker->all;
#ifdef __linux__
    /* Requests come first when every core computes. Linux keeps a priority for each thread. */
    setpriority(PRIO_PROCESS, (id_t)gettid(), getpriority(PRIO_PROCESS, 0) + 5);
#endif
    uv_mutex_lock(&all->lock);
    while (!all->stopping) {
        uint64_t seen = all->wakings;
        uv_mutex_unlock(&all->lock);
        enum store_status status = work_once(worker);
        uv_mutex_lock(&all->lock);
        if (status == STORE_OK || all->wakings != seen || all->stopping)
            continue;
        if (status == STORE_NOT_FOUND)
            uv_cond_wait(&all->woken, &all->lock);
        else
            uv_cond_timedwait(&all->woken, &all->lock, 1000000000);
    }
    uv_mutex_unlock(&all->lock);
}

struct workers *workers_start(struct store *store, size_t count,
                              void (*changed)(void *context, int64_t number), void *context)
{
    struct workers *all = calloc(1, sizeof *all + count * sizeof all->each[0]);
    if (!all || uv_mutex_init(&all->lock) || uv_cond_init(&all->woken)) {
        free(all);
        return NULL;
    }
    all->store = store;
    all->changed = changed;
    all->context = context;
    for (; all->count < count; all->count++) {
        struct worker *worker = &all->each[all->count];
        worker->all = all;
        if (uv_thread_create(&worker->thread, work, worker)) {
            workers_stop(all);
            return NULL;
        }
    }
    return all;
}

void workers_stop(struct workers *workers)
{
    uv_mutex_lock(&workers->lock);
    workers->stopping = true;
    uv_cond_broadcast(&workers->woken);
    uv_mutex_unlock(&workers->lock);
    for (size_t i = 0; i < workers->count; i++)
        uv_thread_join(&workers->each[i].thread);
    uv_cond_destroy(&workers->woken);
    uv_mutex_destroy(&workers->lock);
    free(workers);
}

void workers_wake(struct workers *workers)
{
    uv_mutex_lock(&workers->lock);
    workers->wakings++;
    uv_cond_signal(&workers->woken);
    uv_mutex_unlock(&workers->lock);
}

/* The lock must be held. */
static struct worker *holder_of(struct workers *workers, const char *id)
{
    for (size_t i = 0; i < workers->count; i++)
        if (*id && strcmp(workers->each[i].id, id) == 0)
            return &workers->each[i];
    return NULL;
}

void workers_abandon(struct workers *workers, const char *id)
{
    uv_mutex_lock(&workers->lock);
    struct worker *worker = holder_of(workers, id);
    if (worker)
        worker->abandon = true;
    uv_mutex_unlock(&workers->lock);
}

struct job_progress workers_progress(struct workers *workers, const char *id)
{
    uv_mutex_lock(&workers->lock);
    const struct worker *worker = holder_of(workers, id);
    struct job_progress progress = worker ? worker->progress : (struct job_progress){0};
    uv_mutex_unlock(&workers->lock);
    return progress;
}
