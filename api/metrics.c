/* No label holds anything that a user wrote. */
#include "api/metrics.h"

#include "api/clients.h"
#include "api/problem.h"
#include "api/routes.h"
#include "schema/json_write.h"
#include "schema/timestamp.h"
#include "server/log.h"

#include <inttypes.h>

static const double bounds[DURATION_BUCKETS] = {0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10};

static void log_request(const struct request *request, bool whole, double seconds)
{
    struct buffer line = {0};
    log_event_begin(&line, "request");
    const char *const texts[][2] = {{",\"client\":", request->client->address},
                                    {",\"method\":", request->method},
                                    {",\"path\":", request->path}};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        buffer_text(&line, texts[i][0]);
        write_string(&line, texts[i][1]);
    }
    buffer_text(&line, ",\"status\":");
    write_number(&line, request->reply.status, 3);
    buffer_text(&line, ",\"ms\":");
    write_number(&line, 1000 * seconds, 3);
    buffer_text(&line, whole ? "" : ",\"broken\":true");
    log_event_end(&line);
}

void metrics_record(const struct request *request, bool whole)
{
    struct metrics *metrics = &request->api->metrics;
    double seconds = clock_elapsed() - request->began;
    log_request(request, whole, seconds);
    size_t k = 0, bucket = 0;
    while (k < metrics->tally_count && (metrics->tallies[k].route != request->route ||
                                        metrics->tallies[k].status != request->reply.status))
        k++;
    if (k < TALLIES) {
        metrics->tally_count += k == metrics->tally_count;
        metrics->tallies[k].route = request->route;
        metrics->tallies[k].status = request->reply.status;
        metrics->tallies[k].count++;
    }
    if (request->watch.on_tick) /* it asked to wait */
        return;
    while (bucket < DURATION_BUCKETS && seconds > bounds[bucket])
        bucket++;
    metrics->durations[bucket]++;
    metrics->seconds += seconds;
}

static void describe(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_one(struct buffer *out, const char *name, const char *type, double value,
                      const char *help)
{
    describe(out, name, type, help);
    buffer_printf(out, "%s %.15g\n", name, value);
}

static void write_requests(struct buffer *out, const struct metrics *metrics)
{
    describe(out, "freshet_http_requests_total", "counter", "Requests, with code 0 if unanswered.");
    for (size_t k = 0; k < metrics->tally_count; k++) {
        const struct route *route = metrics->tallies[k].route;
        buffer_printf(out,
                      "freshet_http_requests_total{method=\"%s\",route=\"%s\",code=\"%u\"} %" PRIu64
                      "\n",
                      route ? route->method : "other", route ? route->path : "other",
                      metrics->tallies[k].status, metrics->tallies[k].count);
    }
    const char *name = "freshet_http_request_duration_seconds";
    uint64_t count = 0;
    describe(out, name, "histogram", "Of requests that do not wait for a job.");
    for (size_t k = 0; k < DURATION_BUCKETS; k++)
        buffer_printf(out, "%s_bucket{le=\"%g\"} %" PRIu64 "\n", name, bounds[k],
                      count += metrics->durations[k]);
    count += metrics->durations[DURATION_BUCKETS];
    buffer_printf(out, "%s_bucket{le=\"+Inf\"} %" PRIu64 "\n%s_sum %.9g\n%s_count %" PRIu64 "\n",
                  name, count, name, metrics->seconds, name, count);
}

static void write_relay(struct buffer *out, struct relay_figures relay)
{
    write_one(out, "freshet_nats_up", "gauge", relay.connected,
              "1 while runs can be handed to the broker.");
    write_one(out, "freshet_remote_workers", "gauge", (double)relay.threads,
              "Threads of remote workers.");
    write_one(out, "freshet_remote_workers_busy", "gauge", (double)relay.tickets,
              "Runs that are out with them.");
}

void metrics_serve(struct request *request)
{
    struct server *server = request->api->server;
    struct store_figures store;
    struct dispatch_figures done = dispatch_figures(server->dispatch);
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    if (!accept_stored(request, store_figures(server->store, &store)))
        return;
    struct buffer *out = reply_begin(request, 200, "text/plain; version=0.0.4; charset=utf-8");
    describe(out, "freshet_build_info", "gauge", "Always 1.");
    buffer_text(out, "freshet_build_info{version=\"" PACKAGE_VERSION "\"} 1\n");
    describe(out, "freshet_jobs", "gauge", "Jobs in the store.");
    for (enum job_status status = 0; status < JOB_STATUSES; status++)
        buffer_printf(out, "freshet_jobs{status=\"%s\"} %" PRId64 "\n", job_status_names[status],
                      store.jobs[status]);
    describe(out, "freshet_runs_total", "counter", "Jobs that a worker took to their end.");
    for (enum job_status status = JOB_SUCCEEDED; status <= JOB_FAILED; status++)
        buffer_printf(out, "freshet_runs_total{status=\"%s\"} %" PRIu64 "\n",
                      job_status_names[status], done.ended[status]);
    write_one(out, "freshet_compute_seconds_total", "counter", done.cpu_seconds,
              "CPU time of runs that are over.");
    write_one(out, "freshet_members_total", "counter", (double)done.members,
              "Members of ensembles whose results were stored.");
    if (server->relay)
        write_relay(out, relay_figures(server->relay));
    write_one(out, "freshet_workers", "gauge", (double)server->options.workers,
              "Workers, without the one for short jobs.");
    write_one(out, "freshet_workers_busy", "gauge", (double)workers_busy(server->workers),
              "Workers that have a job.");
    write_one(out, "freshet_queue_limit", "gauge", (double)server->options.longest_queue,
              "Jobs that may wait.");
    write_one(out, "freshet_store_bytes", "gauge", (double)store.bytes,
              "Room that the store uses.");
    write_one(out, "freshet_connections", "gauge", (double)request->api->client_count,
              "Open connections.");
    write_one(out, "freshet_log_lines_dropped_total", "counter", (double)log_dropped(),
              "Lines that the log's reader was too slow for.");
    write_one(out, "process_resident_memory_bytes", "gauge", (double)resident, "Resident memory.");
    write_requests(out, &request->api->metrics);
}
