#include "server/work/workers.h"

#include "schema/timestamp.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>
#include <uv.h>

/* A worker is held up once it has had its run for this long, s. */
#define HELD_UP 0.1
#define PATIENCE_AT_STOP 3.0

struct worker {
    struct workers *all;
    uv_thread_t thread;
    struct task task;
    _Atomic double since; /* by clock_elapsed; 0 while it has no run */
};

struct workers {
    struct dispatch *dispatch;
    struct dispatch_options options;
    size_t count, threads;
    atomic_size_t living;
    atomic_bool stopping;
    struct worker each[];
};

static bool report(void *context, const struct report *report)
{
    struct worker *worker = context;
    return dispatch_report(worker->all->dispatch, &worker->task, report);
}

static void do_task(struct worker *worker)
{
    const struct task *task = &worker->task;
    struct study own = {0};
    worker->since = clock_elapsed();
    const struct study *study = task->study ? task->study
                                : study_open(&own, task->text, task->job->created_at, 0) ? &own
                                                                                         : NULL;
    execute_run(study, task->run, worker->all->options.cpu_seconds, report, worker);
    study_close(&own);
    dispatch_release(worker->all->dispatch, &worker->task);
    worker->since = 0;
}

static bool all_held_up(const struct workers *all)
{
    for (size_t i = 0; i < all->count; i++) {
        double since = all->each[i].since;
        if (since == 0 || clock_elapsed() < since + HELD_UP)
            return false;
    }
    return true;
}

static void work(void *context)
{
    struct worker *worker = context;
    struct workers *all = worker->all;
    bool extra = worker == &all->each[all->count];
#ifdef __linux__
    /* Requests come first when every core computes. Linux keeps a priority for each thread. */
    setpriority(PRIO_PROCESS, (id_t)gettid(), getpriority(PRIO_PROCESS, 0) + (extra ? 2 : 5));
#endif
    while (!all->stopping) {
        if (extra && !all_held_up(all))
            uv_sleep((unsigned)(1000 * HELD_UP / 2));
        else if (dispatch_take(all->dispatch, extra, extra ? HELD_UP : 1, &worker->task))
            do_task(worker);
    }
    all->living--;
}

struct workers *workers_start(struct dispatch *dispatch, size_t count,
                              const struct dispatch_options *options, bool *started)
{
    size_t threads = count + (count > 0);
    struct workers *all = calloc(1, sizeof *all + threads * sizeof all->each[0]);
    if (!all)
        return NULL;
    all->dispatch = dispatch;
    all->options = *options;
    all->count = count;
    for (; all->threads < threads; all->threads++, all->living++) {
        all->each[all->threads].all = all;
        if (uv_thread_create(&all->each[all->threads].thread, work, &all->each[all->threads]))
            break;
    }
    *started = all->threads == threads;
    return all;
}

bool workers_stop(struct workers *workers)
{
    workers->stopping = true;
    for (double end = clock_elapsed() + PATIENCE_AT_STOP; workers->living && clock_elapsed() < end;)
        uv_sleep(2);
    if (workers->living)
        return false;
    for (size_t i = 0; i < workers->threads; i++)
        uv_thread_join(&workers->each[i].thread);
    free(workers);
    return true;
}

size_t workers_busy(struct workers *workers)
{
    size_t busy = 0;
    for (size_t i = 0; i < workers->threads; i++)
        busy += workers->each[i].since > 0;
    return busy;
}
