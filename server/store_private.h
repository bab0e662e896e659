/* What the files of the store share. */
#ifndef FRESHET_SERVER_STORE_PRIVATE_H
#define FRESHET_SERVER_STORE_PRIVATE_H

#include "server/db.h"
#include "server/store.h"

/* The writer's connection, inside a transaction; or one for reading. */
struct db *store_write(struct store *store);
struct db *store_read(struct store *store);
/* Gives either back. The result is `outcome` unless the connection has had an error. */
enum store_status store_done(struct store *store, struct db *db, enum store_status outcome);

#define JOB_COLUMNS                                                                             \
    "number, id, status, progress, simulated_time, created_at, started_at, finished_at, name, " \
    "labels, error"

/* Reads the next row of a query for JOB_COLUMNS; STORE_NOT_FOUND if there is none. */
enum store_status store_next_job(struct db *db, sqlite3_stmt *query, struct job *job);
void store_put_chunk(struct db *db, int64_t number, struct chunk_key key, const void *packed,
                     size_t size);

#endif
