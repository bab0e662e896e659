/* Answers the requests of remote workers, on the NATS library's threads. */
#include "server/remote/relay_private.h"

#include "schema/suggest.h"
#include "schema/timestamp.h"
#include "server/log.h"
#include "solver/base/numeric.h"

#include <string.h>

struct exchange {
    struct relay *relay;
    const struct message *request;
    struct ticket *ticket; /* busy */
    json_t *line;          /* of the answer */
    struct buffer bytes;
};

/* The lock must be held. */
static struct ticket *find_ticket(const struct relay *relay, json_int_t number)
{
    struct ticket *ticket = relay->tickets;
    while (ticket && ticket->number != number)
        ticket = ticket->next;
    return ticket;
}

static void hello(struct exchange *exchange)
{
    enum { MOST_THREADS = 1024 };
    struct relay *relay = exchange->relay;
    json_t *line = exchange->request->line, *number;
    const char *name = json_string_value(json_object_get(line, "worker")),
               *version = json_string_value(json_object_get(line, "version"));
    json_object_update_new(exchange->line, json_pack("{ss sf}", "version", relay->broker.version,
                                                     "lease", relay->lease));
    if (!name || !version || strcmp(version, relay->broker.version) != 0)
        return;
    json_int_t threads =
        (json_int_t)clamp(message_number(exchange->request, "threads"), 0, MOST_THREADS);
    size_t index;
    uv_mutex_lock(&relay->lock);
    if (threads !=
        json_integer_value(json_object_get(json_object_get(relay->workers, name), "threads"))) {
        relay->news = true;
        uv_cond_broadcast(&relay->changed);
    }
    json_object_set_new(relay->workers, name,
                        json_pack("{sI sf}", "threads", threads, "heard", clock_elapsed()));
    json_array_foreach (json_object_get(line, "tickets"), index, number) {
        struct ticket *ticket = find_ticket(relay, json_integer_value(number));
        if (ticket)
            ticket->heard = clock_elapsed();
    }
    uv_mutex_unlock(&relay->lock);
}

static enum verdict begin(struct exchange *exchange)
{
    struct relay *relay = exchange->relay;
    struct ticket *ticket = exchange->ticket;
    struct report report = {0};
    struct buffer no_results = {0};
    json_int_t attempt = message_integer(exchange->request, "attempt");
    if (attempt == ticket->attempt)
        return VERDICT_GO_ON;
    if (ticket->attempts > 0)
        log_job("redelivered", ticket->task.job);
    if (ticket->attempts++ >= relay->limits.most_crashes)
        report = (struct report){
            .batch = &no_results,
            .last = true,
            .error =
                job_error("crashed", "Several workers in turn vanished while they had this run, so "
                                     "the run may be the cause. "
                                     "Check the memory that it needs, and the workers' logs.")};
    bool going = dispatch_report(relay->dispatch, &ticket->task, &report) && !report.last;
    json_decref(report.error);
    ticket->pieces = 0;
    ticket->batch.size = 0;
    ticket->attempt = attempt;
    return going ? VERDICT_GO_ON : VERDICT_OVER;
}

static enum verdict read_scenario(struct exchange *exchange)
{
    const struct buffer *text = exchange->ticket->task.text;
    double size = (double)text->size,
           offset = clamp(message_number(exchange->request, "offset"), 0, size);
    buffer_add(&exchange->bytes, text->data + (size_t)offset,
               (size_t)lesser(size - offset, (double)broker_piece_size(&exchange->relay->broker)));
    return exchange->bytes.failed ? VERDICT_AGAIN : VERDICT_GO_ON;
}

static bool is_whole(const struct buffer *batch)
{
    struct batch_chunk chunk;
    size_t offset = 0;
    while (batch_next(batch, &offset, &chunk)) {
    }
    return !batch->failed && offset == batch->size;
}

static enum verdict take_report(struct exchange *exchange)
{
    const struct message *request = exchange->request;
    struct ticket *ticket = exchange->ticket;
    struct report report = {
        {clamp(message_number(request, "share"), 0, 1), message_number(request, "time")},
        .cpu_seconds = message_number(request, "cpu_seconds")};
    json_int_t piece = message_integer(request, "piece");
    if (piece > ticket->pieces + 1)
        return VERDICT_OVER;
    if (piece > ticket->pieces) {
        ticket->pieces = piece;
        buffer_add(&ticket->batch, request->bytes, request->size);
        report.batch =
            json_is_true(json_object_get(request->line, "whole")) ? &ticket->batch : NULL;
    }
    if (report.batch) {
        if (!is_whole(report.batch))
            return VERDICT_OVER;
        report.last = json_is_true(json_object_get(request->line, "last"));
        report.error = report.last ? json_object_get(request->line, "error") : NULL;
    }
    bool going = dispatch_report(exchange->relay->dispatch, &ticket->task, &report) && !report.last;
    if (report.batch)
        ticket->batch.size = 0;
    return going ? VERDICT_GO_ON : VERDICT_OVER;
}

/* The run goes back to the dispatch, from which the daemon's own workers can take it too. */
static enum verdict resign(struct exchange *exchange)
{
    (void)exchange;
    return VERDICT_OVER;
}

static enum verdict answer_on_ticket(struct exchange *exchange,
                                     enum verdict (*answer)(struct exchange *))
{
    struct relay *relay = exchange->relay;
    uv_mutex_lock(&relay->lock);
    struct ticket *ticket = exchange->ticket =
        find_ticket(relay, message_integer(exchange->request, "ticket"));
    enum verdict verdict =
        !ticket        ? VERDICT_OVER
        : ticket->busy ? VERDICT_AGAIN
        : answer != begin && message_integer(exchange->request, "attempt") != ticket->attempt
            ? VERDICT_SUPERSEDED
            : VERDICT_GO_ON;
    if (verdict == VERDICT_GO_ON)
        ticket->busy = true;
    uv_mutex_unlock(&relay->lock);
    if (verdict != VERDICT_GO_ON)
        return verdict;
    verdict = answer(exchange);
    if (verdict == VERDICT_OVER) {
        relay_withdraw(relay, ticket);
        return verdict;
    }
    uv_mutex_lock(&relay->lock);
    ticket->busy = false;
    ticket->heard = clock_elapsed();
    uv_mutex_unlock(&relay->lock);
    return verdict;
}

void relay_answer(natsConnection *connection, natsSubscription *subscription, natsMsg *raw,
                  void *relay)
{
    static const char *const names[] = {"begin", "read", "report", "resign", NULL};
    static enum verdict (*const answers[])(struct exchange *) = {begin, read_scenario, take_report,
                                                                 resign};
    (void)subscription;
    struct message request = message_read(raw);
    struct exchange exchange = {relay, &request, .line = json_object()};
    struct buffer out = {0};
    const char *ask = json_string_value(json_object_get(request.line, "ask"));
    int index = word_index(ask ? ask : "", names);
    if (index < 0)
        hello(&exchange);
    else
        json_object_set_new(exchange.line, "verdict",
                            json_integer(answer_on_ticket(&exchange, answers[index])));
    message_write(&out, exchange.line, exchange.bytes.data, exchange.bytes.size);
    if (!out.failed && natsMsg_GetReply(raw))
        natsConnection_Publish(connection, natsMsg_GetReply(raw), out.data, (int)out.size);
    buffer_free(&out);
    buffer_free(&exchange.bytes);
    message_free(&request);
}
