#include "cli/local_study.h"

#include "schema/study/member.h"
#include "schema/timestamp.h"
#include "server/log.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct local_study {
    const struct study *study;
    /* The members' values can be far larger than memory should be, and wait in a nameless file. */
    int spool;
    struct member_form form;
    pthread_mutex_t lock; /* over the rest */
    struct chunk_memory *results;
    size_t next_run;
    double work; /* that has been done, as plan_work counts it */
    bool stopped;
    json_t *error;
    bool on_terminal, bar_shown;
    double next_bar; /* when to draw it */
};

struct local_run {
    struct local_study *all;
    size_t number;
    double share;
};

/* Takes the reference. The first error is kept. */
static bool stop(struct local_study *all, json_t *error)
{
    pthread_mutex_lock(&all->lock);
    if (all->stopped)
        json_decref(error);
    else
        all->error = error;
    all->stopped = true;
    pthread_mutex_unlock(&all->lock);
    return false;
}

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static bool spool_failed(struct local_study *all)
{
    return stop(
        all,
        json_pack(
            "{so}", "message",
            json_sprintf(
                "The members' results cannot be kept in %s: %s. Set TMPDIR to a folder with room.",
                temporary_folder(), strerror(errno))));
}

static bool open_spool(struct local_study *all)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/freshet-XXXXXX", temporary_folder());
    all->form = member_form(&all->study->scenario.model, &all->study->scenario.plan);
    all->spool = mkstemp(path);
    return (all->spool >= 0 && unlink(path) == 0) || spool_failed(all);
}

static off_t place_in_spool(const struct local_study *all, struct chunk_key key)
{
    return (off_t)((key.index * all->form.count + key.series * all->form.block) * sizeof(double));
}

static bool put(void *context, struct chunk_key key, const void *data, size_t size)
{
    struct local_study *all = ((struct local_run *)context)->all;
    if (key.kind == CHUNK_VALUES) {
        errno = ENOSPC; /* if only a part is written */
        return pwrite(all->spool, data, size, place_in_spool(all, key)) == (ssize_t)size ||
               spool_failed(all);
    }
    pthread_mutex_lock(&all->lock);
    bool kept = chunk_memory_put(all->results, key, data, size);
    pthread_mutex_unlock(&all->lock);
    return kept;
}

static enum chunk_found get(void *context, struct chunk_key key, struct buffer *into)
{
    struct local_study *all = context;
    if (key.kind != CHUNK_VALUES)
        return chunk_memory_get(all->results, key, into);
    size_t size = member_block_length(&all->form, key.series) * sizeof(double);
    into->size = 0;
    char *room = buffer_reserve(into, size);
    into->size = size;
    return room && pread(all->spool, room, size, place_in_spool(all, key)) == (ssize_t)size
               ? CHUNK_FOUND
               : CHUNK_UNREADABLE;
}

static bool publish(void *context)
{
    (void)context;
    return true;
}

static void draw_bar(struct local_study *all, double simulated_seconds)
{
    static const char full[] = "########################################";
    const struct plan *plan = &all->study->scenario.plan;
    int width = sizeof full - 1;
    double share = all->work / plan_work(plan);
    fprintf(stderr, "\r[%-*.*s] %3.0f %%  ", width, (int)(share * width), full, 100 * share);
    if (plan_runs(plan) > 1)
        fprintf(stderr, "of %zu runs", plan_runs(plan));
    else
        fprintf(stderr, "t = %.0f s", simulated_seconds);
    all->next_bar = clock_elapsed() + 0.1;
    all->bar_shown = true;
}

static bool progress(void *context, double simulated_seconds, double share)
{
    struct local_run *run = context;
    struct local_study *all = run->all;
    pthread_mutex_lock(&all->lock);
    all->work += (share - run->share) * plan_work_of(&all->study->scenario.plan, run->number);
    run->share = share;
    if (all->on_terminal && clock_elapsed() > all->next_bar)
        draw_bar(all, simulated_seconds);
    bool going = !all->stopped;
    pthread_mutex_unlock(&all->lock);
    return going;
}

static bool take_run(struct local_study *all, struct local_run *run)
{
    pthread_mutex_lock(&all->lock);
    *run = (struct local_run){all, all->next_run++, 0};
    bool taken = !all->stopped && run->number < plan_runs(&all->study->scenario.plan);
    pthread_mutex_unlock(&all->lock);
    return taken;
}

static void *work(void *context)
{
    struct local_study *all = context;
    struct local_run run;
    struct chunk_sink sink = {&run, put, publish, progress};
    while (take_run(all, &run)) {
        json_t *error;
        enum compute_status status = study_run(all->study, run.number, &sink, &error);
        if (status == COMPUTE_DONE || (status == COMPUTE_FAILED && run.number > 0 &&
                                       study_put_failure(all->study, run.number, error, &sink)))
            progress(&run, all->study->scenario.model.duration, 1);
        else
            stop(all, json_incref(error));
        json_decref(error);
    }
    return NULL;
}

/* This thread is one of them, so one that cannot be started only costs time. */
static void work_on_threads(struct local_study *all, size_t count)
{
    pthread_t *threads = calloc(count + 1, sizeof *threads);
    size_t started = 0;
    while (threads && started + 1 < count &&
           pthread_create(&threads[started], NULL, work, all) == 0)
        started++;
    work(all);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    free(threads);
}

bool local_study_run(const struct study *study, size_t threads, struct chunk_memory *results)
{
    struct local_study all = {study, -1, .lock = PTHREAD_MUTEX_INITIALIZER, .results = results,
                              .on_terminal = isatty(STDERR_FILENO)};
    size_t runs = plan_runs(&study->scenario.plan);
    struct buffer layout = {0};
    compute_layout(&study->scenario, &layout);
    all.stopped =
        layout.failed || !chunk_memory_put(results, (struct chunk_key){.kind = CHUNK_LAYOUT},
                                           layout.data, layout.size);
    if (study->scenario.plan.members == 0 || open_spool(&all))
        work_on_threads(&all, threads < runs ? threads : runs);
    struct chunk_sink sink = {&(struct local_run){.all = &all}, put, publish, progress};
    json_t *error;
    if (!all.stopped && runs > 1 &&
        study_conclude(study, (struct chunk_source){&all, get}, &sink, &error) != COMPUTE_DONE)
        stop(&all, error);
    if (all.bar_shown)
        fputs("\r\033[K", stderr);
    if (all.stopped)
        log_line("the run failed. %s",
                 all.error ? json_string_value(json_object_get(all.error, "message"))
                           : "Its results need more memory than there is.");
    if (all.spool >= 0)
        close(all.spool);
    json_decref(all.error);
    buffer_free(&layout);
    return !all.stopped;
}
