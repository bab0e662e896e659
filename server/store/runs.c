/* Jobs as workers see them, and their results. */
#include "server/store/private.h"

#include "schema/timestamp.h"
#include "server/log.h"
#include "server/store/folder.h"

void store_put_chunk(struct db *db, int64_t number, struct chunk_key key, const void *packed,
                     size_t size)
{
    db_run(db, db_query(db, "INSERT OR REPLACE INTO chunks VALUES (?, ?, ?, ?, ?)", "iiiib", number,
                        (int64_t)key.kind, (int64_t)key.series, (int64_t)key.index, packed, size));
}

#define CLAIM(choice)                                                                             \
    "UPDATE jobs SET status = 'running', started_at = ? WHERE number = (SELECT min(number) FROM " \
    "jobs " choice " status = 'queued' AND runs <= ?) RETURNING " JOB_COLUMNS

enum store_status store_claim(struct store *store, unsigned choice, struct job *job)
{
    const char *sql = choice & CLAIM_SHORT
                          ? CLAIM("INDEXED BY short_jobs_waiting WHERE short = 1 AND")
                          : CLAIM("WHERE");
    struct db *db = store_write(store);
    sqlite3_stmt *query =
        db_query(db, sql, "ii", timestamp_now(), choice & CLAIM_SINGLE_RUN ? 1 : INT64_MAX);
    return store_done(store, db, store_next_job(db, query, job));
}

enum store_status store_runs_done(struct store *store, const struct job *job, bool *done)
{
    struct db *db = store_read(store);
    sqlite3_stmt *query = db_query(
        db, "SELECT position FROM chunks WHERE job = ? AND kind = ? AND position BETWEEN 0 AND ?",
        "iii", job->number, (int64_t)CHUNK_ROW, job->runs - 1);
    while (db_row(db, query))
        done[sqlite3_column_int64(query, 0)] = true;
    return store_done(store, db, STORE_OK);
}

enum store_status store_report(struct store *store, const struct job *job,
                               const struct buffer *batch)
{
    if (batch->size > 0 && !store_has_room(store, batch->size))
        return STORE_DISK_FULL;
    struct db *db = store_write(store);
    bool running = db_run(
        db,
        db_query(
            db,
            "UPDATE jobs SET status = ?1, progress = max(progress, ?2), "
            "simulated_time = max(simulated_time, ?3), error = ?4, "
            "finished_at = iif(?1 = 'running', NULL, ?5) WHERE number = ?6 AND status = 'running'",
            "tddtii", job_status_names[job->status], job->progress.share,
            job->progress.simulated_time, job->error, timestamp_now(), job->number));
    struct batch_chunk chunk;
    for (size_t offset = 0; running && batch_next(batch, &offset, &chunk);)
        store_put_chunk(db, job->number, chunk.key, chunk.data, chunk.size);
    enum store_status status = store_done(store, db, running ? STORE_OK : STORE_NOT_FOUND);
    /* The caller will try again to record a failure. */
    if (status == STORE_DISK_FULL && batch->size == 0)
        folder_spend_reserve(store->folder);
    return status;
}

/* Runs a statement that gives the jobs that it changes, and logs them. */
static void change_jobs(struct db *db, sqlite3_stmt *query, const char *event)
{
    struct job job = {0};
    while (store_next_job(db, query, &job) == STORE_OK)
        log_job(event, &job);
    job_free(&job);
}

enum store_status store_requeue(struct store *store, int64_t most_crashes)
{
    static const char cause[] =
        "The daemon crashed or was killed %d times while this job was running, so the job may be "
        "the cause. Check the memory that it needs, and the daemon's log.";
    struct db *db = store_write(store);
    db_run(db,
           db_query(db,
                    "DELETE FROM chunks WHERE kind > ?1 AND (kind < ?2 OR kind > ?3) "
                    "AND job IN (SELECT number FROM jobs WHERE status = 'running' AND NOT EXISTS "
                    "(SELECT 1 FROM chunks WHERE job = number AND kind = ?2 AND series = 0 AND "
                    "position = 0))",
                    "iii", (int64_t)CHUNK_LAYOUT, (int64_t)CHUNK_ROW, (int64_t)CHUNK_BAND));
    if (most_crashes > 0) {
        db_run(db,
               db_query(db, "UPDATE jobs SET crashes = crashes + 1 WHERE status = 'running'", ""));
        change_jobs(
            db,
            db_query(db,
                     "UPDATE jobs SET status = 'failed', progress = 0, simulated_time = 0, "
                     "finished_at = ?, "
                     "error = json_object('code', 'crashed', 'message', format(?, crashes)) "
                     "WHERE status = 'running' AND crashes >= ? RETURNING " JOB_COLUMNS,
                     "iti", timestamp_now(), cause, most_crashes),
            "failed");
    }
    change_jobs(
        db,
        db_query(db,
                 "UPDATE jobs SET status = 'queued', progress = iif(runs > 1, progress, 0), "
                 "simulated_time = 0, "
                 "started_at = NULL WHERE status = 'running' RETURNING " JOB_COLUMNS,
                 ""),
        "requeued");
    return store_done(store, db, STORE_OK);
}

enum chunk_found store_chunk(struct store *store, int64_t number, struct chunk_key key,
                             struct buffer *into)
{
    struct db *db = store_read(store);
    sqlite3_stmt *query = db_query(
        db, "SELECT data FROM chunks WHERE job = ? AND kind = ? AND series = ? AND position = ?",
        "iiii", number, (int64_t)key.kind, (int64_t)key.series, (int64_t)key.index);
    bool found = db_row(db, query);
    if (found) {
        const void *packed = sqlite3_column_blob(query, 0);
        if (!packer_expand(&db->packer, packed, (size_t)sqlite3_column_bytes(query, 0), into))
            db_fail(db, SQLITE_CORRUPT, "a chunk of results is damaged");
    }
    if (store_done(store, db, STORE_OK) != STORE_OK)
        return CHUNK_UNREADABLE;
    return found ? CHUNK_FOUND : CHUNK_ABSENT;
}
