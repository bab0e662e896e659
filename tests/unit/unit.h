/* Each file of unit tests adds its cases to the one suite. */
#ifndef FRESHET_TESTS_UNIT_H
#define FRESHET_TESTS_UNIT_H

#include "solver/base/numeric.h"

#include <check.h>
#include <stdint.h>

void add_numeric_tests(TCase *tests);
void add_section_tests(TCase *tests);
void add_structure_tests(TCase *tests);
void add_scheme_tests(TCase *tests);
void add_run_tests(TCase *tests);
void add_format_tests(TCase *tests);

/* A seeded number in [low, high). */
static inline double uniform(uint64_t *seed, double low, double high)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return between(low, high, (double)(*seed >> 11) * 0x1p-53);
}

#define assert_near(value, expected, share) \
    ck_assert_double_eq_tol(value, expected, fabs((double)(expected)) * (share) + 1e-300)

#endif
