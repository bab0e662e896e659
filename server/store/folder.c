#include "server/store/folder.h"

#include "schema/buffer.h"
#include "server/log.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define RESERVE_NAME "reserve"
enum { RESERVE_BYTES = 1 << 20, MARGIN_BYTES = 1 << 18 };

int folder_lock(const char *path)
{
    struct buffer parent = {0};
    for (const char *at = path; *at; at++) {
        buffer_add(&parent, at, 1);
        if (at[1] == '/')
            mkdir(buffer_string(&parent), 0777); /* if this fails, so does the last */
    }
    buffer_free(&parent);
    bool there = mkdir(path, 0777) == 0 || errno == EEXIST;
    int folder = there ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (folder >= 0 && flock(folder, LOCK_EX | LOCK_NB) == 0)
        return folder;
    log_line("cannot use the data folder %s: %s", path,
             errno == EWOULDBLOCK ? "another freshet is using it" : strerror(errno));
    if (folder >= 0)
        close(folder);
    return -1;
}

bool folder_has_room(int folder, size_t bytes)
{
    struct statvfs disk;
    struct stat log = {0};
    fstatat(folder, DATABASE_NAME "-wal", &log, 0);
    return fstatvfs(folder, &disk) != 0 || disk.f_blocks == 0 ||
           disk.f_bavail * disk.f_frsize >= (size_t)log.st_size + 2 * bytes + MARGIN_BYTES;
}

void folder_keep_reserve(int folder)
{
    if (!folder_has_room(folder, RESERVE_BYTES))
        return;
    int file = openat(folder, RESERVE_NAME, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return;
    if (lseek(file, 0, SEEK_END) < RESERVE_BYTES && posix_fallocate(file, 0, RESERVE_BYTES) != 0)
        folder_spend_reserve(folder);
    close(file);
}

bool folder_spend_reserve(int folder)
{
    return unlinkat(folder, RESERVE_NAME, 0) == 0;
}
