/* Copies a data folder while its daemon goes on. */
#ifndef FRESHET_SERVER_STORE_BACKUP_H
#define FRESHET_SERVER_STORE_BACKUP_H

#include <stdbool.h>

/* The copy is a data folder too, of one moment, and appears whole or not at all. Logs why and gives
 * false if it cannot. */
bool backup_folder(const char *from, const char *to);

#endif
