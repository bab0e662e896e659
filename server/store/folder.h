/* The data folder as files: its lock, its database's name, and some room held in reserve. */
#ifndef FRESHET_SERVER_STORE_FOLDER_H
#define FRESHET_SERVER_STORE_FOLDER_H

#include <stdbool.h>
#include <stddef.h>

#define DATABASE_NAME "freshet.db"

/* Creates the folder if need be, and gives a descriptor that holds its lock. Logs why and gives -1
 * if it cannot. */
int folder_lock(const char *path);
/* Whether so much more can be stored: first in the log, and then with all that is there in the
 * database. A store that took the last of the disk could not even record that a job has failed. */
bool folder_has_room(int folder, size_t bytes);
/* Deleting a job takes a little room, so that much is kept in a file in case something else fills
 * the disk. */
void folder_keep_reserve(int folder);
/* Gives false if there was none. */
bool folder_spend_reserve(int folder);

#endif
