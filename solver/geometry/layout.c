#include "solver/geometry/layout.h"

#include "solver/base/isa.h"
#include "solver/base/numeric.h"
#include "solver/scheme.h"

#include <stdlib.h>

/* The least distance from a face that is fixed to the next, as a share of the mean cell. */
#define STRUCTURE_GAP 0.5
#define SECTION_GAP 0.8

enum claim_kind { CLAIM_END, CLAIM_STRUCTURE, CLAIM_STEP, CLAIM_SECTION };

/* A place that asks for a face. */
struct claim {
    double x;
    enum claim_kind kind;
    double weight;    /* of two that are too close, the heavier gets its face */
    size_t structure; /* its index, if it is one */
    bool granted;
    double cells; /* up to the next claim that is granted */
};

/* By rising x. The first and the last are the channel's ends. */
struct claims {
    struct claim *all;
    size_t count;
};

static double length_of(const struct model *model)
{
    return model->sections[model->section_count - 1].x - model->sections[0].x;
}

/* The least distance between two structures. */
static double closest_structures(const struct model *model)
{
    double least = INFINITY;
    for (size_t i = 0; i < model->structure_count; i++) {
        for (size_t k = 0; k < i; k++) {
            double distance = fabs(model->structures[i].x - model->structures[k].x);
            least = distance > 0 ? lesser(least, distance) : least;
        }
    }
    return least;
}

size_t layout_default_cells(const struct model *model)
{
    double length = length_of(model), reaches = (double)(model->section_count - 1);
    /* Enough for a bore, for the changes between sections, and for a short reservoir. */
    double wanted = greater(1000, 30 * reaches);
    for (size_t i = 0; i < model->zone_count; i++)
        wanted = greater(wanted, 20 * length / (model->zones[i].to - model->zones[i].from));
    /* A long flood is a smooth one: stop at 1e9 cell-steps, reckoned with waves of 10 m/s. */
    double affordable = lesser(sqrt(1e8 * length / model->duration), 5000);
    double cells =
        greater(lesser(wanted, affordable),
                clamp(greater(4 * reaches, 3 * length / closest_structures(model)), 200, 20000));
    return 100 * (size_t)ceil(cells / 100);
}

/* The face that a structure would stand on if the cells were equal. */
static double nearest_even_face(const struct model *model, const struct structure *structure)
{
    double cells = (double)model->cells;
    double place = (structure->x - model->sections[0].x) / length_of(model) * cells;
    return structure_has_storage(structure) ? 0 : clamp(round(place), 1, cells - 1);
}

bool layout_crowds(const struct model *model, const struct structure *first,
                   const struct structure *second)
{
    return nearest_even_face(model, first) == nearest_even_face(model, second);
}

static int by_x(const void *first, const void *second)
{
    const struct claim *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x)
                        : (a->weight < b->weight) - (a->weight > b->weight);
}

static int by_weight(const void *first, const void *second)
{
    const struct claim *a = *(struct claim *const *)first, *b = *(struct claim *const *)second;
    return a->weight != b->weight ? (a->weight < b->weight) - (a->weight > b->weight) : by_x(a, b);
}

/* Lists the ends and the structures, which always get a face. Those that stand too close to each
 * other or to an end are moved apart. */
static void claim_structures(struct claims *claims, const struct model *model, double gap)
{
    struct claim *all = claims->all;
    size_t last = 1;
    for (size_t k = 0; k < model->structure_count; k++)
        if (!structure_has_storage(&model->structures[k]))
            all[last++] = (struct claim){.x = model->structures[k].x,
                                         .kind = CLAIM_STRUCTURE,
                                         .weight = INFINITY,
                                         .structure = k,
                                         .granted = true};
    qsort(all + 1, last - 1, sizeof *all, by_x);
    all[0] = all[last] = (struct claim){.kind = CLAIM_END, .weight = INFINITY, .granted = true};
    all[0].x = model->sections[0].x;
    all[last].x = model->sections[model->section_count - 1].x;
    gap = lesser(gap, length_of(model) / (double)last);
    for (size_t k = 1; k < last; k++)
        all[k].x = greater(all[k].x, all[k - 1].x + gap);
    for (size_t k = last; --k > 0;)
        all[k].x = lesser(all[k].x, all[k + 1].x - gap);
    claims->count = last + 1;
}

/* A section weighs as much as the channel that it shapes. A crest, which holds the water behind it,
 * weighs more than any other, and a step more still. */
static double weight_of(const struct model *model, size_t k, bool step)
{
    const struct section *s = model->sections + k;
    bool crest = s->bed > greater(s[-1].bed, s[1].bed);
    return s[1 + step].x - s[-1].x + (step ? 2 : crest) * length_of(model);
}

/* With fewer than two cells to a reach the grid samples the sections, and does not follow them. */
static void claim_sections(struct claims *claims, const struct model *model, double cells)
{
    const struct section *s = model->sections;
    bool followed = 2 * (double)(model->section_count - 1) <= cells;
    for (size_t k = 1; k + 1 < model->section_count; k++) {
        bool step = s[k + 1].x == s[k].x;
        if (s[k].x == s[k - 1].x || !(step || followed))
            continue;
        claims->all[claims->count++] = (struct claim){.x = s[k].x,
                                                      .kind = step ? CLAIM_STEP : CLAIM_SECTION,
                                                      .weight = weight_of(model, k, step)};
    }
}

