/* A remote worker: threads that take tickets from JetStream, and one that keeps up their leases. */
#ifndef FRESHET_SERVER_REMOTE_CREW_H
#define FRESHET_SERVER_REMOTE_CREW_H

#include "server/remote/broker.h"

/* Works until SIGINT or SIGTERM. Logs why and gives false if it cannot begin. */
bool crew_run(struct broker *broker, size_t threads);

#endif
