/* A job's status: at once, when it ends (?wait=), or as a stream of events. A request that watches
 * hears of changes of status from the server, and looks at progress and its clock at each tick. */
#include "api/routes.h"

#include "api/clients.h"
#include "api/problem.h"
#include "schema/timestamp.h"

enum { TICK_MILLISECONDS = 100 };
/* Many streams share this many progress events in a tick, so that they cost the rest little. */
enum { EVENTS_IN_TICK = 40 };
#define LONGEST_WAIT 3600.0
/* So that a proxy does not take a quiet stream for a dead one. */
#define KEEP_ALIVE_SECONDS 5.0

static void tick(uv_timer_t *ticker)
{
    struct api *api = ticker->data;
    double now = clock_elapsed();
    api->events_left = EVENTS_IN_TICK;
    for (struct request *next, *request = api->watchers; request; request = next) {
        next = request->watch.next;
        /* libmicrohttpd does not notice that the client of a suspended connection has gone. */
        if (now >= request->watch.next_look) {
            request->watch.next_look = now + 1;
            request->watch.until = client_has_gone(request->client) ? 0 : request->watch.until;
        }
        request->watch.on_tick(request);
    }
    if (!api->watchers)
        uv_timer_stop(ticker);
}

static void watch_begin(struct request *request, handler *on_change, handler *on_tick,
                        double seconds)
{
    struct api *api = request->api;
    request->watch.on_change = on_change;
    request->watch.on_tick = on_tick;
    request->watch.until = clock_elapsed() + seconds;
    request->watch.next = api->watchers;
    request->watch.link = &api->watchers;
    if (api->watchers)
        api->watchers->watch.link = &request->watch.next;
    api->watchers = request;
    api->watcher_count++;
    if (!uv_is_active((uv_handle_t *)&api->ticker))
        uv_timer_start(&api->ticker, tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
}

void watch_end(struct request *request)
{
    if (!request->watch.link)
        return;
    *request->watch.link = request->watch.next;
    if (request->watch.next)
        request->watch.next->watch.link = request->watch.link;
    request->watch.link = NULL;
    request->api->watcher_count--;
}

void watch_changed(void *api, int64_t number)
{
    for (struct request *next, *request = ((struct api *)api)->watchers; request; request = next) {
        next = request->watch.next;
        if (request->job.number == number)
            request->watch.on_change(request);
    }
}

static void release(struct request *request)
{
    watch_end(request);
    request_resume(request);
}

void watch_release_all(struct api *api)
{
    while (api->watchers)
        release(api->watchers);
    uv_timer_stop(&api->ticker);
}

static enum store_status reload(struct request *request)
{
    return server_find(request->api->server, request->name, &request->job);
}

/* Waiting */

/* Makes the reply that would be given now, and gives whether it is the last word. */
static bool answer(struct request *request)
{
    if (!accept_stored(request, reload(request)))
        return true;
    reply_job(request, 200);
    return job_has_ended(&request->job);
}

static void wait_changed(struct request *request)
{
    if (answer(request))
        release(request);
}

static void wait_ticked(struct request *request)
{
    if (clock_elapsed() >= request->watch.until) {
        answer(request);
        release(request);
    }
}

void watch_job(struct request *request)
{
    double seconds = 0;
    if (request_number(request, "wait", 0, LONGEST_WAIT, &seconds) && !answer(request) &&
        seconds > 0) {
        watch_begin(request, wait_changed, wait_ticked, seconds);
        request_suspend(request);
    }
}

/* Events */

static void send_event(struct request *request, const char *name)
{
    buffer_printf(&request->reply.body, "event: %s\ndata: ", name);
    write_job(&request->reply.body, &request->job);
    buffer_text(&request->reply.body, "\n\n");
    request->watch.until = clock_elapsed() + KEEP_ALIVE_SECONDS;
    request_resume(request);
}

static void events_changed(struct request *request)
{
    struct job_progress shown = request->job.progress;
    if (reload(request) == STORE_NOT_FOUND)
        request->job.status = JOB_CANCELLED;
    if (request->job.progress.share < shown.share)
        request->job.progress = shown;
    bool ended = job_has_ended(&request->job);
    send_event(request, ended ? "end" : "progress");
    if (ended) {
        request->reply.more = NULL;
        watch_end(request);
    }
}

static void events_ticked(struct request *request)
{
    /* A client that has not taken the last event gets no more progress until it has. */
    if (!request->suspended)
        return;
    struct api *api = request->api;
    double shown = request->job.progress.share, now = clock_elapsed();
    if (api->events_left > 0 && now >= request->watch.next_event)
        server_freshen(api->server, &request->job);
    if (request->job.progress.share > shown) {
        api->events_left--;
        request->watch.next_event =
            now + (double)api->watcher_count / EVENTS_IN_TICK * TICK_MILLISECONDS / 1000;
        send_event(request, "progress");
    } else if (now >= request->watch.until) {
        buffer_text(&request->reply.body, ": waiting\n\n");
        request->watch.until = clock_elapsed() + KEEP_ALIVE_SECONDS;
        request_resume(request);
    }
}

void watch_events(struct request *request)
{
    if (!accept_stored(request, reload(request)))
        return;
    reply_begin(request, 200, "text/event-stream");
    reply_header(request, "Cache-Control", "no-store");
    reply_header(request, "X-Accel-Buffering", "no");
    send_event(request, "progress");
    if (job_has_ended(&request->job)) {
        send_event(request, "end");
        return;
    }
    request->reply.more = request_suspend;
    watch_begin(request, events_changed, events_ticked, KEEP_ALIVE_SECONDS);
}
