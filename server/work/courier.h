/* Delivers a run's reports. From its first batch on it does so on a thread of its own, so that the
 * solver waits neither for compression nor for the disk or the network, unless they fall behind. */
#ifndef FRESHET_SERVER_WORK_COURIER_H
#define FRESHET_SERVER_WORK_COURIER_H

#include "server/job.h"
#include "server/store/packing.h"

#include <jansson.h>
#include <uv.h>

struct report {
    struct job_progress progress; /* of the run */
    double cpu_seconds;           /* that it has taken */
    const struct buffer *batch;   /* packed, to be stored; NULL if there is only progress */
    bool last;
    json_t *error; /* of a run that has failed */
};

/* Called many times a second, on one thread at a time. Giving false abandons the run, and no last
 * report comes. */
typedef bool report_hook(void *context, const struct report *report);

/* Ready once its first two members are set. */
struct courier {
    report_hook *hook;
    void *context;
    struct packer packer;
    struct buffer packed;
    bool out_of_memory;
    bool threaded;
    uv_thread_t thread;
    uv_mutex_t lock; /* over the rest, while there is a thread */
    uv_cond_t changed;
    struct report news;
    struct buffer parcel; /* not yet packed */
    bool has_parcel, closing, abandoned;
};

/* `batch` is not yet packed, and is left empty; it is NULL for progress alone. Gives whether the
 * run is to go on. */
bool courier_send(struct courier *courier, const struct report *report, struct buffer *batch);
/* Sends the last report, and frees all. */
void courier_finish(struct courier *courier, struct report report, const struct buffer *batch);

json_t *job_error(const char *code, const char *message);

#endif
