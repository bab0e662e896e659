#include "server/store/backup.h"

#include "server/log.h"
#include "server/store/folder.h"
#include "server/store/private.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define PARTIAL_NAME DATABASE_NAME ".partial"

static bool succeeded(struct db *db, const char *deed, const char *path)
{
    bool sound = db_finish(db) == SQLITE_OK;
    if (!sound)
        log_line("cannot %s %s: %s", deed, path, db->message);
    db_close(db);
    return sound;
}

static bool copy(struct db *source, const char *path)
{
    db_script(source, "PRAGMA query_only = OFF");
    db_run(source, db_query(source, "VACUUM INTO ?", "t", path));
    if (!succeeded(source, "write", path))
        return false;
    struct db written;
    db_open(&written, path, false);
    if (!db_number(&written,
                   db_query(&written, "SELECT quick_check = 'ok' FROM pragma_quick_check", "")))
        db_fail(&written, SQLITE_CORRUPT, "it is damaged");
    return succeeded(&written, "read back", path);
}

static bool put_in_place(int folder, const char *to)
{
    int file = openat(folder, PARTIAL_NAME, O_RDONLY | O_CLOEXEC);
    bool sound = file >= 0 && fsync(file) == 0 &&
                 renameat(folder, PARTIAL_NAME, folder, DATABASE_NAME) == 0 && fsync(folder) == 0;
    if (!sound)
        log_line("cannot write to %s: %s", to, strerror(errno));
    if (file >= 0)
        close(file);
    return sound;
}

static bool copy_into(struct db *source, const char *to)
{
    int folder = folder_lock(to);
    if (folder < 0)
        return false;
    struct buffer partial = {0};
    buffer_printf(&partial, "%s/" PARTIAL_NAME, to);
    bool sound = faccessat(folder, DATABASE_NAME, F_OK, 0) != 0 &&
                 faccessat(folder, DATABASE_NAME "-wal", F_OK, 0) != 0;
    if (!sound)
        log_line("%s holds a store already. Give a new folder.", to);
    unlinkat(folder, PARTIAL_NAME, 0);
    sound = sound && !partial.failed && copy(source, partial.data) && put_in_place(folder, to);
    unlinkat(folder, PARTIAL_NAME, 0);
    buffer_free(&partial);
    close(folder);
    return sound;
}

bool backup_folder(const char *from, const char *to)
{
    struct buffer path = {0};
    struct db source;
    buffer_printf(&path, "%s/" DATABASE_NAME, from);
    if (access(buffer_string(&path), R_OK) != 0) {
        log_line("cannot read %s: %s.%s", buffer_string(&path), strerror(errno),
                 errno == ENOENT ? " Give the daemon's data folder with --data." : "");
        buffer_free(&path);
        return false;
    }
    db_open(&source, buffer_string(&path), false);
    if (db_number(&source, db_query(&source, "PRAGMA application_id", "")) != APPLICATION_ID)
        db_fail(&source, SQLITE_ERROR, "it is not a store of Freshet's");
    bool sound =
        source.error ? succeeded(&source, "read", buffer_string(&path)) : copy_into(&source, to);
    db_close(&source);
    buffer_free(&path);
    return sound;
}
