/* The runs that a scenario asks for. Run 0 is the scenario as it stands. Those of a grid check
 * follow, and then the members of an ensemble. */
#ifndef FRESHET_SCHEMA_STUDY_PLAN_H
#define FRESHET_SCHEMA_STUDY_PLAN_H

#include "schema/study/sampling.h"

enum { CHECK_RUNS = 3 };

struct input {
    const char *path; /* a JSON Pointer, in which * is every item of a list */
    bool is_factor;   /* it multiplies what stands there, and does not replace it */
    struct distribution distribution;
};

/* A zeroed one is a single run. */
struct plan {
    bool grid_check;
    size_t members;
    uint64_t seed;
    struct input *inputs;
    size_t input_count;
};

static inline size_t plan_first_member(const struct plan *plan)
{
    return 1 + (plan->grid_check ? CHECK_RUNS : 0);
}

static inline size_t plan_runs(const struct plan *plan)
{
    return plan_first_member(plan) + plan->members;
}

/* A run's cells over the scenario's own. The longest run comes first, so that it ends with the
 * others. */
static inline double plan_refinement(const struct plan *plan, size_t run)
{
    return run == 0 || run >= plan_first_member(plan) ? 1 : (const double[]){4, 2, 0.5}[run - 1];
}

/* In runs of the scenario itself: of one run, and of all. */
static inline double plan_work_of(const struct plan *plan, size_t run)
{
    return plan_refinement(plan, run) * plan_refinement(plan, run);
}

static inline double plan_work(const struct plan *plan)
{
    double work = (double)plan->members;
    for (size_t run = 0; run < plan_first_member(plan); run++)
        work += plan_work_of(plan, run);
    return work;
}

/* The value of an input in a member. Members count from 0 here, and from 1 for users. */
static inline double plan_value(const struct plan *plan, size_t input, size_t member)
{
    return distribution_at(&plan->inputs[input].distribution,
                           hypercube_share(plan->seed, input, member, plan->members));
}

#endif
