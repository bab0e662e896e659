/* Most of the error is seen directly, as the way to the finest grid. What lies beyond that is
 * summed as a geometric series, as in Richardson's extrapolation, and the whole gets Roache's
 * factor of safety. At bores and dry fronts no scheme does better than first order, so none better
 * is assumed. */
#include "schema/study/grid_check.h"

#include "schema/json_write.h"
#include "solver/base/numeric.h"

#include <string.h>

enum { GRIDS = CHECK_RUNS + 1, OWN = 1 };
/* The runs, from the coarsest to the finest. */
static const size_t runs[GRIDS] = {3, 0, 2, 1};

#define SAFETY 1.25
/* Each change must be at most this share of the one before. */
#define SLOWEST_RATE 0.8
/* Or else the values must wander by less than this share of their size. */
#define NEGLIGIBLE 0.01

/* A bore overshoots by about as much on every grid, which no refinement shows. `unseen` allows for
 * that, as a share of the size; it is measured on Stoker's dam break. */
static const struct {
    const char *key, *size_key, *words;
    double unseen;
} measures[] = {{"max_level", "max_depth", "peak level", 0.002},
                {"max_depth", "max_depth", NULL, 0.002},
                {"max_discharge", "max_discharge", "peak discharge", 0.004},
                {"arrival_time", "arrival_time", "arrival", 0.002}};

/* NAN if the values do not converge. The coarsest may be NAN. */
static double estimate_error(const double values[GRIDS], double size)
{
    const double *f = values + OWN;
    double coarse = isnan(f[-1]) ? 0 : fabs(f[0] - f[-1]), middle = fabs(f[1] - f[0]),
           fine = fabs(f[2] - f[1]);
    /* One change may be small by chance; the one before then tells what to expect. */
    double before = greater(middle, coarse / 2), last = greater(fine, before / 2);
    double seen = greater(middle, fabs(f[2] - f[0]));
    if (isnan(middle + fine))
        return NAN;
    if (last > 0 && last <= SLOWEST_RATE * before)
        return SAFETY * (seen + last * last / (before - last));
    return seen <= NEGLIGIBLE * size ? SAFETY * (seen + last * SLOWEST_RATE / (1 - SLOWEST_RATE))
                                     : NAN;
}

/* Grids that all miss a narrows agree with each other, and are all wrong. */
static bool misses_a_section(json_t *row)
{
    size_t index;
    json_t *warning;
    json_array_foreach (json_object_get(row, "warnings"), index, warning)
        if (strcmp(json_string_value(json_object_get(warning, "code")), "coarse_grid") == 0)
            return true;
    return false;
}

/* `gauges` has the gauge on each grid, or NULL where that run failed. */
static json_t *measure_json(json_t *const gauges[GRIDS], size_t measure, bool resolved)
{
    double values[GRIDS];
    json_t *list = json_array();
    bool never = true;
    for (size_t k = 0; k < GRIDS; k++) {
        json_t *value = json_object_get(gauges[k], measures[measure].key);
        values[k] = json_is_number(value) ? json_number_value(value) : NAN;
        never &= k < OWN || json_is_null(value);
        json_array_append_new(list, number_or_null(values[k]));
    }
    double size = json_number_value(json_object_get(gauges[OWN], measures[measure].size_key));
    double error = resolved ? estimate_error(values, size) + measures[measure].unseen * size : NAN;
    return json_pack("{sb so so}", "converged", never || !isnan(error), "error",
                     number_or_null(error), "values", list);
}

static void check_gauge(json_t *const rows[GRIDS], size_t index, struct buffer *doubts)
{
    enum { LONGEST_LIST = 300 };
    json_t *gauges[GRIDS], *check = json_object();
    for (size_t k = 0; k < GRIDS; k++)
        gauges[k] = json_array_get(json_object_get(rows[k], "gauges"), index);
    for (size_t k = 0; k < COUNT_OF(measures); k++) {
        json_t *found = measure_json(gauges, k, !misses_a_section(rows[GRIDS - 1]));
        if (json_is_false(json_object_get(found, "converged")) && measures[k].words &&
            doubts->size < LONGEST_LIST) {
            buffer_printf(doubts, "%sthe %s at %s", doubts->size ? ", " : "", measures[k].words,
                          json_string_value(json_object_get(gauges[OWN], "name")));
            buffer_text(doubts, doubts->size < LONGEST_LIST ? "" : ", and maybe more");
        }
        json_object_set_new(check, measures[k].key, found);
    }
    json_object_set_new(gauges[OWN], "grid_check", check);
}

static void warn(json_t *summary, const char *code, json_t *message)
{
    json_array_append_new(json_object_get(summary, "warnings"),
                          json_pack("{ss so}", "code", code, "message", message));
}

bool grid_check_conclude(const struct scenario *scenario, struct chunk_source source,
                         json_t *summary)
{
    json_t *rows[GRIDS], *grids = json_array();
    bool read = true;
    for (size_t k = 0; k < GRIDS; k++) {
        rows[k] = k == OWN ? json_incref(summary)
                           : chunk_get_json(source, (struct chunk_key){CHUNK_ROW, 0, runs[k]});
        read &= rows[k] != NULL;
        long long cells =
            llround(plan_refinement(&scenario->plan, runs[k]) * (double)scenario->model.cells);
        json_t *error = json_object_get(rows[k], "error");
        json_array_append_new(grids, json_integer(cells));
        if (error)
            warn(summary, "grid_failed",
                 json_sprintf("The grid check's run on %lld cells failed. %s", cells,
                              json_string_value(json_object_get(error, "message"))));
    }
    json_object_set_new(summary, "grid_check", json_pack("{so}", "cells", grids));
    struct buffer doubts = {0};
    for (size_t k = 0; k < scenario->model.output.gauge_count; k++)
        check_gauge(rows, k, &doubts);
    if (doubts.size > 0)
        warn(summary, "not_converged",
             json_sprintf("These have not converged as the grid was refined, so their error is "
                          "not known: %s. Check again with more cells.",
                          buffer_string(&doubts)));
    buffer_free(&doubts);
    for (size_t k = 0; k < GRIDS; k++)
        json_decref(rows[k]);
    return read && !doubts.failed;
}
