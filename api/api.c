/* Carries requests between libmicrohttpd and the handlers.
 *
 * libmicrohttpd has no thread here. The loop polls its epoll descriptor and keeps its timer. */
#include "api/api.h"

#include "api/access.h"
#include "api/clients.h"
#include "api/gzip.h"
#include "api/problem.h"
#include "api/routes.h"
#include "schema/timestamp.h"
#include "server/log.h"

#include <math.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { STREAM_BLOCK = 1 << 16, SWEEP_MILLISECONDS = 500 };
/* Connections beyond the limit that are taken in order to be refused. */
enum { SURPLUS_CONNECTIONS = 100 };
/* All bodies together may be so many of the largest. Small ones always get through. */
enum { BODIES_AT_ONCE = 8, SMALL_BODY = 1 << 16 };
/* A body up to this size is read even when it is refused, or its sender may miss the answer. */
enum { DRAINED_BODY = 1 << 20 };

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
    request->client->deadline = INFINITY;
    MHD_suspend_connection(request->connection);
}

void request_resume(struct request *request)
{
    if (!request->suspended)
        return;
    request->suspended = false;
    client_allow(request->client, request->reply.body.size);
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
        reply->headers[0].name = NULL;
        problem(request, 503, "There is not enough memory for the answer.");
    }
    reply->begun = true;
    client_allow(request->client, reply->body.size);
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
    if ((reply->more && request->head) || request->client->surplus)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    for (size_t i = 0; i < REPLY_HEADERS && reply->headers[i].name; i++)
        MHD_add_response_header(response, reply->headers[i].name, reply->headers[i].value);
    enum MHD_Result queued =
        MHD_queue_response(request->connection, reply->quiet ? 200 : reply->status, response);
    MHD_destroy_response(response);
    return queued;
}

static void refuse_busy(struct request *request, const char *reason)
{
    problem(request, 503, "The daemon %s. Try again shortly.", reason);
    reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "2");
}

static void drop_body(struct request *request)
{
    request->api->body_bytes -= request->body_held;
    request->body_held = 0;
    buffer_free(&request->body);
}

/* Replies with a problem and gives false if a body may not grow to this size. */
static bool has_room(struct request *request, size_t size)
{
    const struct api *api = request->api;
    size_t largest = api->options.largest_body;
    if (size > largest)
        problem(request, 413, "The body is larger than %.4g MiB. Thin the sections or the series.",
                (double)largest / (1 << 20));
    else if (size > SMALL_BODY &&
             api->body_bytes - request->body_held + size > BODIES_AT_ONCE * largest)
        refuse_busy(request, "is taking in too many large bodies");
    return request->reply.status == 0;
}

static void take_body(struct request *request, const char *data, size_t size)
{
    if (request->reply.status || !has_room(request, request->body.size + size)) {
        drop_body(request);
        return;
    }
    buffer_add(&request->body, data, size);
    request->body_held += size;
    request->api->body_bytes += size;
    client_credit(request->client, size);
}

/* The type alone does not tell: some clients send it with a plain body. */
static bool has_form(struct request *request)
{
    const char *type = request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    return type && strncasecmp(type, "multipart/", strlen("multipart/")) == 0 &&
           request->body.size > 1 && memcmp(request->body.data, "--", 2) == 0;
}

static void handle(struct request *request)
{
    request->handled = true;
    if (request->reply.status)
        return;
    if (request->api->stopping || request->body.failed)
        refuse_busy(request, request->body.failed ? "is out of memory" : "is stopping");
    else if (has_form(request))
        problem(request, 400,
                "The body is a form. Send the file itself: with curl, --data-binary @FILE.");
    else if (request->route->slow)
        request_work(request, request->route->handle);
    else
        request->route->handle(request);
}

/* For the log, which takes plain ASCII. */
static void copy_printable(char *to, size_t room, const char *text)
{
    for (; *text && room > 1; text++, room--)
        *to++ = (char)(*text >= ' ' && *text <= '~' ? *text : '?');
}

