#include "server/store/db.h"

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

void db_fail(struct db *db, int error, const char *message)
{
    if (db->error)
        return;
    db->error = error;
    snprintf(db->message, sizeof db->message, "%s", message);
}

static int checked(struct db *db, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return code;
    /* SQLite calls it a full disk only when a plain write finds no room. */
    bool no_room = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    if (no_room && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
        db_fail(db, SQLITE_FULL, sqlite3_errstr(SQLITE_FULL));
    db_fail(db, code, sqlite3_errmsg(db->handle));
    return code;
}

void db_open(struct db *db, const char *path, bool writable)
{
    *db = (struct db){0};
    int flags = SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_READWRITE | (writable ? SQLITE_OPEN_CREATE : 0);
    if (checked(db, sqlite3_open_v2(path, &db->handle, flags, NULL)) == SQLITE_OK) {
        sqlite3_busy_timeout(db->handle, DB_PATIENCE);
        /* Files that stay need no room when the daemon next starts. */
        sqlite3_file_control(db->handle, "main", SQLITE_FCNTL_PERSIST_WAL, &(int){1});
    }
    db_script(db, writable ? "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                             "PRAGMA secure_delete = FAST; PRAGMA journal_size_limit = 16777216"
                           : "PRAGMA query_only = ON; PRAGMA cache_size = -1000");
}

void db_close(struct db *db)
{
    for (size_t i = 0; i < DB_STATEMENTS; i++)
        sqlite3_finalize(db->prepared[i].statement);
    sqlite3_close(db->handle);
    packer_free(&db->packer);
    *db = (struct db){0};
}

static sqlite3_stmt *prepare(struct db *db, const char *sql)
{
    size_t i = 0;
    while (i < DB_STATEMENTS && db->prepared[i].sql && db->prepared[i].sql != sql)
        i++;
    if (i == DB_STATEMENTS)
        db_fail(db, SQLITE_INTERNAL, "DB_STATEMENTS is too small");
    if (!db->error && !db->prepared[i].sql &&
        checked(db, sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                       &db->prepared[i].statement, NULL)) == SQLITE_OK)
        db->prepared[i].sql = sql;
    return db->error ? NULL : db->prepared[i].statement;
}

sqlite3_stmt *db_query(struct db *db, const char *sql, const char *types, ...)
{
    sqlite3_stmt *statement = prepare(db, sql);
    if (!statement)
        return NULL;
    sqlite3_reset(statement);
    va_list arguments;
    va_start(arguments, types);
    for (int i = 1; *types; types++, i++) {
        if (*types == 'i') {
            checked(db, sqlite3_bind_int64(statement, i, va_arg(arguments, int64_t)));
        } else if (*types == 'd') {
            checked(db, sqlite3_bind_double(statement, i, va_arg(arguments, double)));
        } else if (*types == 't') {
            checked(db, sqlite3_bind_text(statement, i, va_arg(arguments, const char *), -1, NULL));
        } else {
            const void *bytes = va_arg(arguments, const void *);
            checked(db, sqlite3_bind_blob64(statement, i, bytes, va_arg(arguments, size_t), NULL));
        }
    }
    va_end(arguments);
    return statement;
}

bool db_row(struct db *db, sqlite3_stmt *statement)
{
    errno = 0;
    return !db->error && checked(db, sqlite3_step(statement)) == SQLITE_ROW;
}

bool db_run(struct db *db, sqlite3_stmt *statement)
{
    while (db_row(db, statement)) {
    }
    return !db->error && sqlite3_changes(db->handle) > 0;
}

sqlite3_int64 db_number(struct db *db, sqlite3_stmt *statement)
{
    sqlite3_int64 number = db_row(db, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return number;
}

void db_script(struct db *db, const char *sql)
{
    errno = 0;
    if (!db->error)
        checked(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

void db_end_statements(struct db *db)
{
    for (size_t i = 0; i < DB_STATEMENTS && db->prepared[i].sql; i++)
        sqlite3_reset(db->prepared[i].statement);
}

int db_finish(struct db *db)
{
    db_end_statements(db);
    if (db->handle && !sqlite3_get_autocommit(db->handle))
        db_script(db, "COMMIT");
    if (db->handle && !sqlite3_get_autocommit(db->handle))
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
    int error = db->error;
    db->error = SQLITE_OK;
    return error;
}
