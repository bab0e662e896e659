/* Does all the runs of a study in this process, on several threads, and keeps their chunks. */
#ifndef FRESHET_CLI_LOCAL_STUDY_H
#define FRESHET_CLI_LOCAL_STUDY_H

#include "schema/results/chunk_memory.h"
#include "schema/study/study.h"

/* Shows its progress on a terminal. Logs why and gives false if it fails. */
bool local_study_run(const struct study *study, size_t threads, struct chunk_memory *results);

#endif
