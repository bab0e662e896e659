#include "api/request.h"

#include "api/gzip.h"
#include "api/problem.h"
#include "schema/json_write.h"
#include "schema/suggest.h"

#include <math.h>
#include <microhttpd.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { HEAVY_BODY = 1 << 20 };

static void run_task(uv_work_t *work)
{
    struct request *request = work->data;
    if (request->api->stopping && !request->reply.begun)
        problem(request, 503, "The daemon is stopping. Try again.");
    else
        request->task(request);
    gzip_reply(request);
}

static void end_task(uv_work_t *work, int status)
{
    (void)status;
    struct request *request = work->data;
    struct api *api = request->api;
    if (request == api->heavy && (api->heavy = request->next_heavy))
        uv_queue_work(work->loop, &api->heavy->work, run_task, end_task);
    if (request->after)
        request->after(request);
    api->working--;
    request_resume(request);
}

void request_work(struct request *request, handler *task)
{
    struct api *api = request->api;
    request_suspend(request);
    request->task = task;
    request->work.data = request;
    api->working++;
    if (request->body.size > HEAVY_BODY) {
        *(api->heavy ? &api->last_heavy->next_heavy : &api->heavy) = request;
        api->last_heavy = request;
        if (api->heavy != request)
            return;
    }
    uv_queue_work(&api->server->loop, &request->work, run_task, end_task);
}

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *request_parameter(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

static bool parse_number(struct request *request, const char *name, double least, double most,
                         bool whole, double *value)
{
    const char *text = request_parameter(request, name);
    if (!text)
        return true;
    char *end;
    double number = strtod(text, &end);
    if (*text && !*end && number >= least && number <= most &&
        (!whole || number == floor(number))) {
        *value = number;
        return true;
    }
    problem(request, 400, "\"%s\" is \"%.40s\". Give a %snumber from %.16g to %.16g.", name, text,
            whole ? "whole " : "", least, most);
    return false;
}

bool request_number(struct request *request, const char *name, double least, double most,
                    double *value)
{
    return parse_number(request, name, least, most, false, value);
}

bool request_count(struct request *request, const char *name, int64_t least, int64_t most,
                   int64_t *value)
{
    double number = (double)*value;
    bool sound = parse_number(request, name, (double)least, (double)most, true, &number);
    *value = (int64_t)number;
    return sound;
}

bool request_choice(struct request *request, const char *name, const char *const *choices,
                    int *value)
{
    const char *word = request_parameter(request, name);
    int index = word ? word_index(word, choices) : *value;
    if (word && index < 0) {
        problem_word(request, name, word, choices);
        return false;
    }
    *value = index;
    return true;
}

struct buffer *reply_begin(struct request *request, unsigned status, const char *type)
{
    request->reply.status = status;
    request->reply.type = type;
    buffer_free(&request->reply.body);
    return &request->reply.body;
}

void reply_json(struct request *request, unsigned status, json_t *json)
{
    struct buffer *body = reply_begin(request, status, JSON_TYPE);
    write_json(body, json, EXACT_DIGITS);
    buffer_text(body, "\n");
    body->failed |= !json;
    json_decref(json);
}

void reply_header(struct request *request, const char *name, const char *format, ...)
{
    size_t i = 0;
    while (i + 1 < REPLY_HEADERS && request->reply.headers[i].name)
        i++;
    request->reply.headers[i].name = name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(request->reply.headers[i].value, sizeof request->reply.headers[i].value, format,
              arguments);
    va_end(arguments);
}

bool reply_unchanged(struct request *request, const char *tag)
{
    const char *held = request_header(request, MHD_HTTP_HEADER_IF_NONE_MATCH);
    bool unchanged = held && (strstr(held, tag) || strcmp(held, "*") == 0);
    if (unchanged)
        reply_begin(request, 304, NULL);
    return unchanged;
}

void reply_tag(struct request *request, const char *tag)
{
    /* Weak, because it holds for the compressed body too. */
    reply_header(request, MHD_HTTP_HEADER_ETAG, "W/\"%s\"", tag);
    reply_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
}
