/* Result documents. A small one is sent whole; a large one is streamed as it is written. */
#include "api/routes.h"

#include "api/problem.h"
#include "schema/json_write.h"
#include "schema/read/reader.h"
#include "schema/timestamp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { PIECE = 1 << 19 };

static bool read_timestamp(struct request *request, const char *name, double *milliseconds)
{
    const char *text = request_parameter(request, name);
    int64_t parsed;
    char *end;
    if (!text)
        return true;
    if (!timestamp_parse(text, &parsed)) {
        parsed = strtoll(text, &end, 10);
        if (!*text || *end) {
            problem(request, 400,
                    "\"%s\" is \"%.40s\". Give an RFC 3339 time, like "
                    "2030-05-31T14:00:00Z, or milliseconds since 1970.",
                    name, text);
            return false;
        }
    }
    *milliseconds = (double)parsed;
    return true;
}

static bool read_query(struct request *request, struct document_query *query)
{
    *query = document_whole();
    int format = FORMAT_JSON;
    int64_t digits = query->digits, points = 0, rows = INT32_MAX;
    bool sound = request_choice(request, "format", WORDS("json", "csv", "rows"), &format) &&
                 request_count(request, "digits", 1, EXACT_DIGITS, &digits) &&
                 request_count(request, "max_points", 2, 1000000000, &points) &&
                 request_count(request, "max_rows", 0, INT32_MAX, &rows) &&
                 request_number(request, "time", -1e12, 1e12, &query->time) &&
                 read_timestamp(request, "from", &query->from) &&
                 read_timestamp(request, "to", &query->to);
    query->format = (enum format)format;
    query->digits = (int)digits;
    query->max_points = (size_t)points;
    query->max_rows = (size_t)rows;
    query->succeeded = request->job.status == JOB_SUCCEEDED;
    query->gauge = request_parameter(request, "gauge");
    return sound;
}

static enum chunk_found get_chunk(void *context, struct chunk_key key, struct buffer *into)
{
    const struct request *request = context;
    return store_chunk(request->api->server->store, request->job.number, key, into);
}

static enum document_status write_piece(struct request *request)
{
    enum document_status status = document_write(request->document, &request->reply.body, PIECE);
    if (status != DOCUMENT_OK || document_is_written(request->document))
        request->reply.more = NULL;
    return status;
}

static void write_next_piece(struct request *request)
{
    request->reply.broken = write_piece(request) != DOCUMENT_OK;
}

static void continue_stream(struct request *request)
{
    request_work(request, write_next_piece);
}

static void refuse(struct request *request, enum document_status status)
{
    const struct job *job = &request->job;
    if (status == DOCUMENT_UNFINISHED)
        problem(request, 409,
                "Only a job that has succeeded has this result, and this job's status "
                "is \"%s\".%s",
                job_status_names[job->status],
                job_has_ended(job) ? "" : " Wait for it with ?wait= on the job.");
    else if (status == DOCUMENT_NO_SUCH_GAUGE)
        problem(request, 404,
                "The job has nothing named \"%.100s\". Leave out \"gauge\" to see all.",
                request_parameter(request, "gauge"));
    else if (status == DOCUMENT_NO_ENSEMBLE)
        problem(request, 404, "This job's scenario has no \"ensemble\".");
    else if (status == DOCUMENT_TOO_FEW_POINTS)
        problem(request, 400,
                "So few points cannot keep every peak. Give a \"max_points\" of two for each gauge "
                "and three for each structure, or ask for one \"gauge\".");
    else
        problem(request, 500,
                "The results could not be read. The daemon's log says why, unless "
                "the job has just been deleted.");
}

/* What a job that has succeeded gives for a query never changes, but with the program. */
static void make_tag(const struct request *request, char *tag, size_t room)
{
    const char *document = strrchr(request->route->path, '/');
    uLong sum = crc32(0, (const Bytef *)document, (uInt)strlen(document));
    for (const char *const *name = request->route->parameters; *name; name++) {
        const char *value = request_parameter(request, *name);
        sum =
            crc32(sum, (const Bytef *)(value ? value : "\n"), value ? (uInt)strlen(value) + 1 : 1);
    }
    snprintf(tag, room, "%s-%08lx-" PACKAGE_VERSION, request->job.id, sum);
}

static bool write_document(struct request *request, const struct document_type *type,
                           const struct document_query *query)
{
    reply_begin(request, 200, query->format == FORMAT_CSV ? "text/csv; charset=utf-8" : JSON_TYPE);
    enum document_status status =
        document_open(&request->document, type, (struct chunk_source){request, get_chunk}, query);
    if (status == DOCUMENT_OK) {
        request->reply.more = continue_stream;
        status = write_piece(request);
    }
    if (status != DOCUMENT_OK)
        refuse(request, status);
    return status == DOCUMENT_OK;
}

static void reply_document(struct request *request, const struct document_type *type)
{
    struct document_query query;
    if (!read_query(request, &query))
        return;
    char tag[80];
    make_tag(request, tag, sizeof tag);
    bool final = request->job.status == JOB_SUCCEEDED;
    bool sound = (final && reply_unchanged(request, tag)) || write_document(request, type, &query);
    if (final && sound)
        reply_tag(request, tag);
    else
        reply_header(request, "Cache-Control", "no-store");
    /* A table has no other place to say that it is only a part. */
    reply_header(request, "Freshet-Job-Status", "%s", job_status_names[request->job.status]);
}

static bool find_latest(struct request *request)
{
    struct job_filter filter;
    size_t count;
    if (!read_job_filter(request, &filter))
        return false;
    filter.status = job_status_names[JOB_SUCCEEDED];
    filter.limit = 1;
    if (!accept_stored(request,
                       store_list(request->api->server->store, &filter, &request->job, &count)))
        return false;
    if (count == 0)
        problem(request, 404, "No job%s has succeeded yet.",
                filter.label ? " with this label" : "");
    else
        reply_header(request, "Content-Location", "/v1/jobs/%s%s", request->job.id,
                     strrchr(request->route->path, '/'));
    return count > 0;
}

/* Of the job that the path names, or else of the latest. */
static void reply_of_job(struct request *request, const struct document_type *type)
{
    struct server *server = request->api->server;
    if (*request->name ? accept_stored(request, server_find(server, request->name, &request->job))
                       : find_latest(request))
        reply_document(request, type);
}

void results_summary(struct request *request)
{
    reply_of_job(request, &document_summary);
}

void results_envelope(struct request *request)
{
    reply_of_job(request, &document_envelope);
}

void results_profiles(struct request *request)
{
    reply_of_job(request, &document_profiles);
}

void results_hydrographs(struct request *request)
{
    reply_of_job(request, &document_hydrographs);
}

void results_ensemble(struct request *request)
{
    reply_of_job(request, &document_ensemble);
}
