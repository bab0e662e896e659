#include "solver/blend.h"

#include "solver/numeric.h"

void blend_add(struct blend *blend, const struct section_table *table, double weight, double taper)
{
    if (weight <= 0)
        return;
    int part = 0;
    while (part < blend->count && blend->tables[part] != table)
        part++;
    if (part == blend->count)
        blend->tables[blend->count++] = table;
    blend->tapers[part] += taper;
    blend->weights[part] = blend->count == 1 && blend->weights[0] + weight > 1 - 1e-12
                               ? 1 /* exactly, so that a prismatic channel is the same throughout */
                               : blend->weights[part] + weight;
}

const struct outline_piece *blend_outline(struct blend *blend, double depth)
{
    struct outline_piece *sum = &blend->outline;
    if (depth >= sum->low && depth < sum->high)
        return sum;
    const struct outline_piece *pieces[BLEND_PARTS];
    *sum = (struct outline_piece){.high = INFINITY};
    for (int i = 0; i < blend->count; i++) {
        pieces[i] = section_outline(blend->tables[i], depth);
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
    return sum;
}

/* The depth at which a piece, if it went on, would hold `area`. */
static double depth_in(const struct outline_piece *piece, double area)
{
    double extra = area - piece->area;
    double widths =
        piece->top_width + sqrt(greater(square(piece->top_width) + 2 * piece->flare * extra, 0));
    return piece->low + (widths > 0 ? 2 * extra / widths : 0);
}

const struct outline_piece *blend_outline_of_area(struct blend *blend, double area, double guess)
{
    double low = 0, high = INFINITY;
    for (;;) {
        const struct outline_piece *piece = blend_outline(blend, guess);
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

const struct conveyance_piece *blend_conveyance_piece(struct blend *blend, double depth)
{
    struct conveyance_piece *piece = &blend->conveyance;
    if (depth >= piece->low && depth < piece->high)
        return piece;
    const struct conveyance_piece *pieces[BLEND_PARTS];
    double low = 0, high = INFINITY, manning = 0;
    for (int i = 0; i < blend->count; i++) {
        pieces[i] = section_conveyance(blend->tables[i], depth);
        low = greater(low, pieces[i]->low);
        high = lesser(high, pieces[i]->high);
        manning += blend->weights[i] * blend->tables[i]->manning;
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
    return piece;
}

struct wetted blend_wetted(struct blend *blend, double depth)
{
    struct outline_piece here = outline_from(blend_outline(blend, depth), depth);
    return (struct wetted){depth, here.area, here.top_width, here.moment};
}

double blend_area(struct blend *blend, double depth)
{
    return blend_wetted(blend, depth).area;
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

double blend_conveyance(struct blend *blend, double depth)
{
    return conveyance_at(blend_conveyance_piece(blend, depth), depth);
}

double blend_celerity(const struct blend *blend, struct wetted wetted)
{
    return wetted.area > 0 ? sqrt(blend->gravity * wetted.area / wetted.top_width) : 0;
}

double blend_crown(const struct blend *blend)
{
    double crown = 0;
    for (int k = 0; k < blend->count; k++)
        crown = greater(crown, blend->tables[k]->crown);
    return crown;
}
