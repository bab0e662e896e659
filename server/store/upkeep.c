/* Keeps the store sound and small: its health, its figures, retention, and giving back room. */
#include "server/store/private.h"

#include "schema/timestamp.h"
#include "server/log.h"
#include "server/store/folder.h"

#include <stdio.h>

/* Other writes get their turn after so much of each kind of work. */
enum { JOBS_AT_ONCE = 50, PAGES_AT_ONCE = 2000 };
/* Free pages that are not worth giving back. */
enum { SLACK_PAGES = 64 };

/* The file shrinks only when the log is written back into it. */
static void write_back(struct store *store)
{
    pthread_mutex_lock(&store->write_lock);
    while (store->group)
        pthread_cond_wait(&store->committed, &store->write_lock);
    /* A backup reads for a long time, and writes are not to wait for it. */
    sqlite3_busy_timeout(store->writer.handle, 20);
    store->log_is_long =
        sqlite3_wal_checkpoint_v2(store->writer.handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL,
                                  NULL) != SQLITE_OK;
    sqlite3_busy_timeout(store->writer.handle, DB_PATIENCE);
    pthread_mutex_unlock(&store->write_lock);
}

bool store_has_room(struct store *store, size_t bytes)
{
    if (folder_has_room(store->folder, bytes))
        return true;
    write_back(store);
    return folder_has_room(store->folder, bytes);
}

enum store_status store_check(struct store *store)
{
    /* A new connection, because the others may answer from their caches. */
    struct db fresh;
    db_open(&fresh, store->path.data, false);
    db_number(&fresh, db_query(&fresh, "SELECT length(id) FROM jobs ORDER BY number DESC", ""));
    int error = db_finish(&fresh), moved = 0;
    if (error)
        log_line("the store cannot be read: %s", fresh.message);
    db_close(&fresh);
    if (error || !store_has_room(store, 0))
        return error ? store_status_of(error) : STORE_DISK_FULL;
    struct db *db = store_write(store);
    sqlite3_file_control(db->handle, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved)
        log_line("%s has been moved or replaced while in use", store->path.data);
    /* Two changes, since SQLite skips one that changes nothing. */
    db_script(db, "UPDATE tallies SET jobs = jobs + 1; UPDATE tallies SET jobs = jobs - 1");
    return store_done(store, db, moved ? STORE_FAILED : STORE_OK);
}

static int64_t free_pages(struct db *db)
{
    return db_number(db, db_query(db, "PRAGMA freelist_count", ""));
}

static int64_t bytes_in_use(struct db *db)
{
    return (db_number(db, db_query(db, "PRAGMA page_count", "")) - free_pages(db)) *
           db_number(db, db_query(db, "PRAGMA page_size", ""));
}

enum store_status store_figures(struct store *store, struct store_figures *figures)
{
    struct db *db = store_read(store);
    *figures = (struct store_figures){.bytes = bytes_in_use(db)};
    for (enum job_status status = 0; status < JOB_STATUSES; status++)
        figures->jobs[status] = store_tally(db, status);
    return store_done(store, db, STORE_OK);
}

/* The job that has been over for longest, if it is due. To make room, the last one is spared: it
 * may not have been read yet. */
static bool find_expired(struct db *db, struct retention retention, struct job *job)
{
    sqlite3_stmt *query = db_query(db,
                                   "SELECT " JOB_COLUMNS " FROM jobs WHERE finished_at IS NOT NULL "
                                   "ORDER BY finished_at LIMIT 2",
                                   "");
    if (store_next_job(db, query, job) != STORE_OK)
        return false;
    bool last = !db_row(db, query);
    sqlite3_reset(query);
    double age = (double)(timestamp_now() - job->finished_at) / 1000;
    return (retention.seconds > 0 && age > retention.seconds) ||
           (retention.bytes > 0 && !last && (double)bytes_in_use(db) > retention.bytes);
}

static bool expire_some(struct store *store, struct retention retention)
{
    struct job jobs[JOBS_AT_ONCE] = {0};
    size_t count = 0;
    struct db *db = store_write(store);
    for (; count < JOBS_AT_ONCE && find_expired(db, retention, &jobs[count]); count++)
        db_run(db, db_query(db, "DELETE FROM jobs WHERE number = ?", "i", jobs[count].number));
    enum store_status status = store_done(store, db, STORE_OK);
    for (size_t i = 0; i < JOBS_AT_ONCE; i++) {
        if (i < count && status == STORE_OK)
            log_job("expired", &jobs[i]);
        job_free(&jobs[i]);
    }
    return status == STORE_DISK_FULL ? folder_spend_reserve(store->folder)
                                     : status == STORE_OK && count == JOBS_AT_ONCE;
}

static bool shrink_some(struct store *store)
{
    char pragma[50];
    struct db *db = store_read(store);
    int64_t pages = free_pages(db);
    if (store_done(store, db, STORE_OK) != STORE_OK ||
        (pages <= SLACK_PAGES && !store->log_is_long))
        return false;
    /* Moving pages takes room too, so on a full disk it is done in smaller steps. */
    enum store_status status = STORE_DISK_FULL;
    int step = 8 * PAGES_AT_ONCE;
    while (status == STORE_DISK_FULL && (step /= 8) > 0) {
        snprintf(pragma, sizeof pragma, "PRAGMA incremental_vacuum(%d)", step);
        db = store_write(store);
        db_script(db, pragma);
        status = store_done(store, db, STORE_OK);
        write_back(store);
    }
    return status == STORE_OK && pages > step;
}

bool store_tidy(struct store *store, struct retention retention)
{
    bool more = (retention.seconds > 0 || retention.bytes > 0) && expire_some(store, retention);
    more |= shrink_some(store);
    if (!more)
        folder_keep_reserve(store->folder);
    return more;
}
