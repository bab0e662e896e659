#include "solver/geometry/section.h"

#include "solver/base/numeric.h"
#include "solver/geometry/ground.h"
#include "solver/geometry/survey.h"

#include <string.h>

/* Conveyance pieces end on a ladder of depths that all sections share: doubling from a micrometre
 * to a millimetre, then three rungs to each doubling, which holds the error to about 1e-4. No rung
 * is a round depth: still water on one would change its piece with every round-off. */
#define FIRST_RUNG 0x1.1p-20
#define FINE_RUNG 0x1.1p-10
#define LAST_RUNG 4000.0
enum { RUNGS = 80 };
/* Of the polygon that stands for a circle, on each side. */
enum { SIDES = 48 };
/* The width of the table above a conduit's crown, as a share of the conduit's. Boundaries and
 * structures need a width to work with; no water is stored there. */
#define SHAFT 0.01

static double rung_above(double rung)
{
    return rung * (rung < FINE_RUNG ? 2 : 1.2599210498948732);
}

double section_factor(double area, double perimeter)
{
    return area > 0 && perimeter > 0 ? area * cbrt(square(area / perimeter)) : 0;
}

struct conveyance_piece conveyance_fit(double low, double high, const double values[3])
{
    double span = high - low, gain = values[2] - values[0];
    double half = clamp(values[1] - values[0], gain / 4, 3 * gain / 4);
    return (struct conveyance_piece){
        low, high, {values[0], (4 * half - gain) / span, (2 * gain - 4 * half) / square(span)}};
}

void conveyance_extend(struct conveyance_piece *last)
{
    last->k[1] += last->k[2] * (last->high - last->low);
    last->k[2] = 0;
    last->high = INFINITY;
}

static void add_outline(struct section_table *table, double depth, double top_width, double flare)
{
    struct outline_piece piece = {.low = depth};
    if (table->outline_count > 0) {
        struct outline_piece *below = &table->outline[table->outline_count - 1];
        piece = outline_from(below, depth);
        below->high = depth;
    }
    piece.high = INFINITY;
    piece.top_width = top_width;
    piece.flare = flare;
    table->outline[table->outline_count++] = piece;
}

static void tabulate_trapezoid(const struct section *section, struct section_table *table)
{
    table->perimeter[0] = section->width;
    if (section->shape != SHAPE_WIDE)
        table->perimeter[1] = 2 * sqrt(1 + square(section->side_slope));
    add_outline(table, 0, section->width, 2 * section->side_slope);
    double low = 0, high = FIRST_RUNG, values[3] = {0};
    while (low < LAST_RUNG) {
        values[0] = values[2];
        for (int i = 1; i < 3; i++) {
            double depth = between(low, high, i / 2.0);
            values[i] = section_factor(outline_from(table->outline, depth).area,
                                       table->perimeter[0] + table->perimeter[1] * depth);
        }
        table->conveyance[table->conveyance_count++] = conveyance_fit(low, high, values);
        low = high;
        high = rung_above(high);
    }
}

/* The depth of the k-th corner of the polygon that stands for a circle. */
static double corner_depth(const struct section *section, size_t k)
{
    return section->height * (1 - cos(acos(-1) * (double)k / SIDES)) / 2;
}

/* The wetted perimeter below a depth, without a box's roof. */
static double conduit_perimeter(const struct section *section, double depth)
{
    return section->shape == SHAPE_BOX
               ? section->width + 2 * depth
               : section->height * acos(1 - 2 * lesser(depth / section->height, 1));
}

static void outline_conduit(const struct section *section, struct section_table *table)
{
    double angle = acos(-1) / SIDES,
           width = section->width * angle / sin(angle); /* to keep the area */
    if (section->shape == SHAPE_BOX)
        add_outline(table, 0, section->width, 0);
    for (size_t k = 0; section->shape == SHAPE_CIRCLE && k < SIDES; k++) {
        double low = corner_depth(section, k), below = width * sin(angle * (double)k);
        double above =
            k + 1 < SIDES ? width * sin(angle * (double)(k + 1)) : SHAFT * section->width;
        add_outline(table, low, below, (above - below) / (corner_depth(section, k + 1) - low));
    }
    add_outline(table, section->height, SHAFT * section->width, 0);
}

/* Near its crown a conduit would carry more than when full, but does not do so steadily. Its
 * conveyance is held to that of the full section. */
