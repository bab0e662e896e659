#include "server/server.h"

#include "schema/compute.h"
#include "schema/json_write.h"
#include "server/log.h"

#include <signal.h>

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

bool server_open(struct server *server, const struct server_options *options)
{
    *server = (struct server){*options, .store = store_open(options->folder)};
    if (!server->store)
        return false;
    if (store_requeue(server->store) != STORE_OK || uv_loop_init(&server->loop) ||
        uv_mutex_init(&server->news_lock) ||
        uv_async_init(&server->loop, &server->news, deliver_news)) {
        log_line("cannot start");
        store_close(server->store);
        return false;
    }
    server->news.data = server;
    signal(SIGPIPE, SIG_IGN);
    for (int i = 0; i < 2; i++) {
        uv_signal_init(&server->loop, &server->signals[i]);
        uv_signal_start(&server->signals[i], stop_loop, i ? SIGTERM : SIGINT);
    }
    server->workers = workers_start(server->store, options->workers, announce, server);
    if (server->workers)
        return true;
    log_line("cannot start %zu workers", options->workers);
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
    if (server->workers)
        workers_stop(server->workers);
    store_requeue(server->store);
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
    enum store_status status = labels.failed || layout.failed
                                   ? STORE_FAILED
                                   : store_submit(server->store, &submission, job);
    buffer_free(&labels);
    buffer_free(&layout);
    if (status == STORE_OK)
        workers_wake(server->workers);
    return status;
}

static void advance(struct job *job, struct job_progress progress)
{
    if (job->status == JOB_RUNNING && progress.share > job->progress.share)
        job->progress = progress;
}

enum store_status server_find(struct server *server, const char *id, struct job *job)
{
    /* The worker is asked first: once it has let go, the store has the job's end. */
    struct job_progress progress = workers_progress(server->workers, id);
    enum store_status status = store_find(server->store, id, job);
    advance(job, progress);
    return status;
}

void server_freshen(struct server *server, struct job *job)
{
    if (job->status == JOB_RUNNING)
        advance(job, workers_progress(server->workers, job->id));
}

static enum store_status withdraw(struct server *server, enum store_status status,
                                  const struct job *job)
{
    if (status == STORE_OK) {
        workers_abandon(server->workers, job->id);
        announce(server, job->number);
    }
    return status;
}

enum store_status server_cancel(struct server *server, const char *id, struct job *job)
{
    struct job_progress progress = workers_progress(server->workers, id);
    return withdraw(server, store_cancel(server->store, id, progress, job), job);
}

enum store_status server_delete(struct server *server, const char *id)
{
    struct job job = {0};
    enum store_status status = withdraw(server, store_delete(server->store, id, &job), &job);
    job_free(&job);
    return status;
}
