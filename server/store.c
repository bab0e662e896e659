/* Opens the data folder, brings it to the present format, and lends out its connections. */
#include "server/store_private.h"

#include "schema/embedded.h"
#include "server/log.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MIGRATIONS "schema/migrations/"
enum { APPLICATION_ID = 0x46727368 }; /* "Frsh" */

enum { READERS = 12 };

struct store {
    struct buffer path;
    int folder; /* locked */
    pthread_mutex_t write_lock, pool_lock;
    pthread_cond_t returned;
    struct db writer;
    struct db readers[READERS]; /* opened when first needed */
    bool lent[READERS];
};

static bool lock_folder(struct store *store, const char *folder)
{
    struct buffer parent = {0};
    for (const char *at = folder; *at; at++) {
        buffer_add(&parent, at, 1);
        if (at[1] == '/')
            mkdir(buffer_string(&parent), 0777); /* if this fails, so does the last */
    }
    buffer_free(&parent);
    if (mkdir(folder, 0777) == 0 || errno == EEXIST)
        store->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder >= 0 && flock(store->folder, LOCK_EX | LOCK_NB) == 0)
        return true;
    log_line("cannot use the data folder %s: %s", folder,
             errno == EWOULDBLOCK ? "another freshet is using it" : strerror(errno));
    return false;
}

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
    db_script(db, "PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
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
                            .returned = PTHREAD_COND_INITIALIZER};
    buffer_printf(&store->path, "%s/freshet.db", folder);
    if (!store->path.failed && lock_folder(store, folder)) {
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
    pthread_mutex_lock(&store->write_lock);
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

enum store_status store_done(struct store *store, struct db *db, enum store_status outcome)
{
    int error = db_finish(db);
    if (error)
        log_line("the store failed: %s", db->message);
    if (db == &store->writer) {
        /* If the disk is full, the room that the log holds may let the next write through. */
        if (error)
            sqlite3_wal_checkpoint_v2(db->handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
        pthread_mutex_unlock(&store->write_lock);
    } else {
        if (error)
            db_close(db);
        pthread_mutex_lock(&store->pool_lock);
        store->lent[db - store->readers] = false;
        pthread_cond_signal(&store->returned);
        pthread_mutex_unlock(&store->pool_lock);
    }
    return error == SQLITE_OK ? outcome : error == SQLITE_FULL ? STORE_DISK_FULL : STORE_FAILED;
}

enum store_status store_check(struct store *store)
{
    struct db *db = store_read(store);
    db_number(db, db_query(db, "SELECT max(number) FROM jobs", ""));
    return store_done(store, db, STORE_OK);
}
