/* Jobs as clients see them: submit, find, list, cancel, delete. */
#include "server/store/private.h"

#include "schema/suggest.h"
#include "schema/timestamp.h"
#include "server/store/folder.h"

#include <stdio.h>
#include <string.h>

static const char *text_at(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? text : "";
}

enum store_status store_next_job(struct db *db, sqlite3_stmt *query, struct job *job)
{
    if (!db_row(db, query))
        return STORE_NOT_FOUND;
    int status = word_index(text_at(query, 2), job_status_names);
    bool has_error = sqlite3_column_type(query, 10) != SQLITE_NULL;
    struct job found = {
        .number = sqlite3_column_int64(query, 0),
        .status = status < 0 ? JOB_FAILED : (enum job_status)status,
        .progress = {sqlite3_column_double(query, 3), sqlite3_column_double(query, 4)},
        .created_at = sqlite3_column_int64(query, 5),
        .started_at = sqlite3_column_int64(query, 6),
        .finished_at = sqlite3_column_int64(query, 7),
        .runs = sqlite3_column_int64(query, 11),
        .members = sqlite3_column_int64(query, 12),
        .name = strdup(text_at(query, 8)),
        .labels = strdup(text_at(query, 9)),
        .error = has_error ? strdup(text_at(query, 10)) : NULL,
    };
    snprintf(found.id, sizeof found.id, "%s", text_at(query, 1));
    job_free(job);
    *job = found;
    if (!found.name || !found.labels || (has_error && !found.error))
        db_fail(db, SQLITE_NOMEM, "out of memory");
    return STORE_OK;
}

static enum store_status find(struct db *db, const char *id, struct job *job)
{
    return store_next_job(
        db, db_query(db, "SELECT " JOB_COLUMNS " FROM jobs WHERE id = ?", "t", id), job);
}

enum store_status store_find(struct store *store, const char *id, struct job *job)
{
    struct db *db = store_read(store);
    return store_done(store, db, find(db, id, job));
}

static enum store_status find_by_key(struct db *db, const struct submission *submission,
                                     struct job *job)
{
    sqlite3_stmt *query = db_query(db, "SELECT " JOB_COLUMNS " FROM jobs WHERE idempotency_key = ?",
                                   "t", submission->idempotency_key);
    if (store_next_job(db, query, job) != STORE_OK)
        return STORE_NOT_FOUND;
    query = db_query(db, "SELECT text = ? FROM scenarios WHERE job = ?", "bi", submission->text,
                     submission->size, job->number);
    return db_number(db, query) ? STORE_OK : STORE_KEY_REUSED;
}

int64_t store_tally(struct db *db, enum job_status status)
{
    return db_number(db, db_query(db, "SELECT jobs FROM tallies WHERE status = ?", "t",
                                  job_status_names[status]));
}

static enum store_status insert(struct db *db, const struct submission *submission, struct job *job)
{
    if (store_tally(db, JOB_QUEUED) >= submission->longest_queue)
        return STORE_QUEUE_FULL;
    store_next_job(
        db,
        db_query(db,
                 "INSERT INTO jobs (id, name, labels, status, created_at, idempotency_key, short, "
                 "runs, members) "
                 "VALUES (lower(hex(randomblob(?))), ?, ?, 'queued', ?, ?, ?, ?, ?) "
                 "RETURNING " JOB_COLUMNS,
                 "ittitiii", (int64_t)JOB_ID_LENGTH / 2, submission->name, submission->labels,
                 submission->now, submission->idempotency_key, (int64_t)submission->is_short,
                 submission->runs, submission->members),
        job);
    db_run(db, db_query(db, "INSERT INTO scenarios VALUES (?, ?)", "ib", job->number,
                        submission->text, submission->size));
    db_run(db, db_query(db, "INSERT INTO labels SELECT key || ':' || value, ? FROM json_each(?)",
                        "it", job->number, submission->labels));
    struct buffer packed = {0};
    if (!packer_compress(&db->packer, submission->layout->data, submission->layout->size, &packed))
        db_fail(db, SQLITE_NOMEM, "out of memory");
    store_put_chunk(db, job->number, (struct chunk_key){.kind = CHUNK_LAYOUT}, packed.data,
                    packed.size);
    buffer_free(&packed);
    return STORE_OK;
}

enum store_status store_submit(struct store *store, const struct submission *submission,
                               struct job *job, bool *again)
{
    bool room = store_has_room(store, submission->size + submission->layout->size);
    struct db *db = store_write(store);
    enum store_status status = find_by_key(db, submission, job);
    *again = status == STORE_OK;
    if (status == STORE_NOT_FOUND)
        status = room ? insert(db, submission, job) : STORE_DISK_FULL;
    return store_done(store, db, status);
}

enum store_status store_list(struct store *store, const struct job_filter *filter, struct job *jobs,
                             size_t *count)
{
    /* Three statements, so that each walks an index in order. */
    const char *sql =
        filter->label ? "SELECT " JOB_COLUMNS
                        " FROM labels CROSS JOIN jobs ON number = job WHERE label = ?4 "
                        "AND job < ?1 AND (?3 IS NULL OR status = ?3) ORDER BY job DESC LIMIT ?2"
        : filter->status ? "SELECT " JOB_COLUMNS " FROM jobs WHERE status = ?3 AND number < ?1 "
                           "ORDER BY number DESC LIMIT ?2"
                         : "SELECT " JOB_COLUMNS
                           " FROM jobs WHERE number < ?1 ORDER BY number DESC LIMIT ?2";
    struct db *db = store_read(store);
    sqlite3_stmt *query = db_query(db, sql,
                                   filter->label    ? "iitt"
                                   : filter->status ? "iit"
                                                    : "ii",
                                   filter->before, filter->limit, filter->status, filter->label);
    *count = 0;
    while ((int64_t)*count < filter->limit && store_next_job(db, query, &jobs[*count]) == STORE_OK)
        ++*count;
    return store_done(store, db, STORE_OK);
}

enum store_status store_scenario(struct store *store, int64_t number, struct buffer *text)
{
    struct db *db = store_read(store);
    sqlite3_stmt *query = db_query(db, "SELECT text FROM scenarios WHERE job = ?", "i", number);
    bool found = db_row(db, query);
    if (found) {
        const void *bytes = sqlite3_column_blob(query, 0);
        buffer_add(text, bytes, (size_t)sqlite3_column_bytes(query, 0));
    }
    if (text->failed)
        db_fail(db, SQLITE_NOMEM, "out of memory");
    return store_done(store, db, found ? STORE_OK : STORE_NOT_FOUND);
}

enum store_status store_cancel(struct store *store, const char *id, struct job_progress reached,
                               struct job *job, bool *changed)
{
    struct db *db = store_write(store);
    *changed =
        db_run(db, db_query(db,
                            "UPDATE jobs SET status = 'cancelled', finished_at = ?, "
                            "progress = max(progress, ?), simulated_time = max(simulated_time, ?) "
                            "WHERE id = ? AND status IN ('queued', 'running')",
                            "iddt", timestamp_now(), reached.share, reached.simulated_time, id));
    return store_done(store, db, find(db, id, job));
}

enum store_status store_delete(struct store *store, const char *id, struct job *job)
{
    enum store_status status;
    do {
        struct db *db = store_write(store);
        status = find(db, id, job);
        db_run(db, db_query(db, "DELETE FROM jobs WHERE id = ?", "t", id));
        status = store_done(store, db, status);
    } while (status == STORE_DISK_FULL && folder_spend_reserve(store->folder));
    return status;
}
