#include "server/remote/attempt.h"

#include "schema/timestamp.h"
#include "server/work/execute.h"

#include <uv.h>

/* Between reports of progress, which also hear of a cancel; and for an answer. Seconds. */
#define PROGRESS_INTERVAL 0.1
#define PATIENCE 3.0

struct attempt {
    const struct broker *broker;
    const struct message *ticket;
    const atomic_bool *stopping;
    json_int_t number, pieces;
    enum verdict verdict; /* the last; VERDICT_AGAIN if none came */
    double next_report;
    struct buffer request;
};

/* Takes the reference to `more`. */
static void compose(struct attempt *attempt, const char *ask, json_t *more, const char *bytes,
                    size_t size)
{
    json_t *line =
        json_pack("{ss sI sI}", "ask", ask, "ticket", message_integer(attempt->ticket, "ticket"),
                  "attempt", attempt->number);
    json_object_update_new(line, more);
    message_write(&attempt->request, line, bytes, size);
}

static struct message ask_once(struct attempt *attempt, double seconds)
{
    struct message answer = broker_ask(attempt->broker, &attempt->request, seconds);
    attempt->verdict =
        answer.line ? (enum verdict)message_integer(&answer, "verdict") : VERDICT_AGAIN;
    return answer;
}

static struct message insist(struct attempt *attempt)
{
    for (;; uv_sleep(50)) {
        struct message answer = ask_once(attempt, PATIENCE);
        if (attempt->verdict != VERDICT_AGAIN || *attempt->stopping)
            return answer;
        message_free(&answer);
    }
}

static json_t *progress_json(const struct report *report)
{
    return json_pack("{sf sf sf}", "share", report->progress.share, "time",
                     report->progress.simulated_time, "cpu_seconds", report->cpu_seconds);
}

static bool send_batch(struct attempt *attempt, const struct report *report)
{
    size_t offset = 0, most = broker_piece_size(attempt->broker);
    do {
        size_t left = report->batch->size - offset, size = left < most ? left : most;
        json_t *line = progress_json(report);
        json_object_update_new(line, json_pack("{sI sb sb sO*}", "piece", ++attempt->pieces,
                                               "whole", size == left, "last", report->last, "error",
                                               report->error));
        compose(attempt, "report", line, size ? report->batch->data + offset : NULL, size);
        struct message answer = insist(attempt);
        message_free(&answer);
        offset += size;
    } while (attempt->verdict == VERDICT_GO_ON && offset < report->batch->size);
    return attempt->verdict == VERDICT_GO_ON;
}

/* Progress alone is not worth waiting for. */
static bool send_report(void *context, const struct report *report)
{
    struct attempt *attempt = context;
    if (report->batch)
        return send_batch(attempt, report);
    if (clock_elapsed() > attempt->next_report) {
        compose(attempt, "report", progress_json(report), NULL, 0);
        struct message answer = ask_once(attempt, PATIENCE);
        attempt->next_report = clock_elapsed() + (answer.line ? PROGRESS_INTERVAL : PATIENCE);
        message_free(&answer);
    }
    return attempt->verdict <= VERDICT_AGAIN && !*attempt->stopping;
}

static void open_study(struct attempt *attempt, struct shelved *shelved)
{
    const struct message *ticket = attempt->ticket;
    struct buffer text = {0};
    while (attempt->verdict == VERDICT_GO_ON && !text.failed &&
           (json_int_t)text.size < message_integer(ticket, "size")) {
        compose(attempt, "read", json_pack("{sI}", "offset", (json_int_t)text.size), NULL, 0);
        struct message answer = insist(attempt);
        buffer_add(&text, answer.bytes, answer.size);
        message_free(&answer);
    }
    shelved->is_open = attempt->verdict == VERDICT_GO_ON &&
                       study_open(&shelved->study, &text, message_integer(ticket, "created_at"),
                                  (size_t)message_integer(ticket, "most_cells"));
    if (!shelved->is_open)
        study_close(&shelved->study);
    buffer_free(&text);
}

static void run(struct attempt *attempt, struct shelved *shelved)
{
    pthread_mutex_lock(&shelved->lock);
    if (!shelved->is_open)
        open_study(attempt, shelved);
    size_t run = (size_t)message_integer(attempt->ticket, "run");
    bool sound = shelved->is_open && run < plan_runs(&shelved->study.scenario.plan);
    pthread_mutex_unlock(&shelved->lock);
    if (attempt->verdict == VERDICT_GO_ON)
        execute_run(sound ? &shelved->study : NULL, run,
                    message_number(attempt->ticket, "cpu_seconds"), send_report, attempt);
}

bool attempt_ticket(const struct broker *broker, struct shelf *shelf, const struct message *ticket,
                    const atomic_bool *stopping)
{
    struct attempt attempt = {broker, ticket, stopping,
                              .next_report = clock_elapsed() + PROGRESS_INTERVAL};
    const char *job = json_string_value(json_object_get(ticket->line, "job"));
    if (!job)
        return true;
    uv_random(NULL, NULL, &attempt.number, sizeof attempt.number, 0, NULL);
    compose(&attempt, "begin", json_object(), NULL, 0);
    struct message answer = insist(&attempt);

    message_free(&answer);
    struct shelved *shelved = attempt.verdict == VERDICT_GO_ON ? shelf_take(shelf, job) : NULL;
    if (shelved) {
        run(&attempt, shelved);
        shelf_return(shelf, shelved);
    }
    if (attempt.verdict <= VERDICT_AGAIN) {
        compose(&attempt, "resign", json_object(), NULL, 0);
        answer = ask_once(&attempt, 1);
        message_free(&answer);
    }
    buffer_free(&attempt.request);
    return attempt.verdict == VERDICT_OVER;
}
