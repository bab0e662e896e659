#include "solver/geometry/compound.h"

#include "solver/base/numeric.h"

#include <stdlib.h>
#include <string.h>

/* Pieces end at the parts' corners and on a ladder of depths, m. No rung is a round depth: still
 * water on one would change its piece with every round-off. */
#define FIRST_RUNG 0x1.1p-20
#define FINE_RUNG 0x1.1p-11
#define LAST_RUNG 4000.0
enum { MOST_NODES = 30 + 2 * PARTS * (MOST_CORNERS + 1), MOST_PIECES = 400, MOST_HALVINGS = 8 };

/* Between these depths, m, a piece is halved until it is within these shares of the truth. */
#define SHALLOWEST_CHECK 0.02
#define DEEPEST_CHECK 200.0
#define STORAGE_ERROR 5e-4
#define CONVEYANCE_ERROR 1e-3
#define MOVING_ERROR 3e-3

/* The moving area widens at most so many times as fast as the wet one. */
#define MOST_WIDENING 2.5
/* Ineffective water that comes to flow faster than this can make the flow tremble. */
#define SUDDEN_WIDENING 8

struct pieces {
    const struct interpolation *place;
    size_t count;
    struct outline_piece outline[MOST_PIECES], storage[MOST_PIECES];
    struct conveyance_piece conveyance[MOST_PIECES];
    struct speed_piece speeds[MOST_PIECES];
    double steepness;  /* uniform flow has u^2 / g of this times (conveyance / moving)^2 */
    struct sample top; /* of the last piece, as it was taken */
};

/* The moving area at `next`, given that at `last`. Where it would grow much faster than the
 * conveyance, as on a flat that is just wet, water would seem to slow down as it rises. The flow
 * would then look supercritical, and small waves would grow. The rest of that water only stores.
 * The steeper the valley, the less the water may seem to slow down. */
static double most_moving(const struct sample *last, const struct sample *next, double steepness)
{
    double gain = next->conveyance / last->conveyance;
    double twice_head = steepness * square(last->conveyance / last->moving);
    double slowing =
        lesser(cbrt(gain), 1 + 0.5 * (next->depth - last->depth) / (twice_head + 1e-9));
    return last->moving * greater(gain * slowing, next->depth / last->depth);
}

/* Makes conveyance and moving area rise from `last` as the schemes need it. */
static struct sample held_rising(const struct sample *last, struct sample next, double steepness)
{
    if (!(last->moving > 0))
        return next;
    double rise = 1 - last->depth / next.depth, added = next.area - last->area;
    next.conveyance = greater(next.conveyance, last->conveyance * (1 + 0.1 * rise));
    next.moving = lesser(next.moving, lesser(most_moving(last, &next, steepness),
                                             last->moving + MOST_WIDENING * added));
    next.moving = greater(next.moving, last->moving + lesser(0.5 * rise * last->moving, added));
    return next;
}

bool compound_is_needed(const struct section_parts *parts)
{
    const struct section_table *table = parts->river[MAIN_CHANNEL].table;
    if (parts->river[LEFT_PLAIN].table || parts->river[RIGHT_PLAIN].table || table->flow_area)
        return true;
    struct sample last = {0};
    for (size_t i = 1; parts->surveyed && table->manning > 0 && i < table->conveyance_count; i++) {
        double depth = table->conveyance[i].low;
        double area = outline_from(section_outline(table, depth), depth).area;
        struct sample next = {
            .depth = depth, .moving = area, .conveyance = table->conveyance[i].k[0]};
        if (depth > SHALLOWEST_CHECK && last.moving > 0)
            next.moving = lesser(area, most_moving(&last, &next, 0));
        if (next.moving < 0.9 * area)
            return true;
        last = next;
    }
    return false;
}

/* A parabola for an area, whose width nowhere comes near 0. */
static struct conveyance_piece fit_area(double low, double high, const double values[3])
{
    double gain = values[2] - values[0];
    return conveyance_fit(
        low, high,
        (double[]){values[0], values[0] + clamp(values[1] - values[0], 0.33 * gain, 0.67 * gain),
                   values[2]});
}

static void add_outline(struct outline_piece *all, size_t count, struct conveyance_piece fit)
{
    all[count] = (struct outline_piece){
        .low = fit.low,
        .high = fit.high,
        .area = fit.k[0],
        .moment = count > 0 ? outline_from(&all[count - 1], fit.low).moment : 0,
        .top_width = fit.k[1],
        .flare = 2 * fit.k[2]};
}

static void set_ratios(float ratios[SPEEDS], const struct sample *sample)
{
    for (enum part_kind kind = 0; kind < PARTS; kind++)
        ratios[kind] = (float)(sample->moving * sample->velocities[kind]);
    ratios[MEAN_SPEED] = (float)(sample->moving / sample->flowing);
}

#define VALUES(s, field) ((double[]){(s)[0].field, (s)[1].field, (s)[2].field})

static void add_piece(struct pieces *pieces, const struct sample raw[3])
{
    struct sample s[3] = {pieces->top};
    s[1] = held_rising(&s[0], raw[1], pieces->steepness);
    s[2] = held_rising(&s[1], raw[2], pieces->steepness);
    size_t i = pieces->count++;
    double low = s[0].depth, high = s[2].depth;
    add_outline(pieces->outline, i, fit_area(low, high, VALUES(s, moving)));
    add_outline(pieces->storage, i, fit_area(low, high, VALUES(s, stored)));
    pieces->conveyance[i] = conveyance_fit(low, high, VALUES(s, conveyance));
    for (size_t k = 0; k < 3; k++) /* at the very bed there is no water to have a speed */
        set_ratios(pieces->speeds[i].ratio[k], &s[i + k > 0 ? k : 1]);
    pieces->speeds[i].sudden =
        s[2].flowing - s[0].flowing > SUDDEN_WIDENING * (s[2].area - s[0].area);
    pieces->top = s[2];
}

