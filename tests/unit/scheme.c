#include "tests/unit/unit.h"

#include "solver/schemes/godunov/parabola.h"
#include "solver/schemes/stretch.h"

#include <string.h>

/* Savic's scalar cases (III.6 and III.7), on cells of 200 m. */
enum { CELLS = 100 };
#define SPACING 200.0

/* One step with a speed of `speed`, or of the value itself (Burgers) if that is 0. */
static void carry(double *values, double speed, double seconds, bool monotone)
{
    double fluxes[CELLS], next[CELLS], ratio = seconds / SPACING;
    for (size_t i = 1; i < CELLS - 2; i++) {
        struct parabola shape =
            i > 1 ? parabola_fit(values + i - 2, monotone) : (struct parabola){values[0], 0, 0};
        double mean = parabola_mean(shape, 1 - (speed > 0 ? speed : values[i]) * ratio, 1);
        fluxes[i] = speed > 0 ? speed * mean : mean * mean / 2;
        next[i] = i > 1 ? values[i] + ratio * (fluxes[i - 1] - fluxes[i]) : values[i];
    }
    memcpy(values + 1, next + 1, (CELLS - 3) * sizeof *values);
}

static double total(const double *values)
{
    double sum = 0;
    for (size_t i = 0; i < CELLS; i++)
        sum += values[i];
    return sum;
}

/* The thesis loses about 10 % of the peak at a Courant number of 0.75, and 18 % at 0.25. */
START_TEST(a_gaussian_keeps_its_peak_as_in_the_thesis)
{
    const double courants[] = {1, 0.75, 0.25}, losses[] = {0, 0.10, 0.18};
    double values[CELLS], seconds = courants[_i] * SPACING / 0.5;
    for (size_t i = 0; i < CELLS; i++)
        values[i] = 10 * exp(-square(((double)i - 30) * SPACING / 264) / 2);
    double before = total(values);
    for (int step = 0; step < lround(9600 / seconds); step++)
        carry(values, 0.5, seconds, false);
    ck_assert_double_eq_tol(1 - values[54] / 10, losses[_i], _i ? 0.01 : 1e-12);
    assert_near(total(values), before, 1e-9);
}

START_TEST(a_step_stays_steep_and_makes_no_peak)
{
    double values[CELLS];
    for (size_t i = 0; i < CELLS; i++)
        values[i] = i < 10 ? 10 : 1;
    double before = total(values);
    for (int step = 0; step < 48; step++)
        carry(values, 0.5, 200, true);
    for (size_t i = 1; i < CELLS; i++)
        ck_assert_double_le(values[i], values[i - 1] + 1e-13);
    ck_assert(values[31] > 9.9 && values[36] < 1.1);
    assert_near(total(values), before + 9 * 24, 1e-13);
}

START_TEST(burgers_front_moves_at_half_its_height)
{
    double values[CELLS] = {10, 10, 10, 10, 10, 10, 10, 10, 10, 10};
    for (int step = 0; step < 192; step++)
        carry(values, 0, 5, true);
    ck_assert(values[32] > 9.5 && values[35] < 0.5); /* it is between cells 33 and 34 */
    assert_near(total(values), 10 * 34, 1e-13);
}

static struct blend blend_of(struct section section, struct arena *arena)
{
    struct section_table *table = ARENA_NEW(arena, struct section_table, 1);
    section.manning = (struct series){1, (double[]){0}, (double[]){0.03}};
    ck_assert(section_tabulate(&section, arena, table));
    struct blend blend = {.gravity = 9.81};
    blend_add(&blend, table, 1, 0);
    return blend;
}

START_TEST(a_stretch_has_the_derivatives_of_its_balance)
{
    struct arena arena = {0};
    struct blend sections[3];
    for (size_t k = 0; k < 3; k++)
        sections[k] = blend_of((struct section){.shape = SHAPE_TRAPEZOID,
                                                .width = 5 + 4 * (double)k,
                                                .side_slope = (double)k},
                               &arena);
    struct stretch stretch = {&sections[1], 50, -0.3, 0.004};
    const struct pair waters[2] = {{9, 14}, {21, -6}};
    struct point points[2] = {point_of(&sections[0], waters[0]), point_of(&sections[2], waters[1])};
    struct linear balance = stretch_balance(stretch, &points[0], &points[1]);
    size_t side = (size_t)_i / 2;
    struct pair change = {_i % 2, 1 - _i % 2};
    points[side] = point_of(&sections[2 * side], pair_add(waters[side], 1e-6, change));
    struct pair gain =
        pair_add(stretch_balance(stretch, &points[0], &points[1]).value, -1, balance.value);
    assert_near(gain.momentum / 1e-6, block_apply(balance.by[side], change).momentum, 1e-4);
    assert_near(gain.water / 1e-6, block_apply(balance.by[side], change).water, 1e-4);
    arena_free(&arena);
}

START_TEST(a_pipe_has_the_area_and_conveyance_of_a_circle)
{
    struct arena arena = {0};
    struct blend pipe =
        blend_of((struct section){.shape = SHAPE_CIRCLE, .width = 2, .height = 2}, &arena);
    for (int tenth = 1; tenth <= 10; tenth++) {
        double depth = 0.2 * tenth, angle = 2 * acos(1 - depth), area = (angle - sin(angle)) / 2;
        double full = section_factor(acos(-1), 2 * acos(-1));
        assert_near(blend_area(&pipe, depth), area, tenth < 10 ? 4e-3 : 1e-4);
        assert_near(0.03 * blend_conveyance(&pipe, depth),
                    lesser(section_factor(area, angle), full), 6e-3);
    }
    arena_free(&arena);
}

void add_scheme_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_gaussian_keeps_its_peak_as_in_the_thesis, 0, 3);
    tcase_add_test(tests, a_step_stays_steep_and_makes_no_peak);
    tcase_add_test(tests, burgers_front_moves_at_half_its_height);
    tcase_add_loop_test(tests, a_stretch_has_the_derivatives_of_its_balance, 0, 4);
    tcase_add_test(tests, a_pipe_has_the_area_and_conveyance_of_a_circle);
}
