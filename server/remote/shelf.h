/* The studies that a remote worker has open, so that the runs of a job share one. */
#ifndef FRESHET_SERVER_REMOTE_SHELF_H
#define FRESHET_SERVER_REMOTE_SHELF_H

#include "schema/study/study.h"
#include "server/job.h"

#include <pthread.h>

struct shelved {
    struct shelved *next;
    char job[JOB_ID_LENGTH + 1];
    size_t users;
    double used;          /* by clock_elapsed */
    pthread_mutex_t lock; /* held to open the study */
    bool is_open;
    struct study study;
};

struct shelf {
    pthread_mutex_t lock;
    struct shelved *first;
};

/* The job's place, which may be new and empty; NULL when memory runs out. */
struct shelved *shelf_take(struct shelf *shelf, const char *job);
void shelf_return(struct shelf *shelf, struct shelved *shelved);
/* Closes those that have not been used for so long. */
void shelf_tidy(struct shelf *shelf, double seconds);

#endif
