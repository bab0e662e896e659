/* The HTTP interface: libmicrohttpd, driven by the server's loop. */
#ifndef FRESHET_API_API_H
#define FRESHET_API_API_H

#include "api/metrics.h"
#include "api/tokens.h"
#include "server/server.h"

#include <stdatomic.h>

struct api_options {
    size_t largest_body, connections;
    double idle_seconds;
    const struct tokens *tokens;   /* NULL if none is needed */
    bool open;                     /* to other machines without them */
    const char *hosts, *origins;   /* lists with commas between; may be NULL */
    const char *certificate, *key; /* in PEM; NULL for plain HTTP */
};

struct api {
    struct server *server;
    struct api_options options;
    struct MHD_Daemon *daemon;
    uv_poll_t poll;
    uv_idle_t idle;
    uv_timer_t timer;   /* for libmicrohttpd */
    uv_timer_t ticker;  /* for requests that watch a job */
    uv_timer_t sweeper; /* for clients that are too slow */
    struct request *watchers;
    size_t watcher_count;
    size_t events_left; /* in this tick */
    struct client *clients;
    size_t client_count;
    size_t body_bytes;                  /* that all requests hold */
    struct request *heavy, *last_heavy; /* with large bodies; the first is being read */
    struct metrics metrics;
    struct {
        double until; /* by clock_elapsed */
        enum store_status status;
    } health;
    size_t working; /* requests on the thread pool */
    atomic_bool stopping;
};

/* Takes over a listening socket. Logs why and gives false if it cannot. */
bool api_start(struct api *api, struct server *server, const struct api_options *options,
               int socket);
/* Ends all requests. The struct must last until the server has been closed. */
void api_stop(struct api *api);

#endif
