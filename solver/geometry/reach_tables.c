#include "solver/geometry/reach_tables.h"

#include "solver/base/numeric.h"
#include "solver/geometry/compound.h"

/* From one table to the next a bank moves at most this far against the bed, m, unless that would
 * take more tables than these, in a reach and in the river. */
#define BANK_SHIFT 0.1
enum { MOST_IN_REACH = 32, MOST_IN_RIVER = 5000 };

/* A plain counts as no shorter or longer than this factor beside the channel. Waves cross a short
 * plain quickly, and would set the time step. */
#define MOST_LENGTH_RATIO 5.0

/* The slope of the valley is that of the bed from this far upstream to this far downstream, m. */
#define VALLEY_REACH 2000.0

struct reach {
    const struct model *model;
    const struct section *sections;
    const struct section_parts *const *parts;
    double plains[2]; /* their lengths over the channel's */
};

static struct reach reach_from(const struct model *model, const struct section *sections,
                               const struct section_parts *const *parts)
{
    struct reach reach = {.model = model, .sections = sections, .parts = parts};
    for (enum bank side = LEFT; side <= RIGHT; side++)
        reach.plains[side] =
            clamp(sections->onward.plains[side], 1 / MOST_LENGTH_RATIO, MOST_LENGTH_RATIO);
    return reach;
}

static double bed_near(const struct model *model, double x)
{
    const struct section *first = model->sections;
    for (size_t count = model->section_count - 1; count > 1; count -= count / 2)
        first += first[count / 2].x <= x ? count / 2 : 0;
    return between(first[0].bed, first[1].bed, (x - first[0].x) / (first[1].x - first[0].x));
}

static struct valley valley_at(const struct model *model, double x)
{
    double from = greater(x - VALLEY_REACH, model->sections[0].x);
    double to = lesser(x + VALLEY_REACH, model->sections[model->section_count - 1].x);
    return (struct valley){fabs(bed_near(model, to) - bed_near(model, from)) / (to - from),
                           model->gravity};
}

static const struct section_table *table_at(const struct reach *reach, double share,
                                            struct arena *arena)
{
    if ((share == 0 || share == 1) && !compound_is_needed(reach->parts[share == 1]))
        return reach->parts[share == 1]->river[MAIN_CHANNEL].table;
    struct interpolation place = interpolation_at(reach->parts, share, reach->plains);
    double x = between(reach->sections[0].x, reach->sections[1].x, share);
    return compound_tabulate(&place, valley_at(reach->model, x), arena);
}

/* Lists the faces that lie nearest to an even division of the reach. */
static void choose_shares(struct reach_tables *tables, const struct reach *reach, size_t divisions,
                          const double *face_x, size_t cells)
{
    double from = reach->sections[0].x, length = reach->sections[1].x - from;
    tables->count = 1;
    for (size_t k = 1; k < divisions; k++) {
        double x = from + length * (double)k / (double)divisions;
        const double *face = face_x + count_up_to(face_x + 1, cells - 1, x);
        double share = (face[x - face[0] > face[1] - x] - from) / length;
        if (share > tables->shares[tables->count - 1] && share < 1)
            tables->shares[tables->count++] = share;
    }
    tables->shares[tables->count++] = 1;
}

struct reach_tables *reach_tables_build(const struct model *model,
                                        const struct section_parts *const *parts,
                                        const double *face_x, struct arena *arena)
{
    size_t count = model->section_count - 1;
    double most = clamp(MOST_IN_RIVER / (double)count, 2, MOST_IN_REACH);
    struct reach_tables *all = ARENA_NEW(arena, struct reach_tables, count);
    struct reach before = {0};
    const struct section_table *last = NULL; /* of the reach before */
    for (size_t k = 0; all && k < count; k++) {
        if (model->sections[k].x == model->sections[k + 1].x) {
            last = NULL;
            continue;
        }
        struct reach reach = reach_from(model, model->sections + k, parts + k);
        struct reach_tables *own = &all[k];
        size_t divisions =
            (size_t)clamp(ceil(interpolation_shift(parts + k) / BANK_SHIFT - 1e-6), 1, most);
        own->shares = ARENA_NEW(arena, double, divisions + 1);
        own->tables = ARENA_NEW(arena, const struct section_table *, divisions + 1);
        if (arena->failed)
            return NULL;
        own->plains[LEFT] = reach.plains[LEFT];
        own->plains[RIGHT] = reach.plains[RIGHT];
        choose_shares(own, &reach, divisions, face_x, model->cells);
        if (reach.plains[LEFT] == before.plains[LEFT] &&
            reach.plains[RIGHT] == before.plains[RIGHT])
            own->tables[0] = last;
        for (size_t j = own->tables[0] != NULL; j < own->count; j++)
            if (!(last = own->tables[j] = table_at(&reach, own->shares[j], arena)))
                return NULL;
        before = reach;
    }
    return all;
}
