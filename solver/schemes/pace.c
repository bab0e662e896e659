#include "solver/schemes/pace.h"

#include "solver/base/numeric.h"

/* Water that starts from rest soon moves much faster than its waves did. So the first step is a
 * fraction of the stable one, and no step is much longer than the one before. */
#define FIRST_STEP_SHARE 0.3
#define STEP_GROWTH 1.3

/* The time in which water would slide half a cell down the steepest wet bed. */
static double sliding_time(const struct grid *grid, const struct flow *flow)
{
    double steepest = 0;
    for (size_t i = 0; i < grid->cells; i++)
        if (flow->depth[i] > 0)
            steepest = greater(steepest, fabs(grid->rise[i]) / square(grid->length[i]));
    return 1 / sqrt(grid->model->gravity * steepest + 1e-30);
}

double pace_step(const struct joints *joints, double fastest, double last_step, double most,
                 struct period period)
{
    const struct grid *grid = joints->grid;
    const struct model *model = grid->model;
    /* A step that is given is shortened only to follow a structure that changes. */
    if (model->time_step > 0)
        return joints_longest_step(joints, INFINITY, lesser(most, model->time_step), period);
    double step = lesser(most, model->cfl / (fastest + 1e-30));
    if (last_step > 0)
        step = lesser(step, STEP_GROWTH * last_step);
    step =
        lateral_longest_step(grid, joints_longest_step(joints, model->cfl, step, period), period);
    return last_step > 0 ? step : FIRST_STEP_SHARE * lesser(step, sliding_time(grid, joints->flow));
}
