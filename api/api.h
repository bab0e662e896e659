/* The HTTP interface: libmicrohttpd, driven by the server's loop. */
#ifndef FRESHET_API_API_H
#define FRESHET_API_API_H

#include "server/server.h"

struct api {
    struct server *server;
    struct MHD_Daemon *daemon;
    uv_poll_t poll;
    uv_idle_t idle;
    uv_timer_t timer;  /* for libmicrohttpd */
    uv_timer_t ticker; /* for requests that watch a job */
    struct request *watchers;
    size_t working; /* requests on the thread pool */
    bool stopping;
};

/* Takes over a listening socket. Logs why and gives false if it cannot. */
bool api_start(struct api *api, struct server *server, int socket);
/* Ends all requests. The struct must last until the server has been closed. */
void api_stop(struct api *api);

#endif