/* Decides all that the headers can, so that no body is kept for a request that is refused. */
static enum MHD_Result begin(struct request *request, const char *method, const char *path)
{
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    size_t size = length ? strtoull(length, NULL, 10) : 0;
    copy_printable(request->method, sizeof request->method, method);
    copy_printable(request->path, sizeof request->path, path);
    request->head = strcmp(method, "HEAD") == 0;
    client_allow(request->client, 0);
    if (request->client->surplus)
        refuse_busy(request, "has too many connections");
    else if (access_admit(request, method) && route_request(request, method, path) &&
             access_authorise(request) && route_check_parameters(request))
        has_room(request, size);
    return request->reply.status && size > DRAINED_BODY ? send_reply(request) : MHD_YES;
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
        struct client *client =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        request = *state = client ? calloc(1, sizeof *request) : NULL;
        if (!request)
            return MHD_NO;
        request->api = api;
        request->connection = connection;
        request->client = client;
        request->began = clock_elapsed();
        return begin(request, method, path);
    }
    if (*size > 0) {
        take_body(request, data, *size);
        *size = 0;
        return MHD_YES;
    }
    if (!request->handled)
        handle(request);
    if (request->suspended)
        return MHD_YES;
    drop_body(request);
    return send_reply(request);
}

static void on_completed(void *api, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    (void)api, (void)connection;
    struct request *request = *state;
    if (!request)
        return;
    metrics_record(request, reason == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    client_allow(request->client, 0);
    watch_end(request);
    gzip_end(request);
    document_close(request->document);
    job_free(&request->job);
    drop_body(request);
    buffer_free(&request->reply.body);
    free(request);
    *state = NULL;
}

static void on_connection(void *api, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode event)
{
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *state = client_open(api, connection);
    } else {
        client_close(*state);
        run_soon(api);
    }
}

static void on_sweep(uv_timer_t *timer)
{
    clients_sweep(timer->data);
}

/* As many as were asked for, if the process may have them beside the store's files. */
static size_t possible_connections(size_t wanted)
{
    enum { SPARE = 100 + SURPLUS_CONNECTIONS };
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return wanted;
    files.rlim_cur = files.rlim_max < wanted + SPARE ? files.rlim_max : wanted + SPARE;
    setrlimit(RLIMIT_NOFILE, &files);
    size_t possible = files.rlim_cur > SPARE ? files.rlim_cur - SPARE : 1;
    if (possible < wanted)
        log_line("warning: the limit on open files leaves room for %zu connections", possible);
    return possible;
}

bool api_start(struct api *api, struct server *server, const struct api_options *options,
               int socket)
{
    *api = (struct api){.server = server, .options = *options};
    api->options.connections = possible_connections(options->connections);
    uv_timer_init(&server->loop, &api->timer);
    uv_timer_init(&server->loop, &api->ticker);
    uv_timer_init(&server->loop, &api->sweeper);
    uv_idle_init(&server->loop, &api->idle);
    api->idle.data = api->timer.data = api->ticker.data = api->sweeper.data = api;
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)options->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)options->key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL}};
    api->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (options->key ? MHD_USE_TLS : 0), 0, NULL, NULL,
        on_request, api, MHD_OPTION_LISTEN_SOCKET, socket, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)api->options.connections + SURPLUS_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)ceil(options->idle_seconds), MHD_OPTION_NOTIFY_COMPLETED, on_completed, api,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, api, MHD_OPTION_ARRAY,
        options->key ? tls : tls + 3, MHD_OPTION_END);
    if (!api->daemon) {
        log_line("cannot start the HTTP server%s",
                 options->key
                     ? ". Are the certificate and the key a pair, in PEM, with no password?"
                     : "");
        return false;
    }
    uv_timer_start(&api->sweeper, on_sweep, SWEEP_MILLISECONDS, SWEEP_MILLISECONDS);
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
    uv_timer_stop(&api->sweeper);
    uv_idle_stop(&api->idle);
    api->server->on_change = NULL;
}
