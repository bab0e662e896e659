#include "server/job.h"

#include <stdlib.h>

const char *const job_status_names[] = {"queued", "running",   "succeeded",
                                        "failed", "cancelled", NULL};

void job_free(struct job *job)
{
    free(job->name);
    free(job->labels);
    free(job->error);
    *job = (struct job){0};
}
