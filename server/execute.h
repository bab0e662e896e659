/* Takes one job that has been claimed to its end, on a worker's thread. */
#ifndef FRESHET_SERVER_EXECUTE_H
#define FRESHET_SERVER_EXECUTE_H

#include "server/store.h"

/* Called every few milliseconds. Giving false abandons the job as it stands in the store. */
typedef bool progress_hook(void *context, struct job_progress progress);

void execute_job(struct store *store, struct job *job, progress_hook *hook, void *context);

#endif
