#include "solver/geometry/blend.h"

#include "solver/base/numeric.h"

/* The conveyance of a frictionless section. Finite, so that arithmetic on it stays finite. */
#define FRICTIONLESS 1e100

void blend_add(struct blend *blend, const struct section_table *table, double weight, double taper)
{
    if (weight <= 0)
        return;
    int part = 0;
    while (part < blend->count && blend->tables[part] != table)
        part++;
    if (part == blend->count)
        blend->tables[blend->count++] = table;
    blend->stores |= table->storage != NULL;
    blend->tapers[part] += taper;
    blend->weights[part] = blend->count == 1 && blend->weights[0] + weight > 1 - 1e-12
                               ? 1 /* exactly, so that a prismatic channel is the same throughout */
                               : blend->weights[part] + weight;
}

static void sum_pieces(const struct blend *blend,
                       const struct outline_piece *(*piece_of)(const struct section_table *,
                                                               double),
                       double depth, struct outline_piece *sum)
{
    const struct outline_piece *pieces[BLEND_PARTS];
    *sum = (struct outline_piece){.high = INFINITY};
    for (int i = 0; i < blend->count; i++) {
        pieces[i] = piece_of(blend->tables[i], depth);
        sum->low = greater(sum->low, pieces[i]->low);
        sum->high = lesser(sum->high, pieces[i]->high);
    }
    for (int i = 0; i < blend->count; i++) {
        struct outline_piece part = outline_from(pieces[i], sum->low);
        sum->area += blend->weights[i] * part.area;
        sum->moment += blend->weights[i] * part.moment;
        sum->top_width += blend->weights[i] * part.top_width;
        sum->flare += blend->weights[i] * part.flare;
    }
}

void blend_find_outline(struct blend *blend, double depth)
{
    sum_pieces(blend, section_outline, depth, &blend->outline);
}

const struct outline_piece *blend_storage(struct blend *blend, double depth)
{
    if (!blend->stores)
        return blend_outline(blend, depth);
    if (!(depth >= blend->storage.low && depth < blend->storage.high))
        sum_pieces(blend, section_storage, depth, &blend->storage);
    return &blend->storage;
}

/* The depth at which a piece, if it went on, would hold `area`. */
static double depth_in(const struct outline_piece *piece, double area)
{
    double extra = area - piece->area;
    double widths =
        piece->top_width + sqrt(greater(square(piece->top_width) + 2 * piece->flare * extra, 0));
    return piece->low + (widths > 0 ? 2 * extra / widths : 0);
}

static const struct outline_piece *
piece_of_area(struct blend *blend, const struct outline_piece *(*piece_at)(struct blend *, double),
              double area, double guess)
{
    double low = 0, high = INFINITY;
    for (;;) {
        const struct outline_piece *piece = piece_at(blend, guess);
        if (area < piece->area)
            high = piece->low;
        else if (isfinite(piece->high) && area >= outline_from(piece, piece->high).area)
            low = piece->high;
        else
            return piece;
        if (low >= high) /* round-off has left a gap between two pieces */
            return piece;
        guess = depth_in(piece, area);
        if (!(guess >= low && guess < high))
            guess = low;
    }
}

const struct outline_piece *blend_outline_of_area(struct blend *blend, double area, double guess)
{
    return piece_of_area(blend, blend_outline, area, guess);
}

const struct outline_piece *blend_storage_holding(struct blend *blend, double stored, double guess)
{
    return piece_of_area(blend, blend_storage, stored, guess);
}

double blend_depth_holding(struct blend *blend, double stored)
{
    double guess = blend->stores ? blend->storage.low : blend->outline.low;
    return depth_in(blend_storage_holding(blend, stored, guess), stored);
}

/* The conveyance at one end (-1 or 1) of a stretch. Between trapezoids the section is itself a
 * trapezoid, and has that one's. */
static double end_conveyance(const struct blend *blend,
                             const struct conveyance_piece *const *pieces, double end, double depth)
{
    double sum = 0, area = 0, perimeter = 0, manning = 0;
    bool surveyed = false;
    for (int i = 0; i < blend->count; i++) {
        const struct section_table *table = blend->tables[i];
        double weight = greater(blend->weights[i] + end * blend->tapers[i], 0);
        sum += weight * conveyance_at(pieces[i], depth);
        area += weight * outline_from(table->outline, depth).area;
        perimeter += weight * (table->perimeter[0] + table->perimeter[1] * depth);
        manning += blend->weights[i] * table->manning; /* the mean, as an end may have none */
        surveyed |= table->surveyed;
    }
    return (surveyed ? sum : section_factor(area, perimeter)) / manning;
}

