/* Opens the socket that the daemon listens on. */
#ifndef FRESHET_API_LISTEN_H
#define FRESHET_API_LISTEN_H

#include <stdbool.h>

enum listen_status { LISTEN_OK, LISTEN_BAD_ADDRESS, LISTEN_FAILED };

struct listener {
    int socket;
    char address[100]; /* HOST:PORT, as it was bound */
    bool loopback;
};

/* `address` is HOST:PORT, on loopback unless `anywhere`. Port 0 takes a free one. Logs why if it
 * fails. */
enum listen_status listen_on(const char *address, bool anywhere, struct listener *listener);

#endif
