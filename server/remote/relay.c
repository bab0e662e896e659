#include "server/remote/relay_private.h"

#include "schema/timestamp.h"
#include "server/log.h"

#include <stdlib.h>

/* A ticket that nobody has spoken of for so many leases has been lost, with the broker's store or
 * with the last worker. */
enum { LEASES_OF_SILENCE = 3 };
/* Between two looks at the tickets and the broker, s. */
#define ROUND 0.25

void relay_withdraw(struct relay *relay, struct ticket *ticket)
{
    dispatch_release(relay->dispatch, &ticket->task);
    uv_mutex_lock(&relay->lock);
    struct ticket **link = &relay->tickets;
    while (*link != ticket)
        link = &(*link)->next;
    *link = ticket->next;
    relay->ticket_count--;
    uv_cond_broadcast(&relay->changed);
    uv_mutex_unlock(&relay->lock);
    buffer_free(&ticket->batch);
    free(ticket);
}

static natsStatus make_queue(const struct relay *relay, jsErrCode *code)
{
    const struct broker *broker = &relay->broker;
    char subjects[sizeof broker->work_subject];
    snprintf(subjects, sizeof subjects, "%s.work.*", broker->stream);
    jsStreamConfig stream;
    jsStreamConfig_Init(&stream);
    stream.Name = broker->stream;
    stream.Subjects = (const char *[]){subjects};
    stream.SubjectsLen = 1;
    stream.Retention = js_WorkQueuePolicy;
    jsConsumerConfig consumer;
    jsConsumerConfig_Init(&consumer);
    consumer.Durable = broker->consumer;
    consumer.FilterSubject = broker->work_subject;
    consumer.AckPolicy = js_AckExplicit;
    consumer.AckWait = (int64_t)(1e9 * relay->lease);
    consumer.MaxAckPending = -1;
    consumer.MaxWaiting = 100000;
    natsStatus status = js_AddStream(NULL, broker->jetstream, &stream, NULL, code);
    /* An operator may have made it with other settings, such as replicas. */
    if (status && *code != JSStreamNameExistErr)
        return status;
    return js_AddConsumer(NULL, broker->jetstream, broker->stream, &consumer, NULL, code);
}

static void stopped_listening(void *context)
{
    struct relay *relay = context;
    uv_mutex_lock(&relay->lock);
    relay->listening--;
    uv_cond_broadcast(&relay->changed);
    uv_mutex_unlock(&relay->lock);
}

/* Tickets that an earlier daemon left are of no use: their runs will be handed out again. */
static const char *begin_listening(struct relay *relay)
{
    struct broker *broker = &relay->broker;
    struct buffer request = {0};
    message_write(&request, json_pack("{ss}", "ask", "hello"), NULL, 0);
    struct message answer = broker_ask(broker, &request, 1);
    bool taken = answer.line != NULL;
    message_free(&answer);
    buffer_free(&request);
    if (taken)
        return "another daemon uses this queue; give each its own --nats-queue";
    js_PurgeStream(broker->jetstream, broker->stream, NULL, NULL);
    for (size_t k = 0; k < LISTENERS; k++) {
        if (natsConnection_QueueSubscribe(&relay->listeners[k], broker->connection,
                                          broker->daemon_subject, "daemon", relay_answer,
                                          relay) == NATS_OK &&
            natsSubscription_SetOnCompleteCB(relay->listeners[k], stopped_listening, relay) ==
                NATS_OK) {
            uv_mutex_lock(&relay->lock);
            relay->listening++;
            uv_mutex_unlock(&relay->lock);
        }
    }
    return NULL;
}

static void set_ready(struct relay *relay, bool ready)
{
    uv_mutex_lock(&relay->lock);
    relay->ready = ready;
    uv_mutex_unlock(&relay->lock);
}

static enum broker_status prepare(struct relay *relay)
{
    enum broker_status status = broker_connect(&relay->broker);
    if (status != BROKER_UP || !broker_is_up(&relay->broker))
        return status == BROKER_UP ? BROKER_ABSENT : status;
    const char *trouble = relay->listeners[0] ? NULL : begin_listening(relay);
    jsErrCode code = 0;
    natsStatus made = trouble ? NATS_OK : make_queue(relay, &code);
    if (made)
        trouble = made == NATS_NO_RESPONDERS || code == JSNotEnabledErr ||
                          code == JSNotEnabledForAccountErr
                      ? "it has no JetStream; start nats-server with -js"
                      : broker_explain(made);
    if (trouble && !relay->complained)
        log_line("cannot use NATS: %s", trouble);
    relay->complained = trouble != NULL;
    set_ready(relay, !trouble);
    return !trouble ? BROKER_UP : made == NATS_TIMEOUT ? BROKER_ABSENT : BROKER_REFUSED;
}

/* The lock must be held. Forgets the workers that have fallen silent. */
static size_t count_threads(struct relay *relay)
{
    size_t threads = 0;
    const char *name;
    json_t *worker;
    void *next;
    json_object_foreach_safe(relay->workers, next, name, worker)
    {
        if (clock_elapsed() > json_real_value(json_object_get(worker, "heard")) + relay->lease)
            json_object_del(relay->workers, name);
        else
            threads += (size_t)json_integer_value(json_object_get(worker, "threads"));
    }
    return threads;
}