static double manning_of(const struct blend *blend)
{
    double manning = 0;
    for (int i = 0; i < blend->count; i++)
        manning += blend->weights[i] * blend->tables[i]->manning;
    return manning;
}

bool blend_is_frictionless(const struct blend *blend)
{
    return manning_of(blend) == 0;
}

void blend_find_conveyance(struct blend *blend, double depth)
{
    struct conveyance_piece *piece = &blend->conveyance;
    const struct conveyance_piece *pieces[BLEND_PARTS];
    double low = 0, high = INFINITY, manning = manning_of(blend);
    for (int i = 0; i < blend->count; i++) {
        pieces[i] = section_conveyance(blend->tables[i], depth);
        low = greater(low, pieces[i]->low);
        high = lesser(high, pieces[i]->high);
    }
    if (manning == 0) {
        *piece = (struct conveyance_piece){.high = INFINITY, .k = {FRICTIONLESS}};
    } else if (blend->count == 1) {
        *piece = *pieces[0];
        for (int i = 0; i < 3; i++)
            piece->k[i] /= manning;
    } else {
        /* Where conveyance varies linearly, the geometric mean of its ends gives the exact loss. */
        double values[3], top = isfinite(high) ? high : 2 * low;
        for (int i = 0; i < 3; i++) {
            double h = between(low, top, i / 2.0);
            values[i] =
                sqrt(end_conveyance(blend, pieces, -1, h) * end_conveyance(blend, pieces, 1, h));
        }
        *piece = conveyance_fit(low, top, values);
        if (isinf(high))
            conveyance_extend(piece);
    }
}

double blend_mean_area(struct blend *blend, double first, double second)
{
    if (fabs(second - first) <= 1e-5 * (first + second))
        return blend_area(blend, (first + second) / 2);
    return (blend_wetted(blend, second).moment - blend_wetted(blend, first).moment) /
           (second - first);
}

double blend_depth(struct blend *blend, double area)
{
    return depth_in(blend_outline_of_area(blend, area, blend->outline.low), area);
}

double blend_crown(const struct blend *blend)
{
    double crown = 0;
    for (int k = 0; k < blend->count; k++)
        crown = greater(crown, blend->tables[k]->crown);
    return crown;
}

static struct speed_curves speeds_of(const struct section_table *table, double depth)
{
    if (!table->speeds)
        return (struct speed_curves){.high = INFINITY,
                                     .k = {[MAIN_CHANNEL] = {1}, [MEAN_SPEED] = {1}}};
    const struct outline_piece *outline = section_outline(table, depth);
    const struct speed_piece *piece = &table->speeds[outline - table->outline];
    struct speed_curves curves = {
        .low = outline->low, .high = outline->high, .sudden = piece->sudden};
    double per_span = 1 / (curves.high - curves.low);
    for (size_t speed = 0; speed < SPEEDS; speed++) {
        double *k = curves.k[speed], bottom = k[0] = piece->ratio[0][speed];
        double half = piece->ratio[1][speed] - bottom, gain = piece->ratio[2][speed] - bottom;
        k[1] = (4 * half - gain) * per_span;
        k[2] = (2 * gain - 4 * half) * square(per_span);
    }
    return curves;
}

struct speed_curves blend_speeds(const struct blend *blend, double depth)
{
    struct speed_curves each[BLEND_PARTS], sum = {.high = INFINITY};
    for (int i = 0; i < blend->count; i++) {
        each[i] = speeds_of(blend->tables[i], depth);
        sum.low = greater(sum.low, each[i].low);
        sum.high = lesser(sum.high, each[i].high);
        sum.sudden |= each[i].sudden;
    }
    for (size_t speed = 0; speed < SPEEDS; speed++) {
        double flowing = 0; /* the weight of the tables in which this part flows */
        for (int i = 0; i < blend->count; i++) {
            const double *k = each[i].k[speed], d = sum.low - each[i].low;
            double weight = k[0] != 0 || k[1] != 0 ? blend->weights[i] : 0;
            sum.k[speed][0] += weight * (k[0] + d * (k[1] + d * k[2]));
            sum.k[speed][1] += weight * (k[1] + 2 * d * k[2]);
            sum.k[speed][2] += weight * k[2];
            flowing += weight;
        }
        for (size_t j = 0; j < 3 && flowing > 0; j++)
            sum.k[speed][j] /= flowing;
    }
    return sum;
}

double blend_plain_floor(const struct blend *blend, enum bank side)
{
    double sum = 0, weight = 0;
    for (int i = 0; i < blend->count; i++) {
        if (isinf(blend->tables[i]->plain_floors[side]))
            continue;
        sum += blend->weights[i] * blend->tables[i]->plain_floors[side];
        weight += blend->weights[i];
    }
    return weight > 0 ? sum / weight : INFINITY;
}
