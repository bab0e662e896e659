#include "solver/start/settle.h"

#include "solver/base/numeric.h"
#include "solver/start/band.h"

#include <string.h>

/* A step carries a change this many cells, counting the one-sided slopes at a joint. */
enum { STENCIL = 3, COLOURS = 2 * STENCIL + 1 };
enum { AREA, MOMENTUM };
enum { MOST_ROUNDS = 40, IDLE_ROUNDS = 8, FIRST_MARCH = 40, SMOOTHING_MARCH = 12 };

#define STEADY_ENOUGH 1e-6

/* A state and how fast it changes. Each has two arrays, by AREA and MOMENTUM. */
struct trial {
    double *value[2], *rate[2];
    double norm;
    struct unsteadiness worst;
};

struct newton {
    const struct channel *channel;
    void *state;
    const struct scheme *scheme;
    const struct flow *flow;
    size_t cells;
    double seconds;   /* the scheme's step */
    double discharge; /* the scale of the flow */
    struct trial now, next, best;
    double *scale[2]; /* of each unknown; 0 in a dry cell, which is left alone */
    double *change;
    struct band matrix;
};

static const struct period frozen = {0, 0};

static const double *flow_value(const struct newton *newton, int unknown)
{
    return unknown == AREA ? newton->flow->stored : newton->flow->momentum;
}

static void load(struct newton *newton, const struct trial *trial)
{
    newton->scheme->load(newton->state, trial->value[AREA], trial->value[MOMENTUM]);
}

static void find_rates(struct newton *newton, struct trial *trial)
{
    load(newton, trial);
    newton->scheme->advance(newton->state, newton->seconds, frozen);
    for (int k = AREA; k <= MOMENTUM; k++) {
        const double *after = flow_value(newton, k);
        for (size_t i = 0; i < newton->cells; i++)
            trial->rate[k][i] = (after[i] - trial->value[k][i]) / newton->seconds;
    }
}

/* Measures the rates as errors of discharge, which for the area add up along the channel. */
static void measure(const struct newton *newton, struct trial *trial)
{
    const struct grid *grid = &newton->channel->grid;
    double stored = 0, sum = 0;
    trial->worst = (struct unsteadiness){0, grid->x[0]};
    for (size_t i = 0; i < newton->cells; i++) {
        stored += trial->rate[AREA][i] * grid->length[i] / newton->discharge;
        double pushed = trial->rate[MOMENTUM][i] * newton->seconds / newton->discharge;
        sum += square(stored) + square(pushed);
        if (fabs(stored) > trial->worst.share)
            trial->worst = (struct unsteadiness){fabs(stored), grid->x[i]};
    }
    trial->norm = isfinite(sum) ? sqrt(sum / (double)newton->cells) : INFINITY;
}

/* Marches on from the loaded state, and makes the result a measured trial. */
static void march(struct newton *newton, int steps, struct trial *trial)
{
    for (int step = 0; step < steps; step++)
        newton->scheme->advance(newton->state, newton->seconds, frozen);
    for (int k = AREA; k <= MOMENTUM; k++)
        memcpy(trial->value[k], flow_value(newton, k), newton->cells * sizeof(double));
    find_rates(newton, trial);
    measure(newton, trial);
}

static void copy_trial(const struct newton *newton, struct trial *to, const struct trial *from)
{
    for (int k = AREA; k <= MOMENTUM; k++) {
        memcpy(to->value[k], from->value[k], newton->cells * sizeof(double));
        memcpy(to->rate[k], from->rate[k], newton->cells * sizeof(double));
    }
    to->norm = from->norm;
    to->worst = from->worst;
}

static void set_scales(struct newton *newton)
{
    load(newton, &newton->now);
    for (size_t i = 0; i < newton->cells; i++) {
        const struct flow *flow = newton->flow;
        newton->scale[AREA][i] = flow->depth[i] > 0 ? flow->area[i] : 0;
        newton->scale[MOMENTUM][i] = flow->area[i] * flow->celerity[i];
    }
}

/* The columns of one unknown in every COLOURS-th cell, by one difference. */
static void fill_columns(struct newton *newton, size_t colour, int unknown)
{
    const double nudge = 1e-7;
    struct trial *now = &newton->now, *next = &newton->next;
    for (int k = AREA; k <= MOMENTUM; k++)
        memcpy(next->value[k], now->value[k], newton->cells * sizeof(double));
    for (size_t j = colour; j < newton->cells; j += COLOURS)
        next->value[unknown][j] += nudge * newton->scale[unknown][j];
    find_rates(newton, next);
    for (size_t j = colour; j < newton->cells; j += COLOURS)
        for (size_t i = j > STENCIL ? j - STENCIL : 0; i <= j + STENCIL && i < newton->cells; i++)
            for (size_t k = AREA; k <= MOMENTUM; k++)
                if (newton->scale[k][i] > 0)
                    *band_at(&newton->matrix, 2 * i + k, 2 * j + (size_t)unknown) =
                        (now->rate[k][i] - next->rate[k][i]) / (nudge * newton->scale[k][i]);
}