static bool fits(const struct sample s[3], const struct sample *check)
{
    double low = s[0].depth, high = s[2].depth;
    struct conveyance_piece stored = fit_area(low, high, VALUES(s, stored));
    struct conveyance_piece moving = fit_area(low, high, VALUES(s, moving));
    struct conveyance_piece conveyance = conveyance_fit(low, high, VALUES(s, conveyance));
    /* Where a value falls it is held rising, so it need not be followed. */
    return fabs(conveyance_at(&stored, check->depth) - check->stored) <=
               STORAGE_ERROR * check->stored &&
           (s[2].moving < s[0].moving || fabs(conveyance_at(&moving, check->depth) -
                                              check->moving) <= MOVING_ERROR * check->moving) &&
           (s[2].conveyance < s[0].conveyance ||
            fabs(conveyance_at(&conveyance, check->depth) - check->conveyance) <=
                CONVEYANCE_ERROR * check->conveyance);
}

static struct sample halfway(const struct pieces *pieces, const struct sample *low,
                             const struct sample *high)
{
    return interpolation_sample(pieces->place, (low->depth + high->depth) / 2);
}

/* Adds pieces from one sample up to another, halving each until it fits. */
static void add_pieces(struct pieces *pieces, const struct sample *low, const struct sample *high)
{
    struct sample waiting[MOST_HALVINGS + 1][3] = {{*low, halfway(pieces, low, high), *high}};
    for (size_t count = 1; count > 0;) {
        struct sample *s = waiting[count - 1];
        if (count <= MOST_HALVINGS && pieces->count + MOST_NODES + MOST_HALVINGS < MOST_PIECES &&
            s[0].depth > SHALLOWEST_CHECK && s[0].depth < DEEPEST_CHECK &&
            s[2].depth > 1.004 * s[0].depth) {
            struct sample lower = halfway(pieces, &s[0], &s[1]),
                          upper = halfway(pieces, &s[1], &s[2]);
            if (!fits(s, &lower) || !fits(s, &upper)) {
                memcpy(waiting[count++], (struct sample[]){s[0], lower, s[1]}, sizeof *waiting);
                s[0] = s[1];
                s[1] = upper;
                continue;
            }
        }
        add_piece(pieces, s);
        count--;
    }
}

/* The depths at which a piece must end, rising. Gives their count. */
static size_t list_nodes(const struct interpolation *place, double nodes[MOST_NODES])
{
    size_t count = 1;
    for (nodes[0] = FIRST_RUNG; nodes[count - 1] < LAST_RUNG; count++)
        nodes[count] = nodes[count - 1] * (nodes[count - 1] < FINE_RUNG ? 8 : 2);
    for (enum part_kind kind = 0; kind < PARTS; kind++) {
        for (const struct weighted_part *each = place->parts[kind]; each < place->parts[kind] + 2;
             each++) {
            if (each->part && each->bank != each->own_bank)
                nodes[count++] = each->bank;
            for (size_t k = 0; each->part && k < each->part->corner_count; k++)
                nodes[count++] = interpolation_depth(each, each->part->corners[k]);
        }
    }
    sort_rising(nodes, count);
    return count;
}

static double plain_floor(const struct weighted_part parts[2])
{
    double floor = INFINITY;
    for (size_t k = 0; k < 2; k++)
        if (parts[k].part)
            floor = lesser(floor, interpolation_depth(&parts[k], parts[k].part->floor));
    return floor;
}

static void extend_outline(struct outline_piece *last)
{
    last->flare = 0;
    last->high = INFINITY;
}

static const struct section_table *table_of(struct pieces *pieces, struct arena *arena)
{
    const struct interpolation *place = pieces->place;
    size_t count = pieces->count;
    extend_outline(&pieces->outline[count - 1]);
    extend_outline(&pieces->storage[count - 1]);
    conveyance_extend(&pieces->conveyance[count - 1]);
    struct section_table table = {
        .outline = arena_copy(arena, pieces->outline, count, sizeof *table.outline),
        .storage = arena_copy(arena, pieces->storage, count, sizeof *table.storage),
        .speeds = arena_copy(arena, pieces->speeds, count, sizeof *table.speeds),
        .conveyance = arena_copy(arena, pieces->conveyance, count, sizeof *table.conveyance),
        .outline_count = count,
        .conveyance_count = count,
        .plain_floors = {plain_floor(place->parts[LEFT_PLAIN]),
                         plain_floor(place->parts[RIGHT_PLAIN])},
        .manning = place->frictionless ? 0 : place->manning[MAIN_CHANNEL],
        .crown = INFINITY,
        .surveyed = true,
    };
    return arena->failed ? NULL : arena_copy(arena, &table, 1, sizeof table);
}

const struct section_table *compound_tabulate(const struct interpolation *place,
                                              struct valley valley, struct arena *arena)
{
    struct pieces *pieces = malloc(sizeof *pieces);
    if (!pieces)
        return NULL;
    pieces->place = place;
    pieces->steepness = valley.slope / (valley.gravity * square(place->manning[MAIN_CHANNEL]));
    pieces->count = 0;
    struct sample low = pieces->top = (struct sample){0};
    double nodes[MOST_NODES];
    size_t count = list_nodes(place, nodes);
    for (size_t k = 0; k < count; k++) {
        if (nodes[k] < greater(FIRST_RUNG, (1 + 1e-4) * low.depth))
            continue;
        struct sample high = interpolation_sample(place, nodes[k]);
        add_pieces(pieces, &low, &high);
        low = high;
    }
    const struct section_table *table = table_of(pieces, arena);
    free(pieces);
    return table;
}
