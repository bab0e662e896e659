/* What the files of the store share. */
#ifndef FRESHET_SERVER_STORE_PRIVATE_H
#define FRESHET_SERVER_STORE_PRIVATE_H

#include "server/store/db.h"
#include "server/store/store.h"

#include <pthread.h>
#include <stdatomic.h>

enum { APPLICATION_ID = 0x46727368 }; /* "Frsh" */
enum { READERS = 12 };

struct store {
    struct buffer path;
    int folder; /* locked */
    pthread_mutex_t write_lock, pool_lock;
    pthread_cond_t committed, returned;
    atomic_size_t writers_waiting;
    struct group_member *group; /* of writes in the open transaction */
    size_t group_size;
    atomic_bool log_is_long; /* it holds room that is wanted */
    struct db writer;
    struct db readers[READERS]; /* opened when first needed */
    bool lent[READERS];
};

/* Whether the disk has room for so many more bytes of jobs or results. */
bool store_has_room(struct store *store, size_t bytes);
enum store_status store_status_of(int error);
/* The writer's connection, inside a transaction; or one for reading. */
struct db *store_write(struct store *store);
struct db *store_read(struct store *store);
/* Gives either back. The result is `outcome` unless the connection has had an error. */
enum store_status store_done(struct store *store, struct db *db, enum store_status outcome);

#define JOB_COLUMNS                                                                             \
    "number, id, status, progress, simulated_time, created_at, started_at, finished_at, name, " \
    "labels, error, runs, members"

/* Reads the next row of a query for JOB_COLUMNS; STORE_NOT_FOUND if there is none. */
enum store_status store_next_job(struct db *db, sqlite3_stmt *query, struct job *job);
/* How many jobs have a status. */
int64_t store_tally(struct db *db, enum job_status status);
void store_put_chunk(struct db *db, int64_t number, struct chunk_key key, const void *packed,
                     size_t size);

#endif