/* One implicit step of `pseudo_step` seconds from `now` to `next`. */
static bool newton_step(struct newton *newton, double pseudo_step)
{
    set_scales(newton);
    band_clear(&newton->matrix);
    for (size_t colour = 0; colour < COLOURS; colour++)
        for (int unknown = AREA; unknown <= MOMENTUM; unknown++)
            fill_columns(newton, colour, unknown);
    for (size_t row = 0; row < 2 * newton->cells; row++) {
        double scale = newton->scale[row % 2][row / 2];
        *band_at(&newton->matrix, row, row) += 1 / pseudo_step;
        newton->change[row] = scale > 0 ? newton->now.rate[row % 2][row / 2] / scale : 0;
    }
    if (!band_solve(&newton->matrix, newton->change))
        return false;
    for (size_t row = 0; row < 2 * newton->cells; row++) {
        size_t k = row % 2, i = row / 2;
        newton->next.value[k][i] =
            newton->now.value[k][i] + clamp(newton->change[row], -0.2, 0.2) * newton->scale[k][i];
    }
    return true;
}

/* Marches with the scheme's own step, and keeps that for what follows. */
static void find_step(struct newton *newton, int steps)
{
    double duration = newton->channel->model->duration;
    for (int step = 0; step < steps; step++) {
        double seconds = newton->scheme->longest_step(newton->state, duration, frozen);
        if (!(seconds > 0))
            return;
        newton->seconds = seconds;
        newton->scheme->advance(newton->state, seconds, frozen);
    }
}

static void iterate(struct newton *newton, struct patience patience)
{
    find_step(newton, FIRST_MARCH);
    march(newton, 0, &newton->now);
    copy_trial(newton, &newton->best, &newton->now);
    double steps = 1000; /* of the scheme, in one pseudo step */
    int round = 0, last_gain = 0;
    for (; round < MOST_ROUNDS && (round < last_gain + IDLE_ROUNDS || newton->best.norm > 2e-3) &&
           newton->best.norm > STEADY_ENOUGH && patience.keep_going(patience.context);
         round++) {
        newton->next.norm = INFINITY;
        if (newton_step(newton, steps * newton->seconds)) {
            load(newton, &newton->next);
            march(newton, SMOOTHING_MARCH, &newton->next);
        }
        bool better = newton->next.norm < newton->now.norm;
        if (newton->next.norm < 2 * newton->now.norm) {
            copy_trial(newton, &newton->now, &newton->next);
            steps = clamp(steps * (better ? 4 : 0.5), 10, 1e8);
        } else {
            load(newton, &newton->now);
            march(newton, FIRST_MARCH, &newton->now);
            steps = greater(steps / 8, 10);
        }
        if (newton->now.norm < 0.7 * newton->best.norm)
            last_gain = round;
        if (newton->now.norm < newton->best.norm)
            copy_trial(newton, &newton->best, &newton->now);
    }
    /* One step on, the scheme knows its fluxes and its step. */
    find_rates(newton, &newton->best);
}

bool settle(const struct channel *channel, void *state, struct patience patience,
            struct unsteadiness *left)
{
    const struct scheme *scheme = channel->model->scheme;
    struct newton newton = {channel, state, scheme, scheme->flow(state),
                            .cells = channel->grid.cells};
    *left = (struct unsteadiness){0};
    for (size_t i = 0; i < newton.cells; i++)
        newton.discharge = greater(newton.discharge, fabs(newton.flow->momentum[i]));
    if (newton.discharge == 0)
        return true;

    struct arena scratch = {0};
    struct trial *trials[] = {&newton.now, &newton.next, &newton.best};
    for (int k = AREA; k <= MOMENTUM; k++) {
        newton.scale[k] = ARENA_NEW(&scratch, double, newton.cells);
        for (size_t t = 0; t < COUNT_OF(trials); t++) {
            trials[t]->value[k] = ARENA_NEW(&scratch, double, newton.cells);
            trials[t]->rate[k] = ARENA_NEW(&scratch, double, newton.cells);
        }
    }
    newton.change = ARENA_NEW(&scratch, double, 2 * newton.cells);
    bool ready =
        band_create(&newton.matrix, 2 * newton.cells, 2 * STENCIL + 1, &scratch) && !scratch.failed;
    if (ready) {
        iterate(&newton, patience);
        *left = newton.best.worst;
    }
    arena_free(&scratch);
    return ready;
}
