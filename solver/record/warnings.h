/* Looks over a finished run for reasons to doubt it. */
#ifndef FRESHET_SOLVER_RECORD_WARNINGS_H
#define FRESHET_SOLVER_RECORD_WARNINGS_H

#include "solver/record/recorder.h"

void warnings_find(const struct recorder *recorder, struct outcome *outcome);

#endif
