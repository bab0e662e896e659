#include "solver/blend.h"

#include "solver/numeric.h"

void blend_add(struct blend *blend, const struct section_table *table, double weight)
{
    if (weight <= 0)
        return;
    int part = 0;
    while (part < blend->count && blend->tables[part] != table)
        part++;
    if (part == blend->count)
        blend->tables[blend->count++] = table;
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

/* Between trapezoids the section is itself a trapezoid, and has that one's conveyance. */
static void fit_trapezoid(struct blend *blend, struct conveyance_piece *piece)
{
    double values[3] = {0};
    for (int i = 0; i < 3; i++) {
        double depth = between(piece->low, piece->high, i / 2.0), perimeter = 0;
        for (int part = 0; part < blend->count; part++) {
            const double *terms = blend->tables[part]->perimeter;
            perimeter += blend->weights[part] * (terms[0] + terms[1] * depth);
        }
        values[i] = section_factor(blend_area(blend, depth), perimeter);
    }
    *piece = conveyance_fit(piece->low, piece->high, values);
}

const struct conveyance_piece *blend_conveyance_piece(struct blend *blend, double depth)
{
    struct conveyance_piece *sum = &blend->conveyance;
    if (depth >= sum->low && depth < sum->high)
        return sum;
    const struct conveyance_piece *pieces[BLEND_PARTS];
    double manning = 0;
    bool surveyed = false;
    *sum = (struct conveyance_piece){.high = INFINITY};
    for (int i = 0; i < blend->count; i++) {
        pieces[i] = section_conveyance(blend->tables[i], depth);
        sum->low = greater(sum->low, pieces[i]->low);
        sum->high = lesser(sum->high, pieces[i]->high);
        manning += blend->weights[i] * blend->tables[i]->manning;
        surveyed |= blend->tables[i]->surveyed;
    }
    if (manning == 0) {
        *sum = (struct conveyance_piece){.high = INFINITY, .k = {FRICTIONLESS}};
        return sum;
    }
    if (!surveyed && blend->count > 1 && isfinite(sum->high)) {
        fit_trapezoid(blend, sum);
    } else {
        for (int i = 0; i < blend->count; i++) {
            const double *k = pieces[i]->k, d = sum->low - pieces[i]->low;
            sum->k[0] += blend->weights[i] * (k[0] + d * (k[1] + d * k[2]));
            sum->k[1] += blend->weights[i] * (k[1] + 2 * d * k[2]);
            sum->k[2] += blend->weights[i] * k[2];
        }
    }
    for (int i = 0; i < 3; i++)
        sum->k[i] /= manning;
    return sum;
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

double blend_depth(struct blend *blend, double area)
{
    return depth_in(blend_outline_of_area(blend, area, blend->outline.low), area);
}

double blend_conveyance(struct blend *blend, double depth)
{
    const struct conveyance_piece *piece = blend_conveyance_piece(blend, depth);
    double d = depth - piece->low;
    return piece->k[0] + d * (piece->k[1] + d * piece->k[2]);
}

double blend_celerity(const struct blend *blend, struct wetted wetted)
{
    return wetted.area > 0 ? sqrt(blend->gravity * wetted.area / wetted.top_width) : 0;
}
