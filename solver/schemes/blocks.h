/* Two-by-two blocks, on area and discharge, and the block Thomas algorithm. */
#ifndef FRESHET_SOLVER_SCHEMES_BLOCKS_H
#define FRESHET_SOLVER_SCHEMES_BLOCKS_H

#include <stddef.h>

/* Stored area and discharge, or the balances of water and of momentum. */
struct pair {
    double water, momentum;
};

struct block {
    struct pair by_area, by_discharge; /* its columns */
};

static inline struct pair pair_add(struct pair a, double times, struct pair b)
{
    return (struct pair){a.water + times * b.water, a.momentum + times * b.momentum};
}

static inline struct pair block_apply(struct block m, struct pair v)
{
    return pair_add(pair_add((struct pair){0, 0}, v.water, m.by_area), v.momentum, m.by_discharge);
}

static inline struct block block_add(struct block a, double times, struct block b)
{
    return (struct block){pair_add(a.by_area, times, b.by_area),
                          pair_add(a.by_discharge, times, b.by_discharge)};
}

static inline struct block block_product(struct block a, struct block b)
{
    return (struct block){block_apply(a, b.by_area), block_apply(a, b.by_discharge)};
}

static inline struct block block_diagonal(double value)
{
    return (struct block){{value, 0}, {0, value}};
}

/* A balance and how it changes with the water upstream and downstream of where it is taken. */
struct linear {
    struct pair value;
    struct block by[2];
};

static inline struct linear linear_product(struct block m, const struct linear *a)
{
    return (struct linear){block_apply(m, a->value),
                           {block_product(m, a->by[0]), block_product(m, a->by[1])}};
}

/* The equation of point i: value + by[0] x[i - 1] + by[1] x[i] + by[2] x[i + 1] = 0. */
struct row {
    struct pair value;
    struct block by[3];
};

/* Adds a balance that is taken between `row` and the point before it (`side` 1, as the row is
 * downstream) or after it (0). Its derivatives count `weight` times. */
void row_add(struct row *row, size_t side, const struct linear *part, double weight);
/* Leaves x in the values, in time proportional to the count. A singular system gives NaN. */
void rows_solve(struct row *rows, size_t count);

#endif
