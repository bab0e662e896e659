/* A remote worker's attempt at the run of one ticket. */
#ifndef FRESHET_SERVER_REMOTE_ATTEMPT_H
#define FRESHET_SERVER_REMOTE_ATTEMPT_H

#include "server/remote/broker.h"
#include "server/remote/shelf.h"

#include <stdatomic.h>

/* While the daemon cannot be reached it waits, until `stopping`. Gives whether the ticket is to be
 * acknowledged. */
bool attempt_ticket(const struct broker *broker, struct shelf *shelf, const struct message *ticket,
                    const atomic_bool *stopping);

#endif
