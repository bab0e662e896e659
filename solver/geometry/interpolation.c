#include "solver/geometry/interpolation.h"

#include "solver/base/numeric.h"

/* No bank counts as lower than this, m. */
#define LOWEST_BANK 0.05
/* Banks that were not given are taken for the same bank only if their heights are within this
 * factor. Otherwise one may be the edge of a terrace. */
#define LIKE_BANKS 4
/* Where all the water is ineffective, this share of it moves, so that no conveyance is 0. */
#define SEEPAGE 1e-3

/* The heights that line up in the two sections; equal if nothing is known. */
static void pair_banks(const struct section_parts *const ends[2], enum part_kind kind,
                       double banks[2])
{
    bool known = true, given = true;
    for (size_t k = 0; k < 2; k++) {
        banks[k] = fmax(ends[k]->river[kind].bank, LOWEST_BANK);
        known &= ends[k]->surveyed && !isnan(ends[k]->river[kind].bank);
        given &= ends[k]->source == BANKS_GIVEN;
    }
    if (!known || (!given && greater(banks[0], banks[1]) > LIKE_BANKS * lesser(banks[0], banks[1])))
        banks[0] = banks[1] = 1;
}

double interpolation_shift(const struct section_parts *const ends[2])
{
    double most = 0, banks[2];
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        pair_banks(ends, kind, banks);
        if (ends[0]->river[kind].table || ends[1]->river[kind].table)
            most = greater(most, fabs(banks[1] - banks[0]));
    }
    return most;
}

static double area_at(const struct part *part, double height)
{
    double depth = height - part->floor;
    return depth > 0 ? outline_from(section_outline(part->table, depth), depth).area : 0;
}

struct interpolation interpolation_at(const struct section_parts *const ends[2], double share,
                                      const double plains[2])
{
    struct interpolation place = {
        .lengths = {
            [LEFT_PLAIN] = plains[LEFT], [RIGHT_PLAIN] = plains[RIGHT], [MAIN_CHANNEL] = 1}};
    const double weights[2] = {1 - share, share};
    double any_manning = 0;
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        double banks[2], present = 0;
        pair_banks(ends, kind, banks);
        for (size_t k = 0; k < 2; k++) {
            const struct part *part = &ends[k]->river[kind];
            if (!part->table || weights[k] == 0)
                continue;
            place.parts[kind][k] = (struct weighted_part){
                .part = part,
                .weight = weights[k],
                .own_bank = banks[k],
                .bank = share == 1 ? banks[1] : between(banks[0], banks[1], share),
                .area_at_bank = area_at(part, banks[k])};
            place.manning[kind] += weights[k] * part->table->manning;
            present += weights[k];
        }
        place.manning[kind] /= present > 0 ? present : 1;
        any_manning = greater(any_manning, place.manning[kind]);
    }
    place.frictionless = any_manning == 0;
    for (enum part_kind kind = 0; kind < PARTS; kind++)
        place.manning[kind] = place.manning[kind] > 0 ? place.manning[kind]
                              : any_manning > 0       ? any_manning
                                                      : 1;
    for (size_t k = 0; k < 2; k++)
        place.undivided += ends[k]->source == BANKS_FROM_GROUND ? weights[k] : 0;
    return place;
}

double interpolation_depth(const struct weighted_part *part, double height)
{
    return height < part->own_bank ? height * part->bank / part->own_bank
                                   : height - part->own_bank + part->bank;
}

struct part_water {
    double area, flowing, conveyance;
};

static void add_part(struct part_water *sum, const struct weighted_part *weighted, double depth)
{
    const struct section_table *table = weighted->part->table;
    double stretch = weighted->bank / weighted->own_bank;
    double height =
        depth < weighted->bank ? depth / stretch : depth - weighted->bank + weighted->own_bank;
    double own = height - weighted->part->floor, area = area_at(weighted->part, height);
    if (!(area > 0))
        return;
    const struct conveyance_piece *piece = section_conveyance(table, own);
    double flowing =
        table->flow_area ? conveyance_at(&table->flow_area[piece - table->conveyance], own) : area;
    /* The part keeps its width and so, nearly, its perimeter. */
    double growth = 1 + (stretch - 1) * lesser(weighted->area_at_bank / area, 1);
    double gain = growth == 1 ? 1 : growth * cbrt(square(growth));
    sum->area += weighted->weight * growth * area;
    sum->flowing += weighted->weight * growth * flowing;
    sum->conveyance += weighted->weight * gain * conveyance_at(piece, own);
}

/* The conveyance of the parts as one body of water, over the sum of their own. */
static double undivided_share(const struct part_water parts[PARTS])
{
    double area = 0, perimeter = 0, sum = 0;
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        if (!(parts[kind].conveyance > 0))
            continue;
        double ratio = parts[kind].flowing / parts[kind].conveyance;
        area += parts[kind].flowing;
        perimeter += parts[kind].flowing * ratio * sqrt(ratio);
        sum += parts[kind].conveyance;
    }
    return section_factor(area, perimeter) / sum;
}

/* The parts share one level, and divide the discharge by their conveyances. Over a shorter plain
 * the surface falls more steeply, and there is less water in each metre of river. */
struct sample interpolation_sample(const struct interpolation *place, double depth)
{
    struct sample sample = {.depth = depth};
    struct part_water parts[PARTS] = {0}, *channel = &parts[MAIN_CHANNEL];
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        for (size_t k = 0; k < 2; k++)
            if (place->parts[kind][k].part)
                add_part(&parts[kind], &place->parts[kind][k], depth);
        parts[kind].conveyance *= place->manning[MAIN_CHANNEL] / place->manning[kind];
        sample.area += parts[kind].area;
        sample.stored += place->lengths[kind] * parts[kind].area;
        sample.flowing += parts[kind].flowing;
    }
    if (!(sample.area > 0))
        return sample;
    double seeping = SEEPAGE * sample.area - sample.flowing;
    if (seeping > 0) {
        channel->flowing += seeping;
        channel->conveyance += seeping * cbrt(square(depth / 2));
        sample.flowing += seeping;
    }
    double carried[PARTS], momentum = 0;
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        carried[kind] = place->frictionless ? parts[kind].flowing
                                            : parts[kind].conveyance / sqrt(place->lengths[kind]);
        sample.conveyance += carried[kind];
    }
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        double share = carried[kind] / sample.conveyance;
        sample.velocities[kind] = parts[kind].flowing > 0 ? share / parts[kind].flowing : 0;
        momentum += share * sample.velocities[kind];
    }
    sample.moving = 1 / momentum;
    if (place->undivided > 0)
        sample.conveyance *= between(1, undivided_share(parts), place->undivided);
    return sample;
}