static void tabulate_conduit(const struct section *section, struct section_table *table)
{
    outline_conduit(section, table);
    double height = table->crown = section->height,
           roof = section->shape == SHAPE_BOX ? section->width : 0;
    double full = section_factor(table->outline[table->outline_count - 1].area,
                                 conduit_perimeter(section, height) + roof);
    double low = 0, values[3] = {0};
    while (low < height) {
        double high =
            lesser(lesser(low > 0 ? rung_above(low) : FIRST_RUNG, low + height / SIDES), height);
        values[0] = values[2];
        for (int i = 1; i < 3; i++) {
            double depth = between(low, high, i / 2.0),
                   area = outline_from(section_outline(table, depth), depth).area;
            values[i] = lesser(section_factor(area, conduit_perimeter(section, depth)),
                               full * (1 - 1e-3 * (1 - depth / height)));
        }
        table->conveyance[table->conveyance_count++] = conveyance_fit(low, high, values);
        low = high;
    }
    /* So that the normal depth of more than it carries is its crown: a free outlet. */
    table->conveyance[table->conveyance_count++] =
        (struct conveyance_piece){height, 2 * height, {values[2], 100 * full / height, 0}};
}

static void tabulate_survey(struct survey *survey, struct section_table *table)
{
    double rung = FIRST_RUNG, values[3] = {0}, areas[3] = {0};
    double scale = table->manning > 0 ? table->manning : 1;
    while (survey->depth < LAST_RUNG || isfinite(survey_next_break(survey))) {
        double low = survey->depth;
        if (survey_next_break(survey) <= low) {
            double top_width, flare;
            survey_pass_break(survey);
            survey_top_width(survey, &top_width, &flare);
            add_outline(table, low, top_width, flare);
        }
        if (rung <= low)
            rung = low < LAST_RUNG ? rung_above(rung) : INFINITY;
        double high = lesser(rung, survey_next_break(survey));
        values[0] = values[2];
        areas[0] = areas[2];
        for (int i = 1; i < 3; i++) {
            survey_raise(survey, i == 2 ? high : (low + high) / 2);
            /* A flood plain that is just wetted adds perimeter and no area, and the formula then
             * falls. The channel carries no less for it. */
            double least = values[i - 1] * (1 + 0.05 * (high - low) / high);
            struct survey_flow flow = survey_flow(survey);
            values[i] = greater(scale * flow.conveyance, least);
            areas[i] = greater(flow.area, areas[i - 1]);
        }
        if (table->flow_area)
            table->flow_area[table->conveyance_count] = conveyance_fit(low, high, areas);
        table->conveyance[table->conveyance_count++] = conveyance_fit(low, high, values);
    }
}

/* The n at the lowest point. */
static double bed_manning(const struct section *section, struct extent extent)
{
    const struct series *zones = &section->manning;
    if (zones->count == 1)
        return zones->y[0];
    double station = ground_lowest_station(&section->points, extent.from, extent.to);
    return zones->y[count_up_to(zones->x + 1, zones->count - 1, station)];
}

bool section_tabulate(const struct section *section, struct arena *arena,
                      struct section_table *table)
{
    return section_tabulate_extent(section, WHOLE_SECTION, arena, table);
}

bool section_tabulate_extent(const struct section *section, struct extent extent,
                             struct arena *arena, struct section_table *table)
{
    bool surveyed = section->shape == SHAPE_SURVEYED;
    struct arena scratch = {0};
    struct survey survey = {0};
    bool ready = !surveyed || survey_begin(&survey, section, extent, &scratch);
    size_t breaks = survey.most_breaks + 2 + (section->height > 0 ? SIDES : 0);
    *table = (struct section_table){
        .outline = ARENA_NEW(arena, struct outline_piece, breaks),
        .conveyance = ARENA_NEW(arena, struct conveyance_piece, breaks + RUNGS),
        .manning = bed_manning(section, extent),
        .plain_floors = {INFINITY, INFINITY},
        .crown = INFINITY,
        .surveyed = surveyed || section->height > 0,
    };
    if (section->ineffective_count > 0)
        table->flow_area = ARENA_NEW(arena, struct conveyance_piece, breaks + RUNGS);
    ready &= !arena->failed;
    if (ready) {
        if (surveyed)
            tabulate_survey(&survey, table);
        else if (section->height > 0)
            tabulate_conduit(section, table);
        else
            tabulate_trapezoid(section, table);
        conveyance_extend(&table->conveyance[table->conveyance_count - 1]);
        if (table->flow_area)
            conveyance_extend(&table->flow_area[table->conveyance_count - 1]);
    }
    arena_free(&scratch);
    return ready;
}

