/* What the scheme's kernels share. */
#ifndef FRESHET_SOLVER_MUSCL_VECTOR_H
#define FRESHET_SOLVER_MUSCL_VECTOR_H

#include "solver/schemes/muscl/kernel.h"
#include "solver/simd.h"

/* Keeps a divisor from being zero, and is lost in any that is not. */
#define TINY 1e-40

/* The root of linear x + a x |x| = b, which is friction taken implicitly. While friction is weak,
 * one Newton step from the old value finds it without a square root. */
VECTOR vec resisted(vec b, vec a, vec linear, vec old)
{
    vec grip = a * vabs(old), above = b + grip * old, below = linear + 2 * grip;
    vmask strong = vless(vall(0.02), vmax(grip, a * vabs(b)));
    if (vlanes(strong)) {
        above = vselect(strong, 2 * b, above);
        below = vselect(strong, linear + vsqrt(linear * linear + 4 * a * vabs(b)), below);
    }
    return above / below;
}

#endif
