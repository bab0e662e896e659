#include "solver/schemes/blocks.h"

void row_add(struct row *row, size_t side, const struct linear *part, double weight)
{
    row->value = pair_add(row->value, 1, part->value);
    for (size_t k = 0; k < 2; k++)
        row->by[1 - side + k] = block_add(row->by[1 - side + k], weight, part->by[k]);
}

static struct block negated_inverse(struct block m)
{
    double d =
        m.by_discharge.water * m.by_area.momentum - m.by_area.water * m.by_discharge.momentum;
    return (struct block){{m.by_discharge.momentum / d, -m.by_area.momentum / d},
                          {-m.by_discharge.water / d, m.by_area.water / d}};
}

void rows_solve(struct row *rows, size_t count)
{
    /* Forward, each row becomes x[i] = value + by[2] x[i + 1]. */
    for (struct row *row = rows; row < rows + count; row++) {
        if (row > rows) {
            row->value = pair_add(row->value, 1, block_apply(row->by[0], row[-1].value));
            row->by[1] = block_add(row->by[1], 1, block_product(row->by[0], row[-1].by[2]));
        }
        struct block inverse = negated_inverse(row->by[1]);
        row->value = block_apply(inverse, row->value);
        row->by[2] = block_product(inverse, row->by[2]);
    }
    for (size_t i = count - 1; i-- > 0;)
        rows[i].value = pair_add(rows[i].value, 1, block_apply(rows[i].by[2], rows[i + 1].value));
}
