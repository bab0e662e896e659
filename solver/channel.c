#include "solver/channel.h"

#include "solver/base/numeric.h"

bool channel_build(struct channel *channel, const struct model *model, bool intact,
                   struct arena *arena)
{
    channel->model = model;
    channel->sites = ARENA_NEW(arena, struct site, model->structure_count);
    if (!grid_build(&channel->grid, model, arena) ||
        !levees_build(&channel->levees, &channel->grid, arena))
        return false;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++)
        channel->ends[end] = terminal_make(&channel->grid, grid_end_cell(&channel->grid, end), end,
                                           &model->ends[end]);
    for (size_t k = 0; k < model->structure_count; k++)
        channel->sites[k] = site_make(&channel->grid, k, intact);
    return true;
}

struct site *channel_site_on(const struct channel *channel, size_t face)
{
    for (size_t k = 0; k < channel->model->structure_count; k++)
        if (channel->sites[k].face == face)
            return &channel->sites[k];
    return NULL;
}

void channel_fill_pools(const struct channel *channel, double *stored)
{
    for (size_t k = 0; k < channel->model->structure_count; k++) {
        const struct dam *dam = structure_as_dam(channel->sites[k].structure);
        if (!dam || isnan(dam->level))
            continue;
        struct span pool = site_pool(&channel->sites[k], dam->level);
        for (size_t i = pool.first; i < pool.last; i++) {
            struct blend section = grid_cell_section(&channel->grid, i);
            stored[i] =
                greater(stored[i], blend_stored(&section, dam->level - channel->grid.bed[i]));
        }
    }
}
