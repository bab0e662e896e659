#include "solver/schemes/joint_linear.h"

#include <math.h>

#define NUDGE 1e-6

static void evaluate(struct joint *joint, const struct coupling *coupling,
                     const struct pair water[2], struct period period, struct pair values[2])
{
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        if (joint->has_cell[side])
            coupling->approach(coupling->scheme, joint, side, water[side]);
    joint_solve(joint, period);
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++)
        values[side] = joint->has_cell[side]
                           ? coupling->balance(coupling->scheme, joint, side, water[side])
                           : (struct pair){0, 0};
}

void joint_linearise(struct joint *joint, const struct coupling *coupling,
                     const struct pair water[2], struct period period, struct linear balances[2])
{
    struct pair nudged[2][2][2] = {0}, values[2];
    double nudges[2] = {0};
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        for (size_t k = 0; k < 2 && joint->has_cell[side]; k++) {
            struct pair moved[2] = {water[0], water[1]};
            nudges[side] = NUDGE * water[side].water;
            moved[side] = pair_add(water[side], nudges[side], (struct pair){k == 0, k == 1});
            evaluate(joint, coupling, moved, period, nudged[side][k]);
        }
    }
    evaluate(joint, coupling, water, period, values);
    for (enum end side = UPSTREAM; side <= DOWNSTREAM; side++) {
        balances[side] = (struct linear){.value = values[side]};
        for (enum end by = UPSTREAM; by <= DOWNSTREAM; by++) {
            struct block gain = {pair_add(nudged[by][0][side], -1, values[side]),
                                 pair_add(nudged[by][1][side], -1, values[side])};
            if (joint->has_cell[by])
                balances[side].by[by] = block_add(block_diagonal(0), 1 / nudges[by], gain);
        }
    }
}
