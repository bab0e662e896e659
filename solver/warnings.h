/* Looks over a finished run for reasons to doubt it. */
#ifndef FRESHET_SOLVER_WARNINGS_H
#define FRESHET_SOLVER_WARNINGS_H

#include "solver/recorder.h"
#include "solver/settle.h"

struct evidence {
    const struct channel *channel;
    const struct recorder *recorder;
    struct unsteadiness start;
    struct exchange exchange;
};

void warnings_find(const struct evidence *evidence, struct outcome *outcome);

#endif
