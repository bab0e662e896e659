/* The connection to NATS, and what the daemon and its remote workers say over it.
 *
 * JetStream carries only tickets, each for one run: it delivers a ticket to one worker, and to
 * another if that one does not keep up its lease. All else is a request to the daemon, which stores
 * it before it answers. A message is a line of JSON, and then any bytes.
 *
 *   ticket   {ticket, job, run, created_at, size, cpu_seconds, most_cells}
 *   hello    {worker, version, threads, tickets} -> {version, lease}; at least thrice in a lease
 *   begin    {ticket, attempt} -> {verdict}; the worker draws the number, and supersedes any other
 *   read     {ticket, attempt, offset} -> {verdict} and a piece of the scenario
 *   report   {ticket, attempt, share, time, cpu_seconds} -> {verdict}; with a piece of a batch also
 *            {piece, whole, last, error}. Pieces are numbered, so one may be sent again.
 *   resign   {ticket, attempt} -> {verdict}; the worker is stopping */
#ifndef FRESHET_SERVER_REMOTE_BROKER_H
#define FRESHET_SERVER_REMOTE_BROKER_H

#include "schema/buffer.h"

#include <jansson.h>
#include <nats/nats.h>

/* All but the first two may be NULL. */
struct broker_options {
    const char *url, *queue;
    const char *credentials, *authority, *certificate, *key; /* files */
};

enum verdict {
    VERDICT_GO_ON,
    VERDICT_AGAIN,      /* ask again in a moment */
    VERDICT_OVER,       /* acknowledge the ticket: the run is done, or no longer wanted */
    VERDICT_SUPERSEDED, /* leave the ticket alone: JetStream would take a stale acknowledgement */
};

struct broker {
    struct broker_options options;
    natsConnection *connection; /* NULL until it has been made; it then mends itself */
    jsCtx *jetstream;
    /* Workers of one version share a subject and a consumer. */
    char version[40], stream[80], consumer[80], work_subject[128], daemon_subject[80];
    natsStatus trouble; /* that was last logged */
};

enum broker_status { BROKER_UP, BROKER_ABSENT, BROKER_REFUSED };

/* These two log what is wrong, but the same trouble only once. The broker is to be closed anyway.
 */
bool broker_open(struct broker *broker, const struct broker_options *options);
enum broker_status broker_connect(struct broker *broker);
void broker_close(struct broker *broker);
bool broker_is_up(const struct broker *broker);
/* The library's words for this thread's last error. */
const char *broker_explain(natsStatus status);
/* The most bytes to put after a line. */
size_t broker_piece_size(const struct broker *broker);

struct message {
    natsMsg *raw;
    json_t *line;
    const char *bytes;
    size_t size;
};

/* Takes the reference to `line`. */
void message_write(struct buffer *out, json_t *line, const char *bytes, size_t size);
struct message message_read(natsMsg *raw);
json_int_t message_integer(const struct message *message, const char *key);
double message_number(const struct message *message, const char *key);
void message_free(struct message *message);

/* Asks the daemon. The answer has no line if none came. */
struct message broker_ask(const struct broker *broker, const struct buffer *request,
                          double seconds);

#endif
