#include "api/listen.h"

#include "server/log.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct addrinfo *resolve(const char *address)
{
    const char *colon = strrchr(address, ':');
    char host[256], *end;
    if (!colon || colon == address || !colon[1] || strtoul(colon + 1, &end, 10) > 65535 || *end)
        return NULL;
    int bracket = address[0] == '[' && colon[-1] == ']';
    snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * bracket, address + bracket);
    struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_STREAM}, *found;
    const char *numeric = strcmp(host, "localhost") == 0 ? "127.0.0.1" : host;
    return getaddrinfo(numeric, colon + 1, &hints, &found) == 0 ? found : NULL;
}

static bool is_loopback(const struct addrinfo *found)
{
    if (found->ai_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((struct sockaddr_in6 *)found->ai_addr)->sin6_addr);
    return ntohl(((struct sockaddr_in *)found->ai_addr)->sin_addr.s_addr) >> 24 == 127;
}

static bool open_socket(const struct addrinfo *found, struct listener *listener)
{
    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), yes = 1;
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char host[64], port[8];
    listener->socket = fd;
    /* Connections inherit these, and so find out that a silent client's machine has vanished. */
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &yes, sizeof yes);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){30}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){5}, sizeof(int));
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) ||
        bind(fd, found->ai_addr, found->ai_addrlen) || listen(fd, SOMAXCONN) ||
        getsockname(fd, (struct sockaddr *)&bound, &size) ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV))
        return false;
    snprintf(listener->address, sizeof listener->address,
             found->ai_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
    return true;
}

enum listen_status listen_on(const char *address, bool anywhere, struct listener *listener)
{
    struct addrinfo *found = resolve(address);
    if (!found) {
        log_line("\"%s\" is not an address; give one like 127.0.0.1:8080", address);
        return LISTEN_BAD_ADDRESS;
    }
    enum listen_status status = LISTEN_OK;
    listener->loopback = is_loopback(found);
    if (!listener->loopback && !anywhere) {
        log_line(
            "%s is not a loopback address. Give --token-file, or --allow-anyone if all who can "
            "reach it may read, submit and delete jobs.",
            address);
        status = LISTEN_BAD_ADDRESS;
    } else if (!open_socket(found, listener)) {
        log_line("cannot listen on %s: %s. Choose another address with --listen.", address,
                 strerror(errno));
        close(listener->socket);
        status = LISTEN_FAILED;
    }
    freeaddrinfo(found);
    return status;
}
