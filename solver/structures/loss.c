/* A local loss of K v^2 / 2g from the energy line, where v is the speed of the water that
 * approaches. */
#include "solver/structures/structure.h"

#include "solver/base/numeric.h"

static double excess(const struct structure *structure, const struct passing *passing)
{
    double heads[2]; /* of velocity */
    for (int side = 0; side < 2; side++)
        heads[side] = passing->area[side] > 0 ? square(passing->discharge / passing->area[side]) /
                                                    (2 * passing->gravity)
                                              : 0;
    double loss = structure->loss_coefficient * (passing->discharge >= 0 ? heads[0] : -heads[1]);
    return loss - (passing->level[0] - passing->level[1]) - (heads[0] - heads[1]);
}

const struct structure_type structure_loss = {
    .name = "loss", .excess = excess, .keeps_speed = true};
