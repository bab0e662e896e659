/* Opens the socket that the daemon listens on. */
#ifndef FRESHET_API_LISTEN_H
#define FRESHET_API_LISTEN_H

enum listen_status { LISTEN_OK, LISTEN_BAD_ADDRESS, LISTEN_FAILED };

struct listener {
    int socket;
    char url[100];
};

/* `address` is HOST:PORT, on loopback. Port 0 takes a free one. Logs why if it fails. */
enum listen_status listen_on(const char *address, struct listener *listener);

#endif
