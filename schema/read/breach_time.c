#include "schema/read/breach_time.h"

#include "solver/base/numeric.h"
#include "solver/geometry/grid.h"
#include "solver/structures/pool.h"
#include "solver/structures/structure.h"

/* How far upstream of x the bed stays below a level. */
static double pool_length(const struct model *model, double x, double bed, double level)
{
    double reached = x;
    for (size_t k = model->section_count; k-- > 0;) {
        const struct section *section = &model->sections[k];
        if (section->x >= x)
            continue;
        if (section->bed >= level)
            return x - between(reached, section->x, (level - bed) / (section->bed - bed));
        reached = section->x;
        bed = section->bed;
    }
    return x - reached;
}

/* A pool in the channel is taken as a pyramid, which errs towards too little water. */
static double pool_above(const struct model *model, const struct structure *structure, double level,
                         struct arena *arena)
{
    const struct series *storage = &structure->dam.storage;
    if (storage->count > 0)
        return pool_volume(storage, level) - pool_volume(storage, structure->dam.breach->bottom);
    struct arena scratch = {0};
    struct blend valley;
    double bed, volume = 0;
    if (!channel_at(model, nextafter(structure->x, -INFINITY), &scratch, &valley, &bed))
        arena->failed = true;
    else if (level > bed)
        volume = (blend_area(&valley, level - bed) -
                  blend_area(&valley, greater(structure->dam.breach->bottom - bed, 0))) *
                 pool_length(model, structure->x, bed, level) / 3;
    arena_free(&scratch);
    return volume;
}

static double peak_seconds(const struct model *model, const struct structure *structure,
                           struct arena *arena)
{
    const struct breach *breach = structure->dam.breach;
    double level = fmax(breach->start_level, structure->dam.level);
    level = level > breach->bottom ? level : breach->crest;
    double volume = pool_above(model, structure, level, arena);
    if (!(volume > 0))
        return INFINITY;
    struct failure failure = failure_resolve(breach, level, volume, model->gravity);
    failure.start = 0;
    double formed = failure.size.formation_time;
    const double levels[2] = {level, breach->bottom};
    return greater(formed, volume / failure_flow(&failure, formed, model->gravity, levels));
}

double breach_peak_seconds(const struct model *model, struct arena *arena)
{
    double least = INFINITY;
    for (size_t k = 0; k < model->structure_count; k++)
        if (structure_breach(&model->structures[k]))
            least = fmin(least, peak_seconds(model, &model->structures[k], arena));
    return least;
}
