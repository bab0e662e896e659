#include "api/clients.h"

#include "schema/timestamp.h"

#include <microhttpd.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>

#define SLOWEST_LINE 4096.0 /* bytes a second */

struct client *client_open(struct api *api, struct MHD_Connection *connection)
{
    struct client *client = malloc(sizeof *client);
    if (!client)
        return NULL;
    *client = (struct client){
        api, api->clients, &api->clients,
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        .surplus = api->client_count >= api->options.connections};
    const struct sockaddr *address =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    getnameinfo(address,
                address->sa_family == AF_INET ? sizeof(struct sockaddr_in)
                                              : sizeof(struct sockaddr_in6),
                client->address, sizeof client->address, NULL, 0, NI_NUMERICHOST);
    if (api->clients)
        api->clients->link = &client->next;
    api->clients = client;
    api->client_count += !client->surplus;
    client_allow(client, 0);
    return client;
}

void client_close(struct client *client)
{
    if (!client)
        return;
    *client->link = client->next;
    if (client->next)
        client->next->link = client->link;
    client->api->client_count -= !client->surplus;
    free(client);
}

void client_allow(struct client *client, size_t bytes)
{
    /* One that is only to be refused has a second to ask. */
    client->deadline = clock_elapsed() + (client->surplus ? 1 : client->api->options.idle_seconds);
    client_credit(client, bytes);
}

void client_credit(struct client *client, size_t bytes)
{
    client->deadline += (double)bytes / SLOWEST_LINE;
}

bool client_has_gone(const struct client *client)
{
    return poll(&(struct pollfd){client->socket, POLLRDHUP, 0}, 1, 0) > 0;
}

void clients_sweep(struct api *api)
{
    double now = clock_elapsed();
    for (const struct client *client = api->clients; client; client = client->next)
        if (now > client->deadline)
            shutdown(client->socket, SHUT_RDWR);
}
