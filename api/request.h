/* One request, as handlers see it. A handler fills in the reply and returns. If it has suspended
 * the request, the reply is sent when that is resumed. */
#ifndef FRESHET_API_REQUEST_H
#define FRESHET_API_REQUEST_H

#include "api/api.h"
#include "schema/results/document.h"

enum { REPLY_HEADERS = 12 };

struct request;
typedef void handler(struct request *request);

struct reply {
    unsigned status;
    const char *type;
    struct buffer body;
    struct {
        const char *name;
        char value[240];
    } headers[REPLY_HEADERS];
    /* For a stream: called on the loop when the body has been sent and emptied. It is to suspend
     * the request, which is resumed once there is more; NULL ends the stream. */
    handler *more;
    struct z_stream_s *gzip; /* NULL unless the body is compressed */
    bool quiet;              /* a problem that is to be sent with the status 200 */
    bool begun;              /* its headers have gone */
    bool broken;             /* drop the connection, so that a part is not taken for the whole */
};

struct request {
    struct api *api;
    struct MHD_Connection *connection;
    struct client *client;
    double began;               /* by clock_elapsed */
    char method[12], path[160]; /* for the log */
    const struct route *route;
    char name[64]; /* the path's variable part */
    struct buffer body;
    size_t body_held; /* of the API's body_bytes */
    bool head, handled, suspended;
    struct reply reply;
    size_t sent; /* of the reply's body */

    uv_work_t work;
    handler *task, *after; /* on the pool, and then on the loop */
    struct request *next_heavy;
    enum store_status stored; /* from a task to what comes after it */
    struct job job;
    struct document *document;
    struct {
        handler *on_change, *on_tick;
        struct request *next, **link;
        double until, next_event, next_look; /* by clock_elapsed */
    } watch;
};

/* Only on the loop. */
void request_suspend(struct request *request);
void request_resume(struct request *request);
/* Suspends the request while a task runs on the thread pool. Large bodies take turns there, which
 * bounds the memory for reading them and leaves threads for the rest. */
void request_work(struct request *request, handler *task);

const char *request_header(const struct request *request, const char *name);
/* A parameter of the query; NULL if it is absent. */
const char *request_parameter(const struct request *request, const char *name);
/* These leave `*value` alone if the parameter is absent. If it is wrong they reply with a problem
 * and give false. */
bool request_number(struct request *request, const char *name, double least, double most,
                    double *value);
bool request_count(struct request *request, const char *name, int64_t least, int64_t most,
                   int64_t *value);
bool request_choice(struct request *request, const char *name, const char *const *choices,
                    int *value);

/* Sets the status and type, and gives the emptied body to write to. */
struct buffer *reply_begin(struct request *request, unsigned status, const char *type);
/* Takes the reference. */
void reply_json(struct request *request, unsigned status, json_t *json);
void reply_header(struct request *request, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Replies with 304 and gives true if the client holds what has this tag. */
bool reply_unchanged(struct request *request, const char *tag);
/* Lets the client keep the reply, and ask with the tag whether it still holds. */
void reply_tag(struct request *request, const char *tag);

#define JSON_TYPE "application/json"

#endif