static void hand_out(struct relay *relay)
{
    struct ticket *ticket = calloc(1, sizeof *ticket);
    if (!ticket || !dispatch_take(relay->dispatch, false, ROUND, &ticket->task)) {
        free(ticket);
        return;
    }
    const struct task *task = &ticket->task;
    struct buffer text = {0};
    ticket->number = ++relay->last_number;
    ticket->heard = clock_elapsed();
    message_write(&text,
                  json_pack("{sI ss sI sI sI sf sI}", "ticket", ticket->number, "job",
                            task->job->id, "run", (json_int_t)task->run, "created_at",
                            (json_int_t)task->job->created_at, "size", (json_int_t)task->text->size,
                            "cpu_seconds", relay->limits.cpu_seconds, "most_cells",
                            (json_int_t)relay->limits.most_cells),
                  NULL, 0);
    uv_mutex_lock(&relay->lock);
    ticket->next = relay->tickets;
    relay->tickets = ticket;
    relay->ticket_count++;
    uv_mutex_unlock(&relay->lock);
    /* One that does not arrive is taken back in time, like any other that is lost. */
    if (js_Publish(NULL, relay->broker.jetstream, relay->broker.work_subject, text.data,
                   (int)text.size, NULL, NULL) != NATS_OK)
        set_ready(relay, false);
    buffer_free(&text);
}

/* The lock must be held, and is let go for each. */
static void withdraw_lost(struct relay *relay, double silence)
{
    for (struct ticket *ticket = relay->tickets; ticket;) {
        if (ticket->busy || clock_elapsed() < ticket->heard + silence) {
            ticket = ticket->next;
            continue;
        }
        ticket->busy = true;
        relay->ready = false; /* the consumer may have gone too */
        uv_mutex_unlock(&relay->lock);
        relay_withdraw(relay, ticket);
        uv_mutex_lock(&relay->lock);
        ticket = relay->tickets;
    }
}

static void feed(void *context)
{
    struct relay *relay = context;
    size_t threads = 0;
    uv_mutex_lock(&relay->lock);
    for (double looked = 0; !relay->stopping;) {
        bool due = clock_elapsed() > looked + ROUND;
        if (due || relay->news) {
            relay->news = false;
            threads = count_threads(relay);
            withdraw_lost(relay, LEASES_OF_SILENCE * relay->lease);
            looked = due ? clock_elapsed() : looked;
        }
        relay->ready = relay->ready && broker_is_up(&relay->broker);
        bool ready = relay->ready;
        if (ready ? relay->ticket_count >= threads : !due) {
            uv_cond_timedwait(&relay->changed, &relay->lock, (uint64_t)(1e9 * ROUND));
            continue;
        }
        uv_mutex_unlock(&relay->lock);
        if (ready)
            hand_out(relay);
        else
            prepare(relay);
        uv_mutex_lock(&relay->lock);
    }
    uv_mutex_unlock(&relay->lock);
    nats_ReleaseThreadMemory();
}

static void close_relay(struct relay *relay)
{
    for (size_t k = 0; k < LISTENERS; k++)
        natsSubscription_Unsubscribe(relay->listeners[k]);
    uv_mutex_lock(&relay->lock);
    while (relay->listening > 0)
        uv_cond_wait(&relay->changed, &relay->lock);
    withdraw_lost(relay, 0);
    uv_mutex_unlock(&relay->lock);
    for (size_t k = 0; k < LISTENERS; k++)
        natsSubscription_Destroy(relay->listeners[k]);
    broker_close(&relay->broker);
    json_decref(relay->workers);
    uv_cond_destroy(&relay->changed);
    uv_mutex_destroy(&relay->lock);
    free(relay);
}

struct relay *relay_start(struct dispatch *dispatch, const struct dispatch_options *limits,
                          const struct relay_options *options)
{
    struct relay *relay = malloc(sizeof *relay);
    if (!relay)
        return NULL;
    /* No number of an earlier daemon's comes again. */
    *relay = (struct relay){dispatch, *limits, options->lease,
                            .last_number = 1000 * timestamp_now(), .workers = json_object()};
    if (uv_mutex_init(&relay->lock) || uv_cond_init(&relay->changed)) {
        json_decref(relay->workers);
        free(relay);
        return NULL;
    }
    if (broker_open(&relay->broker, &options->broker) && prepare(relay) != BROKER_REFUSED &&
        uv_thread_create(&relay->thread, feed, relay) == 0)
        return relay;
    close_relay(relay);
    return NULL;
}

void relay_stop(struct relay *relay)
{
    uv_mutex_lock(&relay->lock);
    relay->stopping = true;
    uv_cond_broadcast(&relay->changed);
    uv_mutex_unlock(&relay->lock);
    uv_thread_join(&relay->thread);
    close_relay(relay);
}

struct relay_figures relay_figures(struct relay *relay)
{
    uv_mutex_lock(&relay->lock);
    struct relay_figures figures = {relay->ready, count_threads(relay), relay->ticket_count};
    uv_mutex_unlock(&relay->lock);
    return figures;
}
