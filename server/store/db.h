/* One SQLite connection, for one thread at a time. It keeps its statements prepared, and its first
 * error: after one, calls do nothing until db_finish, so a transaction is checked once. */
#ifndef FRESHET_SERVER_STORE_DB_H
#define FRESHET_SERVER_STORE_DB_H

#include "server/store/packing.h"

#include <sqlite3.h>

enum { DB_STATEMENTS = 64 };
/* How long a lock of another process is waited for, ms. */
enum { DB_PATIENCE = 5000 };

struct db {
    sqlite3 *handle;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[DB_STATEMENTS];
    int error; /* SQLite's code */
    char message[200];
    struct packer packer;
};

/* A connection that has failed to open has an error, and is still to be closed. */
void db_open(struct db *db, const char *path, bool writable);
void db_close(struct db *db);

/* Binds the arguments and gives the statement, or NULL. `sql` must be a constant. `types` has a
 * letter for each: i int64_t, d double, t text or NULL, b bytes and their size_t. */
sqlite3_stmt *db_query(struct db *db, const char *sql, const char *types, ...);
/* Steps to the next row, if there is one. */
bool db_row(struct db *db, sqlite3_stmt *statement);
/* Runs a statement to its end, and gives whether it changed a row. */
bool db_run(struct db *db, sqlite3_stmt *statement);
/* The first column of the first row; 0 if there is none. */
sqlite3_int64 db_number(struct db *db, sqlite3_stmt *statement);
/* Any number of statements, without arguments. */
void db_script(struct db *db, const char *sql);
void db_fail(struct db *db, int error, const char *message);

void db_end_statements(struct db *db);
/* Ends all statements, and commits any transaction or rolls it back. Gives the error and forgets
 * it; its message stays. */
int db_finish(struct db *db);

#endif
