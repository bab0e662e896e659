#include "solver/base/isa.h"

bool isa_available(enum isa isa)
{
#ifdef __x86_64__
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2");
#endif
    return isa == ISA_BASELINE;
}

enum isa isa_resolve(enum isa isa)
{
    if (isa_available(isa))
        return isa;
    if (isa_available(ISA_AVX512))
        return ISA_AVX512;
    return isa_available(ISA_AVX2) ? ISA_AVX2 : ISA_BASELINE;
}

const char *isa_name(enum isa isa)
{
    static const char *const names[] = {"best", "baseline", "avx2", "avx512"};
    return names[isa];
}

double *isa_array(struct arena *arena, size_t count)
{
    double *array = ARENA_NEW(arena, double, count + 2 * (size_t)ISA_MARGIN);
    return array ? array + ISA_MARGIN : NULL;
}
