/* The daemon without its HTTP: the loop, the store and the workers, and what can be done to jobs.
 */
#ifndef FRESHET_SERVER_SERVER_H
#define FRESHET_SERVER_SERVER_H

#include "schema/scenario.h"
#include "server/remote/relay.h"
#include "server/work/workers.h"

#include <uv.h>

struct server_options {
    const char *folder;
    size_t workers;
    struct dispatch_options dispatch;
    struct relay_options relay; /* not used without a URL */
    size_t longest_queue;
    struct limits limits;
    struct retention retention;
};

struct server {
    struct server_options options;
    uv_loop_t loop;
    struct store *store;
    struct dispatch *dispatch;
    struct workers *workers;
    struct relay *relay; /* may be NULL */
    uv_signal_t signals[2];
    uv_timer_t upkeep_timer;
    uv_work_t upkeep;
    bool tidying; /* the upkeep is on the thread pool */
    bool untidy;  /* the upkeep has more to do */
    /* Called on the loop after a job's status has changed, or the job has been deleted. */
    void (*on_change)(void *context, int64_t number);
    void *context;
    uv_async_t news;
    uv_mutex_t news_lock;
    struct buffer changed; /* the numbers of those jobs */
};

/* Logs why and gives false if it cannot. Jobs that were running go back into the queue. */
bool server_open(struct server *server, const struct server_options *options);
/* Runs the loop until SIGINT or SIGTERM. */
void server_run(struct server *server);
/* Ends the process, if a worker cannot be stopped. */
void server_close(struct server *server);

/* These may be called on any thread, and all but server_find wait for the disk. */
enum store_status server_submit(struct server *server, const struct scenario *scenario,
                                struct submission submission, struct job *job);
enum store_status server_find(struct server *server, const char *id, struct job *job);
enum store_status server_cancel(struct server *server, const char *id, struct job *job);
enum store_status server_delete(struct server *server, const char *id);
/* Brings a running job's progress up to date, without a look at the store. */
void server_freshen(struct server *server, struct job *job);

#endif
