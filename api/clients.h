/* The open connections. libmicrohttpd ends one that is silent, but not one that trickles, so each
 * also has a deadline here, which only real progress moves. */
#ifndef FRESHET_API_CLIENTS_H
#define FRESHET_API_CLIENTS_H

#include "api/api.h"

struct MHD_Connection;

struct client {
    struct api *api;
    struct client *next, **link;
    int socket;
    char address[48];
    bool surplus;    /* it came when there were too many */
    double deadline; /* by clock_elapsed; infinite while it is the daemon that takes its time */
};

/* NULL when memory runs out. */
struct client *client_open(struct api *api, struct MHD_Connection *connection);
void client_close(struct client *client);
/* From now it has the idle time, and what so many bytes take on a very slow line. */
void client_allow(struct client *client, size_t bytes);
/* The time for so many bytes more. */
void client_credit(struct client *client, size_t bytes);
bool client_has_gone(const struct client *client);
/* Cuts off those that are past their deadline. */
void clients_sweep(struct api *api);

#endif
