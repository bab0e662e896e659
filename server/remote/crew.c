#include "server/remote/crew.h"

#include "server/log.h"
#include "server/remote/attempt.h"
#include "solver/base/numeric.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

/* Seconds: between greetings at most, and for which a study that is not used stays open. */
#define LONGEST_PAUSE 1.0
#define SHELF_LIFE 5.0

enum { FETCH_MILLISECONDS = 1000 };

struct hand {
    struct crew *crew;
    pthread_t thread;
    const struct message *ticket; /* under the lock; NULL while it has none */
};

struct crew {
    struct broker *broker;
    char name[20];
    struct shelf shelf;
    pthread_mutex_t lock;
    atomic_bool welcome; /* a daemon of this version has been heard */
    atomic_bool stopping;
    char news[200]; /* that was last logged */
    size_t count;
    struct hand *hands;
};

static void hold(struct hand *hand, const struct message *ticket)
{
    pthread_mutex_lock(&hand->crew->lock);
    hand->ticket = ticket;
    pthread_mutex_unlock(&hand->crew->lock);
}

static natsStatus subscribe(const struct broker *broker, natsSubscription **subscription)
{
    jsSubOptions options;
    jsSubOptions_Init(&options);
    options.Stream = broker->stream;
    options.Consumer = broker->consumer;
    return js_PullSubscribe(subscription, broker->jetstream, broker->work_subject, broker->consumer,
                            NULL, &options, NULL);
}

static natsStatus take_ticket(struct hand *hand, natsSubscription *subscription)
{
    struct crew *crew = hand->crew;
    natsMsgList list = {0};
    natsStatus status = natsSubscription_Fetch(&list, subscription, 1, FETCH_MILLISECONDS, NULL);
    if (status == NATS_OK && list.Count > 0) {
        struct message ticket = message_read(list.Msgs[0]);
        list.Msgs[0] = NULL;
        hold(hand, &ticket);
        bool over = attempt_ticket(crew->broker, &crew->shelf, &ticket, &crew->stopping);
        hold(hand, NULL);
        if (over)
            natsMsg_Ack(ticket.raw, NULL);
        message_free(&ticket);
        shelf_tidy(&crew->shelf, SHELF_LIFE);
    }
    natsMsgList_Destroy(&list);
    return status == NATS_TIMEOUT ? NATS_OK : status;
}

static void *work(void *context)
{
    struct hand *hand = context;
    struct crew *crew = hand->crew;
    natsSubscription *subscription = NULL;
    while (!crew->stopping)
        if (!crew->welcome || !broker_is_up(crew->broker) ||
            (!subscription && subscribe(crew->broker, &subscription)) ||
            take_ticket(hand, subscription))
            uv_sleep(50);
    natsSubscription_Destroy(subscription);
    nats_ReleaseThreadMemory();
    return NULL;
}

/* Gives the tickets' numbers. */
static json_t *renew_leases(struct crew *crew)
{
    json_t *numbers = json_array();
    pthread_mutex_lock(&crew->lock);
    for (const struct hand *hand = crew->hands; hand < crew->hands + crew->count; hand++) {
        if (hand->ticket && broker_is_up(crew->broker)) {
            natsMsg_InProgress(hand->ticket->raw, NULL);
            json_array_append_new(numbers, json_integer(message_integer(hand->ticket, "ticket")));
        }
    }
    pthread_mutex_unlock(&crew->lock);
    return numbers;
}

static void tell_of(struct crew *crew, const char *version)
{
    const struct broker *broker = crew->broker;
    char news[sizeof crew->news];
    if (!version)
        snprintf(news, sizeof news, "waiting for a daemon on the queue \"%s\"", broker->stream);
    else if (!crew->welcome)
        snprintf(news, sizeof news,
                 "the daemon is of version %.40s, and this worker of %s; it takes no work", version,
                 broker->version);
    else
        snprintf(news, sizeof news, "working for the daemon with %zu thread%s", crew->count,
                 crew->count == 1 ? "" : "s");
    if (strcmp(news, crew->news) != 0)
        log_line("%s", news);
    memcpy(crew->news, news, sizeof news);
}

/* Shortens `pause` to suit the daemon's lease. */
static void greet(struct crew *crew, double *pause)
{
    struct buffer request = {0};
    message_write(&request,
                  json_pack("{ss ss ss sI so}", "ask", "hello", "worker", crew->name, "version",
                            crew->broker->version, "threads",
                            (json_int_t)(crew->stopping ? 0 : crew->count), "tickets",
                            renew_leases(crew)),
                  NULL, 0);
    struct message answer = broker_ask(crew->broker, &request, *pause);
    const char *version = json_string_value(json_object_get(answer.line, "version"));
    if (version) {
        crew->welcome = strcmp(version, crew->broker->version) == 0;
        *pause = clamp(message_number(&answer, "lease") / 6, 0.05, LONGEST_PAUSE);
    }
    if (!crew->stopping && broker_is_up(crew->broker))
        tell_of(crew, version);
    message_free(&answer);
    buffer_free(&request);
}

static void keep_up(struct crew *crew, const sigset_t *signals)
{
    double pause = LONGEST_PAUSE;
    do {
        if (broker_connect(crew->broker) == BROKER_UP)
            greet(crew, &pause);
        shelf_tidy(&crew->shelf, SHELF_LIFE);
    } while (sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = (long)(0.999e9 * pause)}) <
             0);
}

bool crew_run(struct broker *broker, size_t threads)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    if (broker_connect(broker) == BROKER_REFUSED)
        return false;
    struct crew crew = {broker, .shelf = {PTHREAD_MUTEX_INITIALIZER, NULL},
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .hands = calloc(threads, sizeof *crew.hands)};
    uint64_t name = 0;
    uv_random(NULL, NULL, &name, sizeof name, 0, NULL);
    snprintf(crew.name, sizeof crew.name, "%016llx", (unsigned long long)name);
    for (; crew.hands && crew.count < threads; crew.count++) {
        crew.hands[crew.count].crew = &crew;
        if (pthread_create(&crew.hands[crew.count].thread, NULL, work, &crew.hands[crew.count]))
            break;
    }
    if (crew.count == threads)
        keep_up(&crew, &signals);
    else
        log_line("cannot start %zu threads", threads);
    crew.stopping = true;
    greet(&crew, &(double){LONGEST_PAUSE});
    for (size_t i = 0; i < crew.count; i++)
        pthread_join(crew.hands[i].thread, NULL);
    shelf_tidy(&crew.shelf, 0);
    free(crew.hands);
    return crew.count == threads;
}
