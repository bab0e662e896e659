#include "solver/geometry/ground.h"

#include "solver/base/numeric.h"

/* On the stretch that ends at point i, and exact at its ends. */
static double along(const struct series *ground, size_t i, double station)
{
    const double *x = ground->x + i, *z = ground->y + i;
    return station == x[0] ? z[0] : between(z[-1], z[0], (station - x[-1]) / (x[0] - x[-1]));
}

double ground_at(const struct series *ground, double station)
{
    double highest = -INFINITY;
    for (size_t i = 0; i < ground->count; i++) {
        if (ground->x[i] == station)
            highest = greater(highest, ground->y[i]);
        else if (i > 0 && ground->x[i - 1] < station && station < ground->x[i])
            highest = greater(highest, along(ground, i, station));
    }
    return highest;
}

/* The part of the stretch that ends at point i which lies between two stations. */
struct stretch_of_ground {
    double stations[2], elevations[2];
};

static bool clip(const struct series *ground, size_t i, double from, double to,
                 struct stretch_of_ground *part)
{
    double left = greater(lesser(ground->x[i - 1], ground->x[i]), from);
    double right = lesser(greater(ground->x[i - 1], ground->x[i]), to);
    if (left < right)
        *part = (struct stretch_of_ground){{left, right},
                                           {along(ground, i, left), along(ground, i, right)}};
    return left < right;
}

static double find_lowest(const struct series *ground, double from, double to, double *station)
{
    double lowest = INFINITY;
    struct stretch_of_ground part = {0};
    for (size_t i = 1; i < ground->count; i++) {
        if (!clip(ground, i, from, to, &part) ||
            lesser(part.elevations[0], part.elevations[1]) >= lowest)
            continue;
        lowest = lesser(part.elevations[0], part.elevations[1]);
        /* Just within the stretch, so that it is on the right side of any border or wall. */
        *station = between(part.stations[0], part.stations[1],
                           part.elevations[0] == part.elevations[1] ? 0.5
                           : part.elevations[0] == lowest           ? 1e-6
                                                                    : 1 - 1e-6);
    }
    return lowest;
}

double ground_lowest(const struct series *ground, double from, double to)
{
    double station;
    return find_lowest(ground, from, to, &station);
}

double ground_lowest_station(const struct series *ground, double from, double to)
{
    double station = NAN;
    find_lowest(ground, from, to, &station);
    return station;
}

struct pond ground_pond(const struct series *ground, double from, double to, double level)
{
    struct pond pond = {0, 0};
    struct stretch_of_ground part = {0};
    for (size_t i = 1; i < ground->count; i++) {
        if (!clip(ground, i, from, to, &part))
            continue;
        double deep = level - lesser(part.elevations[0], part.elevations[1]);
        double shallow = level - greater(part.elevations[0], part.elevations[1]);
        double wet = deep <= 0 ? 0 : shallow >= 0 ? 1 : deep / (deep - shallow);
        double width =
            wet * copysign(part.stations[1] - part.stations[0], ground->x[i] - ground->x[i - 1]);
        pond.width += width;
        pond.area += width * (deep + greater(shallow, 0)) / 2;
    }
    return pond;
}

struct line {
    size_t count;
    double *x, *z;
};

/* Drops the last point if this one repeats it, carries a level stretch on, or climbs out of a crack
 * of no width. */
static void add_point(struct line *line, double x, double z)
{
    const double *xs = line->x + line->count, *zs = line->z + line->count;
    bool repeats = line->count > 0 && xs[-1] == x && zs[-1] == z;
    bool level = line->count > 1 && zs[-2] == z && zs[-1] == z;
    bool crack = line->count > 1 && xs[-2] == x && zs[-1] < lesser(zs[-2], z);
    line->count -= repeats || level || crack;
    line->x[line->count] = x;
    line->z[line->count++] = z;
}

/* The part of the stretch that ends at point i which lies under the block. */
static void add_covered(struct line *line, const struct series *ground, size_t i,
                        struct patch block)
{
    double left = greater(ground->x[i - 1], block.from), right = lesser(ground->x[i], block.to);
    double first = along(ground, i, left), last = along(ground, i, right), top = block.elevation;
    bool opens = left == block.from, closes = right == block.to;
    /* At an end of the survey the block has no outer face. */
    if (opens && left > ground->x[0])
        add_point(line, left, first);
    add_point(line, left, greater(first, top));
    if ((first - top) * (last - top) < 0)
        add_point(line, between(left, right, (top - first) / (last - first)), top);
    add_point(line, right, greater(last, top));
    if (closes && right < ground->x[ground->count - 1])
        add_point(line, right, last);
}

struct series ground_raise(const struct series *ground, struct patch block, struct arena *arena)
{
    size_t most = 2 * ground->count + 8, last = ground->count - 1;
    struct line line = {0, ARENA_NEW(arena, double, most), ARENA_NEW(arena, double, most)};
    if (arena->failed)
        return (struct series){0};
    const double *x = ground->x;
    bool thin = block.from == block.to;
    for (size_t i = 0; i <= last; i++) {
        bool reached = i > 0 && (thin ? x[i] >= block.from : x[i] > block.from);
        if (reached && x[i - 1] < x[i] && x[i - 1] < block.to)
            add_covered(&line, ground, i, block);
        bool covered = (x[i] > block.from || (x[i] == x[0] && block.from <= x[0])) &&
                       (x[i] < block.to || (x[i] == x[last] && block.to >= x[last]));
        add_point(&line, x[i], covered ? greater(ground->y[i], block.elevation) : ground->y[i]);
    }
    return (struct series){line.count, line.x, line.z};
}
