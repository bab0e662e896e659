#include "server/work/execute.h"

#include "schema/timestamp.h"
#include "server/store/batch.h"
#include "solver/base/numeric.h"

struct execution {
    struct courier courier;
    double cpu_seconds, began; /* its allowance, and this thread's clock when it began */
    struct buffer batch;
    struct report report;

    struct pace {
        double spent, share;
    } mark; /* when its pace was last judged */
};

static bool put(void *context, struct chunk_key key, const void *data, size_t size)
{
    struct execution *execution = context;
    return batch_add(&execution->batch, key, data, size);
}

static bool tell(struct execution *execution, struct buffer *batch)
{
    execution->report.cpu_seconds = clock_computed() - execution->began;
    return courier_send(&execution->courier, &execution->report, batch);
}

static bool publish(void *context)
{
    struct execution *execution = context;
    return tell(execution, &execution->batch);
}

/* Fails a run that has used up its time, or has become so slow that it surely will. */
static bool has_time(struct execution *execution)
{
    enum { HOPELESS = 10 }; /* times the allowance */
    struct report *report = &execution->report;
    struct pace now = {report->cpu_seconds, report->progress.share}, mark = execution->mark;
    double allowed = execution->cpu_seconds, needed = 0;
    if (now.spent > mark.spent + lesser(5, allowed / 4)) {
        execution->mark = now;
        if (mark.share > 0) /* the steady start makes no headway in time */
            needed =
                (1 - now.share) * (now.spent - mark.spent) / greater(now.share - mark.share, 1e-15);
    }
    if (now.spent <= allowed && needed <= HOPELESS * allowed)
        return true;
    double time = report->progress.simulated_time;
    json_t *message = json_sprintf(
        "At t = %.6g s the run %s %.3g s of computing, and the daemon allows %.6g s. Give fewer "
        "cells or a shorter duration, or raise --max-cpu.",
        time, now.spent > allowed ? "had used" : "would need another",
        now.spent > allowed ? now.spent : needed, allowed);
    report->error = json_pack("{ss so sf}", "code", "cpu_limit", "message", message, "time", time);
    return false;
}

static bool progress(void *context, double simulated_seconds, double share)
{
    struct execution *execution = context;
    execution->report.progress = (struct job_progress){share, simulated_seconds};
    return tell(execution, NULL) && has_time(execution);
}

/* Takes the reference to `error`. A run that stops by itself has run out of memory or of time. */
static void finish(struct execution *execution, enum compute_status status, json_t *error,
                   const char *otherwise)
{
    struct report *report = &execution->report;
    report->cpu_seconds = clock_computed() - execution->began;
    report->error = error ? error : report->error;
    if (status != COMPUTE_DONE && !report->error) {
        report->error = job_error("store_failed", otherwise);
        execution->batch.size = 0;
    }
    courier_finish(&execution->courier, *report, &execution->batch);
    json_decref(report->error);
    buffer_free(&execution->batch);
}

void execute_run(const struct study *study, size_t run, double cpu_seconds, report_hook *hook,
                 void *context)
{
    struct execution execution = {
        {.hook = hook, .context = context}, cpu_seconds, .began = clock_computed()};
    json_t *error = NULL;
    enum compute_status status = COMPUTE_FAILED;
    if (study)
        status =
            study_run(study, run, &(struct chunk_sink){&execution, put, publish, progress}, &error);
    else
        error =
            job_error("unreadable", "The scenario could not be read again. Send it to /v1/check.");
    if (study && status == COMPUTE_DONE)
        execution.report.progress = (struct job_progress){1, study->scenario.model.duration};
    finish(&execution, status, error, "There is not enough memory to store the results.");
}

void execute_conclusion(const struct study *study, struct chunk_source source, report_hook *hook,
                        void *context)
{
    struct execution execution = {
        {.hook = hook, .context = context}, INFINITY, .began = clock_computed()};
    json_t *error;
    enum compute_status status = study_conclude(
        study, source, &(struct chunk_sink){&execution, put, publish, progress}, &error);
    execution.report.progress = (struct job_progress){1, study->scenario.model.duration};
    finish(&execution, status, error,
           "The runs' results could not be read back. The daemon's log may say why.");
}
