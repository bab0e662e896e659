/* Vectors of doubles for the kernels. A kernel is written once against this header and compiled
 * for each instruction set. Only correctly rounded operations are offered, and multiplications are
 * not fused with additions, so every build gives the same bits. */
#ifndef FRESHET_SOLVER_BASE_SIMD_H
#define FRESHET_SOLVER_BASE_SIMD_H

#include <math.h>
#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

/* The name that this build of a kernel exports; Makefile.am sets KERNEL_ISA. */
#define KERNEL_JOIN(name, isa) name##_##isa
#define KERNEL_EXPAND(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL_NAME(name) KERNEL_EXPAND(name, KERNEL_ISA)

#if defined(__AVX512F__)
#define LANES 8
#define INTRINSIC(name) _mm512_##name##_pd
#elif defined(__AVX2__)
#define LANES 4
#define INTRINSIC(name) _mm256_##name##_pd
#elif defined(__SSE2__)
#define LANES 2
#define INTRINSIC(name) _mm_##name##_pd
#else
#define LANES 2
#endif

#define VECTOR static inline __attribute__((always_inline, unused))

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef long long vbits __attribute__((vector_size(LANES * sizeof(double))));
/* A vector at any address. Unlike memcpy, a store through it cannot alias a pointer. */
typedef double vplace __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));

VECTOR vec vall(double value)
{
    return value - (vec){0};
}

VECTOR vec vload(const double *from)
{
    return *(const vplace *)from;
}

VECTOR void vstore(double *to, vec value)
{
    *(vplace *)to = value;
}

/* Masks combine with & and |. vlanes gives one bit for each lane that is set. */
#if LANES == 8
typedef __mmask8 vmask;

VECTOR vmask vless(vec a, vec b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

VECTOR vmask vat_least(vec a, vec b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
}

VECTOR vec vselect(vmask mask, vec yes, vec no)
{
    return _mm512_mask_blend_pd(mask, no, yes);
}

VECTOR unsigned vlanes(vmask mask)
{
    return mask;
}
#else
typedef vbits vmask;

VECTOR vmask vless(vec a, vec b)
{
    return (vmask)(a < b);
}

VECTOR vmask vat_least(vec a, vec b)
{
    return (vmask)(a >= b);
}

VECTOR vec vselect(vmask mask, vec yes, vec no)
{
    return (vec)((mask & (vbits)yes) | (~mask & (vbits)no));
}

VECTOR unsigned vlanes(vmask mask)
{
#ifdef INTRINSIC
    return (unsigned)INTRINSIC(movemask)((vec)mask);
#else
    return (unsigned)(mask[0] & 1) | (unsigned)(mask[1] & 2);
#endif
}
#endif

/* vmin and vmax give `b` when either is NaN. */
#ifdef INTRINSIC
#define vmin INTRINSIC(min)
#define vmax INTRINSIC(max)
#define vsqrt INTRINSIC(sqrt)
#else
VECTOR vec vmin(vec a, vec b)
{
    return vselect(vless(a, b), a, b);
}

VECTOR vec vmax(vec a, vec b)
{
    return vselect(vless(b, a), a, b);
}

VECTOR vec vsqrt(vec a)
{
    return (vec){sqrt(a[0]), sqrt(a[1])};
}
#endif

VECTOR vec vabs(vec a)
{
    return (vec)((vbits)a & 0x7fffffffffffffffLL);
}

VECTOR vec vpositive(vec a)
{
    return vmax(vall(0), a);
}

VECTOR vec vnegative(vec a)
{
    return vmin(vall(0), a);
}

/* Keeps a NaN in `value`, so that a failure is seen. */
VECTOR vec vclamp(vec value, vec low, vec high)
{
    return vmin(high, vmax(low, value));
}

VECTOR vec vbetween(vec a, vec b, vec share)
{
    return a + share * (b - a);
}

VECTOR vec vminmod(vec a, vec b)
{
    return vclamp(a, vnegative(b), vpositive(b));
}

/* Takes the lowest lane out of a set from vlanes. */
VECTOR size_t vnext_lane(unsigned *lanes)
{
    size_t lane = (size_t)__builtin_ctz(*lanes);
    *lanes &= *lanes - 1;
    return lane;
}

#endif
