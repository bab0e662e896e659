/* A job as the store holds it. */
#ifndef FRESHET_SERVER_JOB_H
#define FRESHET_SERVER_JOB_H

#include <stdbool.h>
#include <stdint.h>

enum job_status { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED, JOB_STATUSES };

/* By enum job_status, and then NULL. */
extern const char *const job_status_names[];

enum { JOB_ID_LENGTH = 20 };

struct job_progress {
    double share, simulated_time;
};

/* A zeroed job is empty, and may be freed. */
struct job {
    int64_t number;
    char id[JOB_ID_LENGTH + 1];
    enum job_status status;
    struct job_progress progress;
    int64_t created_at, started_at, finished_at; /* ms since 1970; 0 for not yet */
    int64_t runs, members;
    char *name;
    char *labels, *error; /* JSON; `error` may be NULL */
};

static inline bool job_has_ended(const struct job *job)
{
    return job->status >= JOB_SUCCEEDED;
}

void job_free(struct job *job);

#endif
