#include "server/remote/shelf.h"

#include "schema/timestamp.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct shelved *shelf_take(struct shelf *shelf, const char *job)
{
    pthread_mutex_lock(&shelf->lock);
    struct shelved *shelved = shelf->first;
    while (shelved && strcmp(shelved->job, job) != 0)
        shelved = shelved->next;
    if (!shelved && (shelved = malloc(sizeof *shelved))) {
        *shelved = (struct shelved){shelf->first, .lock = PTHREAD_MUTEX_INITIALIZER};
        snprintf(shelved->job, sizeof shelved->job, "%s", job);
        shelf->first = shelved;
    }
    if (shelved)
        shelved->users++;
    pthread_mutex_unlock(&shelf->lock);
    return shelved;
}

void shelf_return(struct shelf *shelf, struct shelved *shelved)
{
    pthread_mutex_lock(&shelf->lock);
    /* A job of one run does not come again. */
    if (--shelved->users == 0)
        shelved->used = shelved->study.given ? clock_elapsed() : -1e9;
    pthread_mutex_unlock(&shelf->lock);
}

void shelf_tidy(struct shelf *shelf, double seconds)
{
    pthread_mutex_lock(&shelf->lock);
    for (struct shelved **link = &shelf->first, *shelved; (shelved = *link);) {
        if (shelved->users > 0 || clock_elapsed() < shelved->used + seconds) {
            link = &shelved->next;
            continue;
        }
        *link = shelved->next;
        study_close(&shelved->study);
        free(shelved);
    }
    pthread_mutex_unlock(&shelf->lock);
}
