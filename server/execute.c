#include "server/execute.h"

#include "schema/compute.h"
#include "schema/json_write.h"

#include <stdlib.h>
#include <uv.h>

struct execution {
    struct store *store;
    struct job *job;
    progress_hook *hook;
    void *context;
    struct batch batch;
    enum store_status stored; /* the first trouble in keeping results */
};

static bool put(void *context, struct chunk_key key, const void *data, size_t size)
{
    struct execution *execution = context;
    if (!batch_add(&execution->batch, key, data, size))
        execution->stored = STORE_FAILED;
    return execution->stored == STORE_OK;
}

static bool publish(void *context)
{
    struct execution *execution = context;
    if (execution->stored == STORE_OK)
        execution->stored = store_report(execution->store, execution->job, &execution->batch);
    batch_clear(&execution->batch);
    return execution->stored == STORE_OK &&
           execution->hook(execution->context, execution->job->progress);
}

static bool progress(void *context, double simulated_seconds, double share)
{
    struct execution *execution = context;
    execution->job->progress = (struct job_progress){share, simulated_seconds};
    return execution->hook(execution->context, execution->job->progress);
}

/* Takes the reference. */
static void set_failed(struct job *job, json_t *error)
{
    struct buffer text = {0};
    write_json(&text, error, DEFAULT_DIGITS);
    json_decref(error);
    buffer_string(&text);
    free(job->error);
    job->error = text.data;
    job->status = JOB_FAILED;
}

static void fail(struct job *job, const char *code, const char *message)
{
    set_failed(job, json_pack("{ss ss}", "code", code, "message", message));
}

static void run(struct execution *execution, const struct buffer *text)
{
    struct job *job = execution->job;
    struct scenario scenario;
    struct chunk_sink sink = {execution, put, publish, progress};
    json_t *error = NULL;
    if (scenario_read(&scenario, text->data, text->size, job->created_at) != SCENARIO_OK) {
        fail(job, "unreadable", "The scenario could not be read again. Send it to /v1/check.");
    } else if (compute_scenario(&scenario, &sink, &error) == COMPUTE_DONE) {
        job->status = JOB_SUCCEEDED;
        job->progress = (struct job_progress){1, scenario.model.duration};
    } else if (error) {
        set_failed(job, error);
    }
    scenario_free(&scenario);
}

void execute_job(struct store *store, struct job *job, progress_hook *hook, void *context)
{
    struct execution execution = {store, job, hook, context, .stored = STORE_OK};
    struct buffer text = {0};
    execution.stored = store_scenario(store, job->number, &text);
    if (execution.stored == STORE_OK)
        run(&execution, &text);
    buffer_free(&text);
    if (job_has_ended(job))
        publish(&execution);

    /* A job whose results are not all stored has failed, and that must be stored in the end. */
    if (execution.stored == STORE_DISK_FULL)
        fail(job, "disk_full",
             "The disk filled up while results were being stored. Make room, for "
             "instance by deleting jobs, and submit the scenario again.");
    else if (execution.stored == STORE_FAILED)
        fail(job, "store_failed", "The results could not be stored. The daemon's log says why.");
    batch_clear(&execution.batch);
    while (execution.stored >= STORE_DISK_FULL && hook(context, job->progress)) {
        execution.stored = store_report(store, job, &execution.batch);
        if (execution.stored >= STORE_DISK_FULL)
            uv_sleep(500);
    }
    batch_free(&execution.batch);
}
