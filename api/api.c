/* Carries requests between libmicrohttpd and the handlers.
 *
 * libmicrohttpd has no thread here. The loop polls its epoll descriptor and keeps its timer. */
#include "api/api.h"

#include "api/problem.h"
#include "api/routes.h"
#include "server/log.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { MOST_CONNECTIONS = 4000, IDLE_SECONDS = 60, STREAM_BLOCK = 1 << 16 };

static void on_timer(uv_timer_t *timer);
static void on_idle(uv_idle_t *idle);

/* Resuming a connection, or closing one at the limit, leaves work that no descriptor announces.
 * Unlike a timer of no length, an idle handle lets the loop poll in between. */
static void run_soon(struct api *api)
{
    uv_idle_start(&api->idle, on_idle);
}

static void run_daemon(struct api *api)
{
    MHD_UNSIGNED_LONG_LONG timeout;
    uv_idle_stop(&api->idle);
    MHD_run(api->daemon);
    if (MHD_get_timeout(api->daemon, &timeout) != MHD_YES)
        uv_timer_stop(&api->timer);
    else if (timeout == 0)
        run_soon(api);
    else
        uv_timer_start(&api->timer, on_timer, timeout, 0);
}

static void on_timer(uv_timer_t *timer)
{
    run_daemon(timer->data);
}

static void on_idle(uv_idle_t *idle)
{
    run_daemon(idle->data);
}

static void on_poll(uv_poll_t *poll, int status, int events)
{
    (void)status, (void)events;
    run_daemon(poll->data);
}

void request_suspend(struct request *request)
{
    request->suspended = true;
    MHD_suspend_connection(request->connection);
}

void request_resume(struct request *request)
{
    if (!request->suspended)
        return;
    request->suspended = false;
    MHD_resume_connection(request->connection);
    run_soon(request->api);
}

static ssize_t read_stream(void *context, uint64_t position, char *to, size_t room)
{
    (void)position;
    struct request *request = context;
    struct reply *reply = &request->reply;
    if (request->suspended)
        return 0;
    if (reply->broken || reply->body.failed || request->api->stopping)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t size = reply->body.size - request->sent;
    if (size > 0) {
        size = size < room ? size : room;
        memcpy(to, reply->body.data + request->sent, size);
        request->sent += size;
        return (ssize_t)size;
    }
    if (!reply->more)
        return MHD_CONTENT_READER_END_OF_STREAM;
    request->sent = reply->body.size = 0;
    reply->more(request);
    return 0;
}

static enum MHD_Result send_reply(struct request *request)
{
    struct reply *reply = &request->reply;
    if (reply->body.failed) {
        reply->more = NULL;
        problem(request, 503, "There is not enough memory for the answer.");
    }
    struct MHD_Response *response =
        reply->more ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream,
                                                        request, NULL)
                    : MHD_create_response_from_buffer(reply->body.size, reply->body.data,
                                                      MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    if (reply->type)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, reply->type);
    /* libmicrohttpd 0.9.75 ends a stream with an empty chunk even in answer to HEAD. */
    if (reply->more && request->head)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    for (size_t i = 0; i < REPLY_HEADERS && reply->headers[i].name; i++)
        MHD_add_response_header(response, reply->headers[i].name, reply->headers[i].value);
    enum MHD_Result queued = MHD_queue_response(request->connection, reply->status, response);
    MHD_destroy_response(response);
    return queued;
}

static void refuse_body(struct request *request)
{
    problem(request, 413, "The body is larger than %d MiB. Thin the sections or the series.",
            LARGEST_BODY >> 20);
}

static void take_body(struct request *request, const char *data, size_t size)
{
    request->too_large |= request->body.size + size > LARGEST_BODY;
    if (request->too_large)
        buffer_free(&request->body);
    else
        buffer_add(&request->body, data, size);
}

static void handle(struct request *request, const char *method, const char *path)
{
    request->handled = true;
    request->head = strcmp(method, "HEAD") == 0;
    if (request->too_large)
        refuse_body(request);
    else if (request->api->stopping || request->body.failed)
        problem(request, 503, "The daemon is %s. Try again.",
                request->body.failed ? "out of memory" : "stopping");
    else if (!route_request(request, method, path))
        return;
    else if (request->route->slow)
        request_work(request, request->route->handle);
    else
        request->route->handle(request);
}

/* Called once for the headers, once for each piece of the body, once more at its end, and again
 * after a resume. No answer can be given in the middle of a body. */
static enum MHD_Result on_request(void *api, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **state)
{
    (void)version;
    struct request *request = *state;
    if (!request) {
        request = *state = calloc(1, sizeof *request);
        if (!request)
            return MHD_NO;
        request->api = api;
        request->connection = connection;
        const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
        if (!length || strtoull(length, NULL, 10) <= LARGEST_BODY)
            return MHD_YES;
        refuse_body(request);
        return send_reply(request);
    }
    if (*size > 0) {
        take_body(request, data, *size);
        *size = 0;
        return MHD_YES;
    }
    if (!request->handled)
        handle(request, method, path);
    return request->suspended ? MHD_YES : send_reply(request);
}

static void on_completed(void *api, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    (void)api, (void)connection, (void)reason;
    struct request *request = *state;
    if (!request)
        return;
    watch_end(request);
    document_close(request->document);
    job_free(&request->job);
    buffer_free(&request->body);
    buffer_free(&request->reply.body);
    free(request);
    *state = NULL;
}

static void on_connection(void *api, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode event)
{
    (void)connection, (void)state;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED)
        run_soon(api);
}

/* As many as the process may have, less some descriptors for the store. */
static unsigned connection_limit(void)
{
    enum { SPARE = 200 };
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur =
            files.rlim_max < MOST_CONNECTIONS + SPARE ? files.rlim_max : MOST_CONNECTIONS + SPARE;
        if (setrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur > SPARE)
            return (unsigned)files.rlim_cur - SPARE;
    }
    return SPARE / 4;
}

bool api_start(struct api *api, struct server *server, int socket)
{
    *api = (struct api){.server = server};
    uv_timer_init(&server->loop, &api->timer);
    uv_timer_init(&server->loop, &api->ticker);
    uv_idle_init(&server->loop, &api->idle);
    api->idle.data = api->timer.data = api->ticker.data = api;
    api->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, api,
        MHD_OPTION_LISTEN_SOCKET, socket, MHD_OPTION_CONNECTION_LIMIT, connection_limit(),
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_NOTIFY_COMPLETED,
        on_completed, api, MHD_OPTION_NOTIFY_CONNECTION, on_connection, api, MHD_OPTION_END);
    if (!api->daemon) {
        log_line("cannot start the HTTP server");
        return false;
    }
    uv_poll_init(&server->loop, &api->poll,
                 MHD_get_daemon_info(api->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    api->poll.data = api;
    uv_poll_start(&api->poll, UV_READABLE, on_poll);
    server->on_change = watch_changed;
    server->context = api;
    run_soon(api);
    return true;
}

void api_stop(struct api *api)
{
    /* libmicrohttpd cannot stop while a connection is suspended. */
    api->stopping = true;
    watch_release_all(api);
    while (api->working > 0)
        uv_run(&api->server->loop, UV_RUN_ONCE);
    MHD_run(api->daemon);
    uv_poll_stop(&api->poll);
    MHD_stop_daemon(api->daemon);
    uv_timer_stop(&api->timer);
    uv_idle_stop(&api->idle);
    api->server->on_change = NULL;
}
