/* What the two halves of the relay share: handing out tickets (relay.c) and answering the workers
 * (relay_answers.c). */
#ifndef FRESHET_SERVER_REMOTE_RELAY_PRIVATE_H
#define FRESHET_SERVER_REMOTE_RELAY_PRIVATE_H

#include "server/remote/relay.h"

#include <uv.h>

/* Requests that are answered at once, and can share a commit. */
enum { LISTENERS = 8 };

/* A run that is out. */
struct ticket {
    struct ticket *next;
    json_int_t number;
    double heard; /* when a worker last spoke of it, by clock_elapsed */
    bool busy;    /* a thread is using the rest, without the lock */
    struct task task;
    json_int_t attempt; /* 0 until a worker begins */
    size_t attempts;

    json_int_t pieces; /* of this attempt */
    struct buffer batch;
};

struct relay {
    struct dispatch *dispatch;
    struct dispatch_options limits;
    double lease;
    struct broker broker;
    natsSubscription *listeners[LISTENERS];
    uv_thread_t thread;
    bool complained; /* of a queue that cannot be used */
    uv_mutex_t lock; /* over the rest */
    uv_cond_t changed;
    struct ticket *tickets;
    size_t ticket_count, listening;
    json_int_t last_number;
    json_t *workers; /* by name: {threads, heard} */
    bool news;       /* their threads have changed */
    bool ready;      /* the stream and its consumer are there */
    bool stopping;
};

void relay_answer(natsConnection *connection, natsSubscription *subscription, natsMsg *raw,
                  void *relay);
/* Takes a busy ticket back, without the lock. */
void relay_withdraw(struct relay *relay, struct ticket *ticket);

#endif
