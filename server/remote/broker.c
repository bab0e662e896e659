#include "server/remote/broker.h"

#include "schema/json_write.h"
#include "server/log.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Raise it with any change to the messages. */
#define PROTOCOL "1"

enum { LONGEST_QUEUE = 32, LARGEST_PIECE = 1 << 19, LINE_ROOM = 1 << 13 };

static bool is_readable(const char *path)
{
    if (!path || access(path, R_OK) == 0)
        return true;
    log_line("cannot read %s: %s", path, strerror(errno));
    return false;
}

bool broker_open(struct broker *broker, const struct broker_options *options)
{
    const char *queue = options->queue;
    *broker = (struct broker){.options = *options};
    size_t length = 0;
    while (isalnum((unsigned char)queue[length]) || queue[length] == '-')
        length++;
    if (queue[length] || length == 0 || length > LONGEST_QUEUE) {
        log_line("give a --nats-queue of 1 to %d letters, figures and hyphens", LONGEST_QUEUE);
        return false;
    }
    if (!options->certificate != !options->key) {
        log_line("give --nats-cert and --nats-key together");
        return false;
    }
    /* Results travel as native doubles. */
    snprintf(broker->version, sizeof broker->version, "%s-p" PROTOCOL "%s", PACKAGE_VERSION,
             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "-be" : "");
    snprintf(broker->consumer, sizeof broker->consumer, "%s", broker->version);
    for (char *dot; (dot = strchr(broker->consumer, '.'));)
        *dot = '_';
    snprintf(broker->stream, sizeof broker->stream, "%s", queue);
    snprintf(broker->work_subject, sizeof broker->work_subject, "%s.work.%s", queue,
             broker->consumer);
    snprintf(broker->daemon_subject, sizeof broker->daemon_subject, "%s.daemon", queue);
    return is_readable(options->credentials) && is_readable(options->authority) &&
           is_readable(options->certificate) && is_readable(options->key);
}

static void on_lost(natsConnection *connection, void *unused)
{
    (void)unused;
    if (!natsConnection_IsClosed(connection))
        log_line("the connection to NATS is lost; trying again");
}

static void on_mended(natsConnection *connection, void *unused)
{
    (void)connection, (void)unused;
    log_line("the connection to NATS is back");
}

static void on_error(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                     void *unused)
{
    (void)subscription, (void)unused;
    const char *text = NULL;
    natsConnection_GetLastError(connection, &text);
    log_line("NATS: %s", text && *text ? text : natsStatus_GetText(status));
}

static natsStatus set_security(natsOptions *settings, const struct broker_options *options)
{
    natsStatus status = NATS_OK;
    if (options->authority || options->certificate || strncmp(options->url, "tls://", 6) == 0)
        status = natsOptions_SetSecure(settings, true);
    if (!status && options->authority)
        status = natsOptions_LoadCATrustedCertificates(settings, options->authority);
    if (!status && options->certificate)
        status = natsOptions_LoadCertificatesChain(settings, options->certificate, options->key);
    if (!status && options->credentials)
        status = natsOptions_SetUserCredentialsFromFiles(settings, options->credentials, NULL);
    return status;
}

static natsStatus make_connection(struct broker *broker)
{
    natsOptions *settings = NULL;
    natsStatus status = natsOptions_Create(&settings);
    if (status)
        return status;
    natsOptions_SetName(settings, "freshet");
    natsOptions_SetSendAsap(settings, true);
    natsOptions_SetMaxReconnect(settings, -1);
    natsOptions_SetReconnectWait(settings, 250);
    natsOptions_SetPingInterval(settings, 10000);
    natsOptions_SetFailRequestsOnDisconnect(settings, true);
    natsOptions_SetDisconnectedCB(settings, on_lost, NULL);
    natsOptions_SetReconnectedCB(settings, on_mended, NULL);
    natsOptions_SetErrorHandler(settings, on_error, NULL);
    status = natsOptions_SetURL(settings, broker->options.url);
    status = status ? status : set_security(settings, &broker->options);
    status = status ? status : natsConnection_Connect(&broker->connection, settings);
    natsOptions_Destroy(settings);
    return status ? status : natsConnection_JetStream(&broker->jetstream, broker->connection, NULL);
}

/* They begin with a source line, and can quote the URL with its password. */
const char *broker_explain(natsStatus status)
{
    const char *text = nats_GetLastError(NULL), *words = text ? strstr(text, "): ") : NULL;
    return words && !strchr(words, '@') ? words + 3 : natsStatus_GetText(status);
}

enum broker_status broker_connect(struct broker *broker)
{
    natsStatus status = broker->connection ? NATS_OK : make_connection(broker);
    bool absent = status == NATS_NO_SERVER || status == NATS_TIMEOUT || status == NATS_SYS_ERROR;
    const char *at = strrchr(broker->options.url, '@'),
               *address = at ? at + 1 : broker->options.url;
    if (status && status != broker->trouble)
        log_line("cannot connect to NATS at %s: %s%s", address, broker_explain(status),
                 absent ? "; trying again" : "");
    broker->trouble = status;
    return !status ? BROKER_UP : absent ? BROKER_ABSENT : BROKER_REFUSED;
}

void broker_close(struct broker *broker)
{
    jsCtx_Destroy(broker->jetstream);
    natsConnection_Destroy(broker->connection);
    nats_CloseAndWait(1000);
}

bool broker_is_up(const struct broker *broker)
{
    return natsConnection_Status(broker->connection) == NATS_CONN_STATUS_CONNECTED;
}

size_t broker_piece_size(const struct broker *broker)
{
    int64_t most = natsConnection_GetMaxPayload(broker->connection);
    return (size_t)(most > LARGEST_PIECE + LINE_ROOM ? LARGEST_PIECE
                    : most > 2 * (int64_t)LINE_ROOM  ? most - LINE_ROOM
                                                     : LINE_ROOM);
}

void message_write(struct buffer *out, json_t *line, const char *bytes, size_t size)
{
    out->size = 0;
    write_json(out, line, EXACT_DIGITS);
    json_decref(line);
    buffer_text(out, "\n");
    buffer_add(out, bytes, size);
}

struct message message_read(natsMsg *raw)
{
    size_t size = raw ? (size_t)natsMsg_GetDataLength(raw) : 0;
    const char *data = natsMsg_GetData(raw), *end = size ? memchr(data, '\n', size) : NULL;
    if (!end)
        return (struct message){.raw = raw};
    size_t length = (size_t)(end - data);
    return (struct message){raw, json_loadb(data, length, 0, NULL), end + 1, size - length - 1};
}

json_int_t message_integer(const struct message *message, const char *key)
{
    return json_integer_value(json_object_get(message->line, key));
}

double message_number(const struct message *message, const char *key)
{
    return json_number_value(json_object_get(message->line, key));
}

void message_free(struct message *message)
{
    natsMsg_Destroy(message->raw);
    json_decref(message->line);
    *message = (struct message){0};
}

struct message broker_ask(const struct broker *broker, const struct buffer *request, double seconds)
{
    natsMsg *answer = NULL;
    if (broker_is_up(broker) && !request->failed)
        natsConnection_Request(&answer, broker->connection, broker->daemon_subject, request->data,
                               (int)request->size, (int64_t)(1000 * seconds));
    return message_read(answer);
}