bool section_overlap(const struct section_table *const sides[2], const double sills[2],
                     struct arena *arena, struct section_table *table)
{
    size_t most = 2 * (sides[0]->outline_count + sides[1]->outline_count);
    *table = (struct section_table){.outline = ARENA_NEW(arena, struct outline_piece, most)};
    if (arena->failed)
        return false;
    const struct outline_piece *pieces[2] = {section_outline(sides[0], sills[0]),
                                             section_outline(sides[1], sills[1])};
    double depth = 0;
    while (isfinite(depth)) {
        struct outline_piece a = outline_from(pieces[0], depth + sills[0]);
        struct outline_piece b = outline_from(pieces[1], depth + sills[1]);
        double tops[2] = {a.high - sills[0], b.high - sills[1]}, top = lesser(tops[0], tops[1]);
        bool first = a.top_width < b.top_width || (a.top_width == b.top_width && a.flare < b.flare);
        const struct outline_piece *narrow = first ? &a : &b, *wide = first ? &b : &a;
        add_outline(table, depth, narrow->top_width, narrow->flare);
        if (narrow->flare > wide->flare) {
            double rise = (wide->top_width - narrow->top_width) / (narrow->flare - wide->flare);
            if (depth + rise < top)
                add_outline(table, depth + rise, wide->top_width + rise * wide->flare, wide->flare);
        }
        depth = greater(top, depth);
        pieces[tops[1] < tops[0]]++;
    }
    return true;
}

bool section_same_shape(const struct section *a, const struct section *b)
{
    return a->shape != SHAPE_SURVEYED && a->shape == b->shape && a->width == b->width &&
           a->height == b->height && a->side_slope == b->side_slope &&
           a->manning.y[0] == b->manning.y[0];
}

static bool same_numbers(const double *a, const double *b, size_t count)
{
    return !a || !b ? a == b : memcmp(a, b, count * sizeof *a) == 0;
}

static bool same_rows(const struct series *a, const struct series *b)
{
    return a->count == b->count && same_numbers(a->x, b->x, a->count) &&
           same_numbers(a->y, b->y, a->count);
}

bool section_equal(const struct section *a, const struct section *b)
{
    if (a->shape != SHAPE_SURVEYED)
        return section_same_shape(a, b);
    bool equal = b->shape == a->shape && a->bed == b->bed && same_rows(&a->points, &b->points) &&
                 same_rows(&a->manning, &b->manning) && same_numbers(a->banks, b->banks, 2) &&
                 a->ineffective_count == b->ineffective_count;
    for (enum bank side = LEFT; equal && side <= RIGHT; side++) {
        const struct levee *p = a->levees[side], *q = b->levees[side];
        equal = !p || !q ? p == q : p->station == q->station && p->crest == q->crest;
    }
    for (size_t k = 0; equal && k < a->ineffective_count; k++) {
        const struct patch *p = &a->ineffective[k], *q = &b->ineffective[k];
        equal = p->from == q->from && p->to == q->to && p->elevation == q->elevation &&
                p->permanent == q->permanent && same_numbers(&p->transition, &q->transition, 1);
    }
    return equal;
}

size_t section_overhang(const struct section *section)
{
    for (size_t i = 1; i < section->points.count; i++)
        if (section->points.x[i] < section->points.x[i - 1])
            return i;
    return 0;
}

double section_surveyed_depth(const struct section *section)
{
    const struct series *points = &section->points;
    if (section->shape != SHAPE_SURVEYED)
        return INFINITY;
    double ends[2] = {points->y[0], points->y[points->count - 1]};
    for (enum bank side = LEFT; side <= RIGHT; side++)
        if (section->levees[side])
            ends[side] = greater(ends[side], section->levees[side]->crest);
    return lesser(ends[LEFT], ends[RIGHT]) - section->bed;
}

/* The last of the pieces that begins at or below `depth`. Both kinds start with `low`. */
static const void *piece_at(const void *pieces, size_t count, size_t size, double depth)
{
    const char *first = pieces;
    while (count > 1) {
        size_t half = count / 2;
        double low;
        memcpy(&low, first + half * size, sizeof low);
        first += low <= depth ? half * size : 0;
        count -= half;
    }
    return first;
}

const struct outline_piece *section_outline(const struct section_table *table, double depth)
{
    return piece_at(table->outline, table->outline_count, sizeof *table->outline, depth);
}

const struct outline_piece *section_storage(const struct section_table *table, double depth)
{
    return piece_at(table->storage ? table->storage : table->outline, table->outline_count,
                    sizeof *table->outline, depth);
}

const struct conveyance_piece *section_conveyance(const struct section_table *table, double depth)
{
    return piece_at(table->conveyance, table->conveyance_count, sizeof *table->conveyance, depth);
}
