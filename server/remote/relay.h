/* The daemon's side of remote work (broker.h). It hands out as many runs as the workers that it
 * hears from have threads, so jobs stay in the store's queue until someone is free, and the
 * daemon's own workers go on whatever becomes of the broker. */
#ifndef FRESHET_SERVER_REMOTE_RELAY_H
#define FRESHET_SERVER_REMOTE_RELAY_H

#include "server/remote/broker.h"
#include "server/work/dispatch.h"

struct relay;

struct relay_options {
    struct broker_options broker;
    double lease; /* s */
};

struct relay_figures {
    bool connected;
    size_t threads, tickets;
};

/* Logs why and gives NULL if a setting is wrong. A broker that is not there is waited for. */
struct relay *relay_start(struct dispatch *dispatch, const struct dispatch_options *limits,
                          const struct relay_options *options);
/* After the dispatch has been halted. */
void relay_stop(struct relay *relay);
struct relay_figures relay_figures(struct relay *relay);

#endif
