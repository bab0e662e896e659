#include "solver/start/steady.h"

#include "solver/base/numeric.h"
#include "solver/start/backwater.h"

/* The next structure after `previous` (NULL to begin) that parts the flow; NULL if there is none.
 */
static const struct structure *next_parting(const struct model *model,
                                            const struct structure *previous)
{
    const struct structure *next = NULL;
    for (size_t k = 0; k < model->structure_count; k++) {
        const struct structure *each = &model->structures[k];
        if (structure_parts_flow(each) && (!previous || each->x > previous->x) &&
            (!next || each->x < next->x))
            next = each;
    }
    return next;
}

static bool is_fed(const struct model *model, const struct structure *const partings[2])
{
    bool fed = false;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        fed |= !partings[end] && outward(end) * series_at(&model->ends[end].value, 0) < 0;
    for (size_t k = 0; k < model->inflow_count; k++) {
        const struct inflow *inflow = &model->inflows[k];
        fed |= series_at(&inflow->discharge, 0) > 0 &&
               (!partings[0] || inflow->to >= partings[0]->x) &&
               (!partings[1] || inflow->from < partings[1]->x);
    }
    return fed;
}

bool steady_exists(const struct model *model)
{
    const struct structure *partings[2] = {NULL, NULL};
    do {
        partings[0] = partings[1];
        partings[1] = next_parting(model, partings[0]);
        bool held = (!partings[0] && model->ends[UPSTREAM].type->role != GIVES_DISCHARGE) ||
                    (partings[1] ? structure_as_dam(partings[1]) != NULL
                                 : model->ends[DOWNSTREAM].type->role != GIVES_DISCHARGE);
        if (!held && is_fed(model, partings))
            return false;
    } while (partings[1]);
    return true;
}

/* The boundary that a site makes at one end of a reach. Its series refers to `value`. */
static struct boundary boundary_of(const struct site *site, enum end end, double *value)
{
    const struct dam *dam = structure_as_dam(site->structure);
    if (!dam)
        return (struct boundary){.type = &boundary_wall};
    struct passing shut = {0, {dam->level, lesser(site->beds[DOWNSTREAM], dam->level)}, .time = 0};
    *value = end == DOWNSTREAM ? dam->level : -site_excess(site, shut);
    return (struct boundary){end == DOWNSTREAM ? &boundary_level : &boundary_discharge,
                             .value = {1, value, value}};
}

static bool guess_reach(struct channel *channel, const struct structure *const partings[2],
                        double *stored, double *discharge)
{
    const struct site *sites[2];
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        sites[end] =
            partings[end] ? &channel->sites[partings[end] - channel->model->structures] : NULL;
    struct reach reach = {channel, .cells = {sites[0] ? sites[0]->face : 0,
                                             sites[1] ? sites[1]->face : channel->grid.cells}};
    if (reach.cells.first == reach.cells.last)
        return true;
    struct boundary boundaries[2];
    double values[2];
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        boundaries[end] =
            sites[end] ? boundary_of(sites[end], end, &values[end]) : channel->model->ends[end];
        reach.ends[end] = terminal_make(
            &channel->grid, end ? reach.cells.last - 1 : reach.cells.first, end, &boundaries[end]);
    }
    return backwater_compute(&reach, stored, discharge);
}

bool steady_guess(struct channel *channel, double *stored, double *discharge)
{
    const struct structure *partings[2] = {NULL, NULL};
    do {
        partings[0] = partings[1];
        partings[1] = next_parting(channel->model, partings[0]);
        if (!guess_reach(channel, partings, stored, discharge))
            return false;
    } while (partings[1]);
    return true;
}
