#include "server/server.h"

#include "schema/json_write.h"
#include "schema/results/compute.h"
#include "server/log.h"

#include <malloc.h>
#include <signal.h>
#include <unistd.h>

enum { UPKEEP_MILLISECONDS = 1000 };
/* A job that should take no longer than this, s, may pass longer ones. */
#define SHORT_JOB 3.0

static void announce(void *context, int64_t number)
{
    struct server *server = context;
    uv_mutex_lock(&server->news_lock);
    buffer_add(&server->changed, &number, sizeof number);
    uv_mutex_unlock(&server->news_lock);
    uv_async_send(&server->news);
}

static void deliver_news(uv_async_t *news)
{
    struct server *server = news->data;
    uv_mutex_lock(&server->news_lock);
    struct buffer changed = server->changed;
    server->changed = (struct buffer){0};
    uv_mutex_unlock(&server->news_lock);
    const int64_t *numbers = (const int64_t *)changed.data;
    for (size_t i = 0; server->on_change && i < changed.size / sizeof *numbers; i++)
        server->on_change(server->context, numbers[i]);
    buffer_free(&changed);
}

static void stop_loop(uv_signal_t *signal, int number)
{
    (void)number;
    uv_stop(signal->loop);
}

static void begin_upkeep(uv_timer_t *timer);

static void do_upkeep(uv_work_t *work)
{
    struct server *server = work->data;
    server->untidy = store_tidy(server->store, server->options.retention);
#ifdef __GLIBC__
    /* It would otherwise hold on to what the largest job needed. */
    if (dispatch_figures(server->dispatch).open_jobs == 0)
        malloc_trim(0);
#endif
}

static void end_upkeep(uv_work_t *work, int status)
{
    (void)status;
    struct server *server = work->data;
    server->tidying = false;
    uv_timer_start(&server->upkeep_timer, begin_upkeep, server->untidy ? 1 : UPKEEP_MILLISECONDS,
                   0);
}

static void begin_upkeep(uv_timer_t *timer)
{
    struct server *server = timer->data;
    server->tidying = uv_queue_work(&server->loop, &server->upkeep, do_upkeep, end_upkeep) == 0;
}

static bool start_computing(struct server *server)
{
    const struct server_options *options = &server->options;
    server->dispatch = dispatch_start(server->store, &options->dispatch, announce, server);
    if (server->dispatch && options->relay.broker.url) {
        server->relay = relay_start(server->dispatch, &options->dispatch, &options->relay);
        if (!server->relay)
            return false;
    }
    bool started = false;
    if (server->dispatch)
        server->workers =
            workers_start(server->dispatch, options->workers, &options->dispatch, &started);
    if (!started)
        log_line("cannot start %zu workers", options->workers);
    return started;
}

static bool stop_computing(struct server *server)
{
    dispatch_halt(server->dispatch);
    bool idle = !server->workers || workers_stop(server->workers);
    if (server->relay)
        relay_stop(server->relay);
    dispatch_stop(server->dispatch, idle);
    return idle;
}

bool server_open(struct server *server, const struct server_options *options)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    *server = (struct server){*options, .store = store_open(options->folder)};
    if (!server->store)
        return false;
    if (uv_loop_init(&server->loop) || uv_mutex_init(&server->news_lock) ||
        uv_async_init(&server->loop, &server->news, deliver_news)) {
        log_line("cannot start");
        store_close(server->store);
        return false;
    }
    server->news.data = server;
    uv_timer_init(&server->loop, &server->upkeep_timer);
    server->upkeep_timer.data = server->upkeep.data = server;
    uv_timer_start(&server->upkeep_timer, begin_upkeep, 0, 0);
    for (int i = 0; i < 2; i++) {
        uv_signal_init(&server->loop, &server->signals[i]);
        uv_signal_start(&server->signals[i], stop_loop, i ? SIGTERM : SIGINT);
    }
    if (start_computing(server))
        return true;
    server_close(server);
    return false;
}

void server_run(struct server *server)
{
    uv_run(&server->loop, UV_RUN_DEFAULT);
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void server_close(struct server *server)
{
    while (server->tidying)
        uv_run(&server->loop, UV_RUN_ONCE);
    if (server->dispatch && !stop_computing(server)) {
        log_stop();
        _exit(0);
    }
    store_close(server->store);
    uv_walk(&server->loop, close_handle, NULL);
    uv_run(&server->loop, UV_RUN_DEFAULT);
    uv_loop_close(&server->loop);
    uv_mutex_destroy(&server->news_lock);
    buffer_free(&server->changed);
}

enum store_status server_submit(struct server *server, const struct scenario *scenario,
                                struct submission submission, struct job *job)
{
    struct buffer labels = {0}, layout = {0};
    write_json(&labels, json_object_get(scenario->document, "labels"), DEFAULT_DIGITS);
    compute_layout(scenario, &layout);
    submission.name = scenario->name;
    submission.labels = buffer_string(&labels);
    submission.layout = &layout;
    submission.longest_queue = (int64_t)server->options.longest_queue;
    submission.runs = (int64_t)plan_runs(&scenario->plan);
    submission.members = (int64_t)scenario->plan.members;
    submission.is_short = scenario_cost(scenario) <= SHORT_JOB;
    bool again = false;
    enum store_status status = labels.failed || layout.failed
                                   ? STORE_FAILED
                                   : store_submit(server->store, &submission, job, &again);
    buffer_free(&labels);
    buffer_free(&layout);
    if (status == STORE_OK && !again) {
        log_job("submitted", job);
        dispatch_wake(server->dispatch);
    }
    return status;
}

static void advance(struct job *job, struct job_progress progress)
{
    if (job->status == JOB_RUNNING && progress.share > job->progress.share)
        job->progress = progress;
}

enum store_status server_find(struct server *server, const char *id, struct job *job)
{
    /* The dispatch is asked first: once it has let go, the store has the job's end. */
    struct job_progress progress = dispatch_progress(server->dispatch, id);
    enum store_status status = store_find(server->store, id, job);
    advance(job, progress);
    return status;
}

void server_freshen(struct server *server, struct job *job)
{
    if (job->status == JOB_RUNNING)
        advance(job, dispatch_progress(server->dispatch, job->id));
}

static void withdraw(struct server *server, const char *event, const struct job *job)
{
    log_job(event, job);
    dispatch_abandon(server->dispatch, job->id);
    announce(server, job->number);
}

enum store_status server_cancel(struct server *server, const char *id, struct job *job)
{
    bool changed;
    enum store_status status =
        store_cancel(server->store, id, dispatch_progress(server->dispatch, id), job, &changed);
    if (status == STORE_OK && changed)
        withdraw(server, "cancelled", job);
    return status;
}

enum store_status server_delete(struct server *server, const char *id)
{
    struct job job = {0};
    enum store_status status = store_delete(server->store, id, &job);
    if (status == STORE_OK)
        withdraw(server, "deleted", &job);
    job_free(&job);
    return status;
}
