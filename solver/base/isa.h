/* Choice among the builds of a kernel, at run time. */
#ifndef FRESHET_SOLVER_BASE_ISA_H
#define FRESHET_SOLVER_BASE_ISA_H

#include "solver/base/arena.h"
#include "solver/model.h"

/* Kernels work on whole groups of this many values: the widest vector. */
enum { GROUP = 8 };

bool isa_available(enum isa isa);
/* The set asked for if this processor has it, and otherwise its best. */
enum isa isa_resolve(enum isa isa);
const char *isa_name(enum isa isa);

/* An array that a kernel may read and write up to ISA_MARGIN values beyond either end. */
enum { ISA_MARGIN = 8 * GROUP };
double *isa_array(struct arena *arena, size_t count);

#define ISA_DECLARE(type, name) extern type name##_baseline, name##_avx2, name##_avx512

#ifdef __x86_64__
#define ISA_PICK(isa, name)                          \
    (isa_resolve(isa) == ISA_AVX512 ? &name##_avx512 \
     : isa_resolve(isa) == ISA_AVX2 ? &name##_avx2   \
                                    : &name##_baseline)
#else
#define ISA_PICK(isa, name) (&name##_baseline)
#endif

#endif
