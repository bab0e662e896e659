/* Jobs as workers see them, and their results. */
#include "server/store_private.h"

#include "schema/timestamp.h"

struct batch_entry {
    struct chunk_key key;
    size_t start, size; /* in the batch's data */
};

bool batch_add(struct batch *batch, struct chunk_key key, const void *data, size_t size)
{
    size_t start = batch->data.size;
    if (!packer_compress(&batch->packer, data, size, &batch->data))
        return false;
    struct batch_entry entry = {key, start, batch->data.size - start};
    buffer_add(&batch->entries, &entry, sizeof entry);
    return !batch->entries.failed;
}

void batch_clear(struct batch *batch)
{
    batch->entries.size = batch->data.size = 0;
}

void batch_free(struct batch *batch)
{
    buffer_free(&batch->entries);
    buffer_free(&batch->data);
    packer_free(&batch->packer);
}

void store_put_chunk(struct db *db, int64_t number, struct chunk_key key, const void *packed,
                     size_t size)
{
    db_run(db, db_query(db, "INSERT OR REPLACE INTO chunks VALUES (?, ?, ?, ?, ?)", "iiiib", number,
                        (int64_t)key.kind, (int64_t)key.series, (int64_t)key.index, packed, size));
}

enum store_status store_claim(struct store *store, struct job *job)
{
    struct db *db = store_write(store);
    sqlite3_stmt *query = db_query(db,
                                   "UPDATE jobs SET status = 'running', started_at = ? "
                                   "WHERE number = (SELECT min(number) FROM jobs WHERE status = "
                                   "'queued') RETURNING " JOB_COLUMNS,
                                   "i", timestamp_now());
    return store_done(store, db, store_next_job(db, query, job));
}

enum store_status store_report(struct store *store, const struct job *job,
                               const struct batch *batch)
{
    struct db *db = store_write(store);
    bool running = db_run(
        db,
        db_query(
            db,
            "UPDATE jobs SET status = ?1, progress = ?2, simulated_time = ?3, error = ?4, "
            "finished_at = iif(?1 = 'running', NULL, ?5) WHERE number = ?6 AND status = 'running'",
            "tddtii", job_status_names[job->status], job->progress.share,
            job->progress.simulated_time, job->error, timestamp_now(), job->number));
    const struct batch_entry *entries = (const struct batch_entry *)batch->entries.data;
    for (size_t i = 0; running && i < batch->entries.size / sizeof *entries; i++)
        store_put_chunk(db, job->number, entries[i].key, batch->data.data + entries[i].start,
                        entries[i].size);
    return store_done(store, db, running ? STORE_OK : STORE_NOT_FOUND);
}

enum store_status store_requeue(struct store *store)
{
    struct db *db = store_write(store);
    db_run(db, db_query(db,
                        "DELETE FROM chunks WHERE kind != ? "
                        "AND job IN (SELECT number FROM jobs WHERE status = 'running')",
                        "i", (int64_t)CHUNK_LAYOUT));
    db_run(db, db_query(db,
                        "UPDATE jobs SET status = 'queued', progress = 0, simulated_time = 0, "
                        "started_at = NULL WHERE status = 'running'",
                        ""));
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
