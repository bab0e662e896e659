/* Submitting, listing, cancelling and deleting jobs. */
#include "api/routes.h"

#include "api/problem.h"
#include "schema/json_write.h"
#include "schema/study/study.h"
#include "schema/timestamp.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_PAGE = 100, LARGEST_PAGE = 1000, LONGEST_KEY = 255 };
#define LAST_NUMBER ((int64_t)1 << 52)

static void write_time(struct buffer *out, const char *key, int64_t time)
{
    if (time)
        buffer_printf(out, ",\"%s\":\"%s\"", key, timestamp_format_fixed(time).text);
    else
        buffer_printf(out, ",\"%s\":null", key);
}

static void write_links(struct buffer *out, const struct job *job)
{
    const char *id = job->id;
    static const char *const links[] = {"events",   "cancel",   "scenario",    "summary",
                                        "envelope", "profiles", "hydrographs", "ensemble"};
    buffer_printf(out, ",\"links\":{\"self\":\"/v1/jobs/%s\"", id);
    for (size_t i = 0; i < sizeof links / sizeof *links - (job->members == 0); i++)
        buffer_printf(out, ",\"%s\":\"/v1/jobs/%s/%s\"", links[i], id, links[i]);
    buffer_text(out, "}");
}

void write_job(struct buffer *out, const struct job *job)
{
    buffer_printf(out, "{\"id\":\"%s\",\"name\":", job->id);
    write_string(out, job->name);
    buffer_printf(out, ",\"labels\":%s,\"status\":\"%s\",\"progress\":", job->labels,
                  job_status_names[job->status]);
    write_number(out, job->progress.share, DEFAULT_DIGITS);
    buffer_text(out, ",\"simulated_time\":");
    write_number(out, job->progress.simulated_time, DEFAULT_DIGITS);
    buffer_printf(out, ",\"runs\":%lld", (long long)job->runs);
    write_time(out, "created_at", job->created_at);
    write_time(out, "started_at", job->started_at);
    write_time(out, "finished_at", job->finished_at);
    buffer_printf(out, ",\"error\":%s", job->error ? job->error : "null");
    write_links(out, job);
    buffer_text(out, "}");
}

void reply_job(struct request *request, unsigned status)
{
    struct buffer *body = reply_begin(request, status, JSON_TYPE);
    write_job(body, &request->job);
    buffer_text(body, "\n");
}

void jobs_submit(struct request *request)
{
    const struct buffer *body = &request->body;
    const char *key = request_header(request, "Idempotency-Key");
    if (key && (!*key || strlen(key) > LONGEST_KEY)) {
        problem(request, 400, "Give an Idempotency-Key of 1 to %d characters.", LONGEST_KEY);
        return;
    }
    int64_t now = timestamp_now();
    struct scenario scenario;
    if (accept_scenario(request,
                        scenario_read(&scenario, body->data, body->size, now,
                                      &request->api->server->options.limits),
                        &scenario)) {
        struct submission submission = {scenario.text.data, scenario.text.size,
                                        .idempotency_key = key, .now = now};
        if (accept_stored(request, server_submit(request->api->server, &scenario, submission,
                                                 &request->job))) {
            reply_job(request, 202);
            reply_header(request, "Location", "/v1/jobs/%s", request->job.id);
        }
    }
    scenario_free(&scenario);
}

static void reply_page(struct request *request, struct job *jobs, size_t count, size_t limit)
{
    struct buffer *body = reply_begin(request, 200, JSON_TYPE);
    buffer_text(body, "{\"jobs\":[");
    for (size_t i = 0; i < count && i < limit; i++) {
        server_freshen(request->api->server, &jobs[i]);
        buffer_text(body, i ? "," : "");
        write_job(body, &jobs[i]);
    }
    if (count > limit)
        buffer_printf(body, "],\"next\":\"%lld\"}\n", (long long)jobs[limit - 1].number);
    else
        buffer_text(body, "],\"next\":null}\n");
}

bool read_job_filter(struct request *request, struct job_filter *filter)
{
    int status = -1;
    *filter = (struct job_filter){
        .label = request_parameter(request, "label"), .before = LAST_NUMBER, .limit = USUAL_PAGE};
    if (filter->label && !strchr(filter->label, ':')) {
        problem(request, 400, "Give \"label\" as key:value.");
        return false;
    }
    bool sound = request_choice(request, "status", job_status_names, &status) &&
                 request_count(request, "limit", 1, LARGEST_PAGE, &filter->limit) &&
                 request_count(request, "cursor", 1, LAST_NUMBER, &filter->before);
    filter->status = status < 0 ? NULL : job_status_names[status];
    return sound;
}

void jobs_list(struct request *request)
{
    struct job_filter filter;
    if (!read_job_filter(request, &filter))
        return;
    /* One more than is shown tells whether there is a next page. */
    size_t limit = (size_t)filter.limit++, count = 0;
    struct job *jobs = calloc(limit + 1, sizeof *jobs);
    if (!jobs)
        problem(request, 503, "There is not enough memory for the answer.");
    else if (accept_stored(request, store_list(request->api->server->store, &filter, jobs, &count)))
        reply_page(request, jobs, count, limit);
    for (size_t i = 0; i < count; i++)
        job_free(&jobs[i]);
    free(jobs);
}

void jobs_cancel(struct request *request)
{
    if (accept_stored(request, server_cancel(request->api->server, request->name, &request->job)))
        reply_job(request, 200);
}

void jobs_delete(struct request *request)
{
    if (accept_stored(request, server_delete(request->api->server, request->name)))
        reply_begin(request, 204, NULL);
}

static void reply_member(struct request *request, const struct buffer *text, size_t member)
{
    struct study study;
    bool open = study_open(&study, text, request->job.created_at, 0);
    size_t members = study.scenario.plan.members;
    json_t *variant = open && member <= members ? study_member(&study, member) : NULL;
    if (variant)
        write_json(reply_begin(request, 200, JSON_TYPE), variant, EXACT_DIGITS);
    else if (open && member > members)
        problem(request, 404, "There is no member %zu: the job has %zu.", member, members);
    else
        problem(request, 503, "There is not enough memory for the answer.");
    json_decref(variant);
    study_close(&study);
}

void jobs_scenario(struct request *request)
{
    struct store *store = request->api->server->store;
    struct buffer text = {0};
    int64_t member = 0;
    if (request_count(request, "member", 1, INT32_MAX, &member) &&
        accept_stored(request, store_find(store, request->name, &request->job)) &&
        accept_stored(request,
                      store_scenario(store, request->job.number,
                                     member ? &text : reply_begin(request, 200, JSON_TYPE))) &&
        member)
        reply_member(request, &text, (size_t)member);
    buffer_free(&text);
}