static bool has_room(const struct claims *claims, const struct claim *claim, double gap)
{
    bool room = true;
    for (const struct claim *other = claim;
         room && other > claims->all && claim->x - (--other)->x < gap;)
        room = !other->granted;
    for (const struct claim *other = claim + 1;
         room && other < claims->all + claims->count && other->x - claim->x < gap; other++)
        room = !other->granted;
    return room;
}

/* Leaves the claims that get a face. Gives false when memory runs out. */
static bool claims_settle(struct claims *claims, const struct model *model, double cell,
                          struct arena *scratch)
{
    size_t most = model->section_count + model->structure_count;
    struct claim **queue = ARENA_NEW(scratch, struct claim *, most);
    claims->all = ARENA_NEW(scratch, struct claim, most);
    if (scratch->failed)
        return false;
    double cells = length_of(model) / cell + 1e-6;
    claim_structures(claims, model, STRUCTURE_GAP * cell);
    size_t granted = claims->count;
    /* The schemes that take only a prism need equal cells. */
    if (!model->scheme || model->scheme->takes & TAKES_CHANGING_SHAPE)
        claim_sections(claims, model, cells);
    qsort(claims->all, claims->count, sizeof *claims->all, by_x);
    for (size_t k = 0; k < claims->count; k++)
        queue[k] = &claims->all[k];
    qsort(queue, claims->count, sizeof(struct claim *), by_weight);
    for (size_t k = granted; k < claims->count && (double)granted <= cells; k++) {
        double gap = queue[k]->kind == CLAIM_STEP ? STRUCTURE_GAP : SECTION_GAP;
        queue[k]->granted = has_room(claims, queue[k], gap * cell);
        granted += queue[k]->granted;
    }
    size_t kept = 0;
    for (size_t k = 0; k < claims->count; k++)
        if (claims->all[k].granted)
            claims->all[kept++] = claims->all[k];
    claims->count = kept;
    return true;
}

static double cells_between(const struct claim *from, double cell, double rounding)
{
    return greater(ceil((from[1].x - from->x) / cell - rounding), 1);
}

/* Gives each stretch the cells of about this length that fit it, and gives their sum. */
static double fill(const struct claims *claims, double cell, double rounding)
{
    double sum = 0;
    for (struct claim *claim = claims->all; claim + 1 < claims->all + claims->count; claim++)
        sum += claim->cells = cells_between(claim, cell, rounding);
    return sum;
}

/* Webster's method of apportionment: finds the length at which the rounded shares add up. */
static void share_out(const struct claims *claims, double cells, double mean)
{
    double too_short = mean / 4, long_enough = mean * cells;
    for (int round = 0; round < 70; round++) {
        double middle = (too_short + long_enough) / 2;
        *(fill(claims, middle, 0.5) > cells ? &too_short : &long_enough) = middle;
    }
    /* Stretches of one length are tied for what is left. */
    double left = cells - fill(claims, long_enough, 0.5);
    for (struct claim *claim = claims->all; claim + 1 < claims->all + claims->count; claim++) {
        double more = lesser(cells_between(claim, too_short, 0.5) - claim->cells, left);
        claim->cells += more;
        left -= more;
    }
}

#define WITHIN_SPACING 1e-6

double layout_cells_for_spacing(const struct model *model)
{
    struct arena scratch = {0};
    struct claims claims;
    double cells = claims_settle(&claims, model, model->spacing, &scratch)
                       ? fill(&claims, model->spacing, WITHIN_SPACING)
                       : 0;
    arena_free(&scratch);
    return cells;
}

static void place_faces(struct layout *layout, const struct claims *claims, size_t cells,
                        double mean)
{
    size_t face = 0;
    layout->even = true;
    layout->shortest = INFINITY;
    for (const struct claim *claim = claims->all; face < cells; claim++) {
        double length = (claim[1].x - claim->x) / claim->cells;
        length = fabs(length - mean) < 1e-9 * mean ? mean : length;
        layout->even &= length == mean;
        layout->shortest = lesser(layout->shortest, length);
        if (claim->kind == CLAIM_STRUCTURE)
            layout->structure_faces[claim->structure] = face;
        for (size_t k = 0; k < (size_t)claim->cells; k++, face++) {
            layout->face_x[face] = claim->x + (double)k * length;
            layout->length[face] = length;
        }
    }
    layout->face_x[cells] = claims->all[claims->count - 1].x;
    for (ptrdiff_t k = 1; k <= ISA_MARGIN; k++) {
        layout->length[-k] = layout->length[0];
        layout->length[(ptrdiff_t)cells - 1 + k] = layout->length[cells - 1];
    }
}

bool layout_build(struct layout *layout, const struct model *model, struct arena *arena)
{
    *layout = (struct layout){
        .face_x = ARENA_NEW(arena, double, model->cells + 1),
        .length = isa_array(arena, model->cells),
        .structure_faces = ARENA_NEW(arena, size_t, model->structure_count),
    };
    struct arena scratch = {0};
    struct claims claims;
    double cells = (double)model->cells, mean = length_of(model) / cells;
    bool ready =
        !arena->failed &&
        claims_settle(&claims, model, model->spacing > 0 ? model->spacing : mean, &scratch);
    if (ready) {
        if (model->spacing == 0 || fill(&claims, model->spacing, WITHIN_SPACING) != cells)
            share_out(&claims, cells, mean);
        place_faces(layout, &claims, model->cells, mean);
    }
    arena_free(&scratch);
    return ready;
}
