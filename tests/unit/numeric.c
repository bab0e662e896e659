#include "tests/unit/unit.h"

#include "solver/base/series.h"
#include "solver/start/band.h"

START_TEST(a_series_is_linear_inside_and_constant_beyond)
{
    const struct series series = {3, (double[]){10, 20, 40}, (double[]){1, 5, -5}};
    ck_assert_double_eq(series_at(&series, 0), 1);
    ck_assert_double_eq(series_at(&series, 30), 0);
    ck_assert_double_eq(series_at(&series, 99), -5);
    assert_near(series_mean(&series, (struct period){0, 50}), (10 + 30 + 0 - 50) / 50.0, 1e-14);
    assert_near(series_mean(&series, (struct period){15, 30}), (20 + 25) / 15.0, 1e-14);
    double least, most;
    series_range(&series, (struct period){15, 30}, &least, &most);
    ck_assert(least == 0 && most == 5);
}

static double cube_less_two(double x, void *unused)
{
    (void)unused;
    return x * x * x - 2;
}

static double jump_at_three(double x, void *unused)
{
    (void)unused;
    return x < 3 ? -1 : 1000;
}

START_TEST(roots_are_found_from_far_away_and_at_jumps)
{
    const double guesses[] = {0, 1e-9, 1.26, 1e6};
    for (size_t i = 0; i < COUNT_OF(guesses); i++) {
        assert_near(root_find(cube_less_two, NULL, guesses[i], 0, INFINITY), cbrt(2), 1e-12);
        assert_near(root_find(jump_at_three, NULL, guesses[i], 0, INFINITY), 3, 1e-8);
    }
    ck_assert_double_eq(root_find(cube_less_two, NULL, 5, 2, 9), 2);
    ck_assert_double_eq(root_find(cube_less_two, NULL, 0.5, 0, 1), 1);
}

START_TEST(a_band_with_an_empty_diagonal_is_solved)
{
    enum { SIZE = 50, REACH = 3 };
    struct arena arena = {0};
    struct band band;
    double values[SIZE] = {0};
    uint64_t seed = 1;
    ck_assert(band_create(&band, SIZE, REACH, &arena));
    for (size_t i = 0; i < SIZE; i++) {
        for (size_t j = i > REACH ? i - REACH : 0; j <= i + REACH && j < SIZE; j++) {
            *band_at(&band, i, j) = i == j ? 0 : uniform(&seed, -1, 1);
            values[i] += *band_at(&band, i, j) * (double)(j + 1);
        }
    }
    ck_assert(band_solve(&band, values));
    for (size_t i = 0; i < SIZE; i++)
        assert_near(values[i], (double)(i + 1), 1e-9);
    band_clear(&band);
    ck_assert(!band_solve(&band, values));
    arena_free(&arena);
}

void add_numeric_tests(TCase *tests)
{
    tcase_add_test(tests, a_series_is_linear_inside_and_constant_beyond);
    tcase_add_test(tests, roots_are_found_from_far_away_and_at_jumps);
    tcase_add_test(tests, a_band_with_an_empty_diagonal_is_solved);
}
