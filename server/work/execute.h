/* Does one run of a job on this thread, in the daemon or in a remote worker. */
#ifndef FRESHET_SERVER_WORK_EXECUTE_H
#define FRESHET_SERVER_WORK_EXECUTE_H

#include "schema/study/study.h"
#include "server/work/courier.h"

/* `study` is NULL if it could not be opened, and the run then fails. */
void execute_run(const struct study *study, size_t run, double cpu_seconds, report_hook *hook,
                 void *context);
/* Reports the conclusion of a study as if it were a run. */
void execute_conclusion(const struct study *study, struct chunk_source source, report_hook *hook,
                        void *context);

#endif
