#include "solver/start/settle.h"

#include "solver/base/numeric.h"

#include <string.h>

/* Long steps come near quickly. Then steps like those of the run show what is left, and mend it. */
enum { LONG_STEPS = 300, SHORT_STEPS = 1500 };
#define STEADY_ENOUGH 1e-7

/* The greatest error of discharge that the last step's change of volume stands for. */
static struct unsteadiness measure(const struct grid *grid, const struct flow *flow,
                                   const double *stored, double seconds)
{
    struct unsteadiness worst = {0, grid->x[0]};
    double gained = 0, discharge = 0;
    for (size_t i = 0; i < grid->cells; i++) {
        gained += (flow->stored[i] - stored[i]) * grid->length[i] / seconds;
        discharge = greater(discharge, fabs(flow->momentum[i]));
        if (fabs(gained) > worst.share)
            worst = (struct unsteadiness){fabs(gained), grid->x[i]};
    }
    worst.share /= greater(discharge, 1e-6);
    return worst;
}

/* The greatest change of area, as a share. */
static double change(const struct flow *flow, const double *stored, size_t cells)
{
    double most = 0;
    for (size_t i = 0; i < cells; i++)
        if (stored[i] > 0)
            most = greater(most, fabs(flow->stored[i] / stored[i] - 1));
    return most;
}

bool settle_by_marching(const struct channel *channel, void *state, struct patience patience,
                        struct unsteadiness *left)
{
    const struct scheme *scheme = channel->model->scheme;
    const struct grid *grid = &channel->grid;
    const struct flow *flow = scheme->flow(state);
    struct arena scratch = {0};
    double *stored = ARENA_NEW(&scratch, double, grid->cells), fastest = 0;
    if (!stored)
        return false;
    for (size_t i = 0; i < grid->cells; i++)
        fastest = greater(fastest, fabs(flow->velocity[i]) + flow->celerity[i]);
    double shortest = 0.5 * grid->shortest / (fastest + 1e-3), seconds = shortest;
    for (int stage = 0; stage < 2; stage++) {
        *left = (struct unsteadiness){1, grid->x[0]};
        for (int step = 0;
             step < (stage ? SHORT_STEPS : LONG_STEPS) && left->share > STEADY_ENOUGH &&
             !flow->breakdown && patience.keep_going(patience.context);
             step++) {
            memcpy(stored, flow->stored, grid->cells * sizeof *stored);
            scheme->advance(state, seconds, (struct period){0, 0});
            *left = measure(grid, flow, stored, seconds);
            double growth = clamp(0.02 / (change(flow, stored, grid->cells) + 1e-30), 0.3, 1.5);
            if (stage == 0)
                seconds = clamp(seconds * growth, shortest, 2 * scheme->longest_march * shortest);
        }
        seconds = channel->model->time_step > 0 ? channel->model->time_step
                                                : 2 * channel->model->cfl * shortest;
    }
    arena_free(&scratch);
    return true;
}
