#include "schema/results/summary_boundary.h"

#include "solver/base/numeric.h"
#include "solver/geometry/grid.h"

/* Water that is never deeper than this at the end, m, backs up too little to matter. */
#define SHALLOW 0.1

/* How far upstream an error in the level at the downstream end is felt at the flood's peak. This is
 * Samuels' backwater length, 0.7 D / S, over which the error falls to a tenth, times the 1 - F^2 of
 * the backwater equation. Where the bed does not fall, S is the friction slope. */
static double backwater_length(const struct outcome *outcome)
{
    const struct grid *grid = outcome->grid;
    size_t cell = grid_end_cell(grid, DOWNSTREAM);
    struct blend section = grid_cell_section(grid, cell);
    double depth = outcome->cells->max_depth[cell], discharge = outcome->cells->max_discharge[cell];
    if (depth < SHALLOW || blend_is_frictionless(&section))
        return 0;
    double froude = discharge / blend_area(&section, depth) / sqrt(grid->model->gravity * depth);
    if (froude < 1e-3) /* still water */
        return 0;
    double slope = grid->model->ends[DOWNSTREAM].slope;
    if (slope <= 0)
        slope = square(discharge / blend_conveyance(&section, depth));
    return 0.7 * depth * greater(1 - square(froude), 0) / slope;
}

void doubt_boundary(const struct scenario *scenario, const struct outcome *outcome,
                    json_t *warnings)
{
    const struct model *model = &scenario->model;
    const struct output *output = &model->output;
    if (!model->ends[DOWNSTREAM].assumed || !output->gauges_given)
        return;
    double end = model->sections[model->section_count - 1].x;
    double reach = lesser(backwater_length(outcome), end - model->sections[0].x);
    const struct gauge *nearest = NULL;
    size_t count = 0;
    for (const struct gauge *gauge = output->gauges; gauge < output->gauges + output->gauge_count;
         gauge++) {
        if (end - gauge->x < reach) {
            count++;
            nearest = nearest && nearest->x >= gauge->x ? nearest : gauge;
        }
    }
    if (!nearest)
        return;
    const struct units *units = &scenario->units;
    const char *unit = units->of[LENGTH].symbol;
    json_t *message = json_sprintf(
        "%s is %.0f %s from the downstream end, whose boundary was assumed and affects levels for "
        "about %.0f %s upstream%s. Carry the sections on for that far beyond the last gauge, or "
        "give \"downstream\" a known level, rating or slope.",
        nearest->name, from_si(units, LENGTH, end - nearest->x), unit,
        from_si(units, LENGTH, reach), unit, count > 1 ? ", at other gauges too" : "");
    json_array_append_new(warnings, json_pack("{ss so sf}", "code", "near_boundary", "message",
                                              message, "x", from_si(units, LENGTH, nearest->x)));
}
