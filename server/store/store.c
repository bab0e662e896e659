/* Opens the data folder, brings it to the present format, and lends out its connections. */
#include "server/store/private.h"

#include "schema/embedded.h"
#include "server/log.h"
#include "server/store/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MIGRATIONS "schema/migrations/"

/* So many writes may share one commit. */
enum { LARGEST_GROUP = 16 };

/* A write that waits for another's commit. */
struct group_member {
    struct group_member *next;
    bool settled;
    int error;
};

/* A store's format is the number of migrations that it has had. */
static void migrate(struct db *db)
{
    sqlite3_int64 format = db_number(db, db_query(db, "PRAGMA user_version", "")), known = 0;
    if (db_number(db, db_query(db, "PRAGMA application_id", "")) != APPLICATION_ID &&
        db_number(db, db_query(db, "SELECT count(*) FROM sqlite_schema", "")) > 0)
        db_fail(db, SQLITE_ERROR, "it is another program's database");
    const struct embedded_file *file = NULL;
    while ((file = embedded_next(MIGRATIONS, file)))
        known++;
    if (format > known)
        db_fail(db, SQLITE_ERROR,
                "it has a newer format; use the release of Freshet that wrote it");
    /* Setting it writes to the file, which a store on a full disk must open without. */
    if (format == 0)
        db_script(db, "PRAGMA auto_vacuum = INCREMENTAL");
    db_script(db, "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
    for (sqlite3_int64 version = 1; (file = embedded_next(MIGRATIONS, file)); version++) {
        char mark[100];
        snprintf(mark, sizeof mark, "PRAGMA application_id = %d; PRAGMA user_version = %lld",
                 APPLICATION_ID, version);
        if (version > format) {
            db_script(db, file->text);
            db_script(db, mark);
        }
    }
}

struct store *store_open(const char *folder)
{
    struct store *store = malloc(sizeof *store);
    if (!store)
        return NULL;
    *store = (struct store){.folder = -1,
                            .write_lock = PTHREAD_MUTEX_INITIALIZER,
                            .pool_lock = PTHREAD_MUTEX_INITIALIZER,
                            .returned = PTHREAD_COND_INITIALIZER,
                            .committed = PTHREAD_COND_INITIALIZER};
    buffer_printf(&store->path, "%s/" DATABASE_NAME, folder);
    if (!store->path.failed && (store->folder = folder_lock(folder)) >= 0) {
        db_open(&store->writer, store->path.data, true);
        migrate(&store->writer);
        if (db_finish(&store->writer) == SQLITE_OK)
            return store;
        log_line("cannot use %s: %s", store->path.data, store->writer.message);
    }
    store_close(store);
    return NULL;
}

void store_close(struct store *store)
{
    for (size_t i = 0; i < READERS; i++)
        db_close(&store->readers[i]);
    db_close(&store->writer);
    if (store->folder >= 0)
        close(store->folder);
    buffer_free(&store->path);
    free(store);
}

struct db *store_write(struct store *store)
{
    store->writers_waiting++;
    pthread_mutex_lock(&store->write_lock);
    store->writers_waiting--;
    if (!store->group)
        db_run(&store->writer, db_query(&store->writer, "BEGIN IMMEDIATE", ""));
    return &store->writer;
}

struct db *store_read(struct store *store)
{
    pthread_mutex_lock(&store->pool_lock);
    size_t i = 0;
    while (store->lent[i]) {
        i = (i + 1) % READERS;
        if (i == 0)
            pthread_cond_wait(&store->returned, &store->pool_lock);
    }
    store->lent[i] = true;
    pthread_mutex_unlock(&store->pool_lock);
    if (!store->readers[i].handle)
        db_open(&store->readers[i], store->path.data, false);
    return &store->readers[i];
}

static int finish_logged(struct db *db)
{
    int error = db_finish(db);
    if (error)
        log_line("the store failed: %s", db->message);
    return error;
}

/* While another write is waiting, the transaction is left open for it, and the last of the group
 * commits for all. They share one wait for the disk, and one fate. */
static int commit(struct store *store)
{
    struct db *db = &store->writer;
    if (!db->error && store->writers_waiting > 0 && store->group_size < LARGEST_GROUP) {
        struct group_member member = {store->group, false, SQLITE_OK};
        db_end_statements(db);
        store->group = &member;
        store->group_size++;
        while (!member.settled)
            pthread_cond_wait(&store->committed, &store->write_lock);
        return member.error; /* NOLINT(clang-analyzer-core.StackAddressEscape): it is unlinked */
    }
    int error = finish_logged(db);
    /* If the disk is full, the room that the log holds may let the next write through. */
    if (error)
        sqlite3_wal_checkpoint_v2(db->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    for (; store->group; store->group = store->group->next)
        *store->group = (struct group_member){store->group->next, true, error};
    store->group_size = 0;
    pthread_cond_broadcast(&store->committed);
    return error;
}

enum store_status store_status_of(int error)
{
    return error == SQLITE_OK ? STORE_OK : error == SQLITE_FULL ? STORE_DISK_FULL : STORE_FAILED;
}

enum store_status store_done(struct store *store, struct db *db, enum store_status outcome)
{
    int error = db == &store->writer ? commit(store) : finish_logged(db);
    if (db == &store->writer) {
        pthread_mutex_unlock(&store->write_lock);
    } else {
        if (error)
            db_close(db);
        pthread_mutex_lock(&store->pool_lock);
        store->lent[db - store->readers] = false;
        pthread_cond_signal(&store->returned);
        pthread_mutex_unlock(&store->pool_lock);
    }
    return error ? store_status_of(error) : outcome;
}
