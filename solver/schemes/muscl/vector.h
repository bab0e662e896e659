/* What the scheme's kernels share. */
#ifndef FRESHET_SOLVER_MUSCL_VECTOR_H
#define FRESHET_SOLVER_MUSCL_VECTOR_H

#include "solver/base/simd.h"
#include "solver/schemes/muscl/kernel.h"

/* Keeps a divisor from being zero, and is lost in any that is not. */
#define TINY 1e-40

/* Where cell or face i stands in its group's pieces, if it begins a vector. */
VECTOR size_t lane_of(size_t i)
{
    return LANES == GROUP ? 0 : i % GROUP;
}

VECTOR vec per_length(const struct muscl_fields *fields, ptrdiff_t cell)
{
    return vload(fields->per_length + (cell & fields->length_mask));
}

/* What a loop may take for granted. Each loop is written once, and compiled for each case. */
struct ease {
    bool gentle, prism;
};

#define WITH_EASE(loop, is_gentle, fields, ...)                                             \
    ((is_gentle) && (fields)->prism ? loop((struct ease){true, true}, fields, __VA_ARGS__)  \
     : (is_gentle)                  ? loop((struct ease){true, false}, fields, __VA_ARGS__) \
     : (fields)->prism              ? loop((struct ease){false, true}, fields, __VA_ARGS__) \
                                    : loop((struct ease){false, false}, fields, __VA_ARGS__))

VECTOR vec guard_clamp(struct ease ease, vec value, vec low, vec high)
{
    return ease.gentle ? value : vclamp(value, low, high);
}

VECTOR vec guard_positive(struct ease ease, vec value)
{
    return ease.gentle ? value : vpositive(value);
}

/* The value, or 0 where `depth` is. */
VECTOR vec guard_wet(struct ease ease, vec depth, vec value)
{
    return ease.gentle ? value : vselect(vless(vall(0), depth), value, vall(0));
}

VECTOR vec guard_divisor(struct ease ease, vec value)
{
    return ease.gentle ? value : value + TINY;
}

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
