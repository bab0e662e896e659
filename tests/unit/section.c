#include "tests/unit/unit.h"

#include "solver/geometry/blend.h"

static const struct series roughness = {1, (const double[]){0}, (const double[]){0.04}};

static struct section trapezoid(double width, double side_slope)
{
    return (struct section){
        .shape = SHAPE_TRAPEZOID, .width = width, .side_slope = side_slope, .manning = roughness};
}

static struct section surveyed(size_t count, const double *stations, const double *elevations)
{
    return (struct section){
        .shape = SHAPE_SURVEYED, .points = {count, stations, elevations}, .manning = roughness};
}

static void add_section(struct blend *blend, struct section section, double weight,
                        struct arena *arena)
{
    struct section_table *table = ARENA_NEW(arena, struct section_table, 1);
    ck_assert(table && section_tabulate(&section, arena, table));
    blend_add(blend, table, weight, 0);
}

static void assert_trapezoid(struct blend *blend, double width, double side, double deepest)
{
    for (int i = 0; i < 40; i++) {
        double h = deepest * pow(0.85, i), area = h * (width + side * h);
        struct wetted wetted = blend_wetted(blend, h);
        assert_near(wetted.area, area, 1e-12);
        assert_near(wetted.top_width, width + 2 * side * h, 1e-12);
        assert_near(wetted.moment, h * h * (width / 2 + side * h / 3), 1e-12);
        assert_near(blend_depth(blend, area), h, 1e-12);
        double radius = area / (width + 2 * h * hypot(1, side));
        assert_near(blend_conveyance(blend, h), area * pow(radius, 2.0 / 3) / 0.04, 4e-4);
    }
}

START_TEST(between_two_trapezoids_lies_a_trapezoid)
{
    struct arena arena = {0};
    struct blend blend = {.gravity = 9.81};
    add_section(&blend, trapezoid(2, 2), 0.9, &arena);
    add_section(&blend, trapezoid(52, 2), 0.1, &arena);
    assert_trapezoid(&blend, 7, 2, 30);
    arena_free(&arena);
}

START_TEST(a_surveyed_trapezoid_is_that_trapezoid)
{
    struct arena arena = {0};
    struct blend blend = {.gravity = 9.81};
    add_section(&blend, surveyed(5, (double[]){0, 9, 30, 36, 66}, (double[]){10, 7, 0, 0, 10}), 1,
                &arena);
    assert_trapezoid(&blend, 6, 3, 9.9);
    assert_near(blend_area(&blend, 12), 360 + 2 * 66, 1e-12);
    arena_free(&arena);
}

START_TEST(an_overhang_takes_width_away)
{
    struct arena arena = {0};
    struct blend blend = {.gravity = 9.81};
    add_section(&blend, surveyed(4, (double[]){4, 0, 10, 10}, (double[]){2, 0, 0, 2}), 1, &arena);
    assert_near(blend_area(&blend, 1), 9, 1e-12);
    assert_near(blend_depth(&blend, 16 + 6), 3, 1e-12);
    arena_free(&arena);
}

/* The area under water, straight from the points. */
static double polygon_area(const double *x, const double *z, size_t count, double level)
{
    double area = 0;
    for (size_t i = 1; i < count; i++) {
        double deep = level - lesser(z[i - 1], z[i]), shallow = level - greater(z[i - 1], z[i]);
        if (shallow >= 0)
            area += (x[i] - x[i - 1]) * (deep + shallow) / 2;
        else if (deep > 0)
            area += (x[i] - x[i - 1]) * deep * deep / (2 * (deep - shallow));
    }
    return area;
}

START_TEST(any_survey_has_its_area_and_a_rising_conveyance)
{
    enum { POINTS = 30 };
    double x[POINTS] = {0}, z[POINTS] = {4};
    uint64_t seed = (uint64_t)_i;
    for (size_t i = 1; i < POINTS; i++) {
        x[i] = x[i - 1] + (uniform(&seed, 0, 1) < 0.2 && i != 9 ? 0 : uniform(&seed, 0, 50));
        z[i] =
            uniform(&seed, 0, 1) < 0.3 ? z[i - 1] + uniform(&seed, 0, 1e-9) : uniform(&seed, 1, 6);
    }
    z[9] = 0;
    struct arena arena = {0};
    struct blend blend = {.gravity = 9.81};
    add_section(&blend, surveyed(POINTS, x, z), 1, &arena);
    double conveyance = 0;
    for (int i = 1; i < 800; i++) {
        double depth = i / 100.0, area = polygon_area(x, z, POINTS, depth);
        assert_near(blend_area(&blend, depth), area, 1e-7);
        assert_near(blend_depth(&blend, area), depth, 1e-7);
        ck_assert_double_gt(blend_conveyance(&blend, depth), conveyance);
        conveyance = blend_conveyance(&blend, depth);
    }
    arena_free(&arena);
}

START_TEST(the_opening_at_a_step_is_what_both_sides_have)
{
    struct arena arena = {0};
    struct blend box = {0}, v = {0}, opening = {0};
    struct section_table table;
    add_section(&box, trapezoid(6, 0), 1, &arena);
    add_section(&v, trapezoid(0, 1), 1, &arena);
    const struct section_table *const sides[] = {box.tables[0], v.tables[0]};
    ck_assert(section_overlap(sides, (double[]){0, 1}, &arena, &table));
    blend_add(&opening, &table, 1, 0);
    assert_near(blend_area(&opening, 1), 3, 1e-12);
    assert_near(blend_area(&opening, 5), 8 + 18, 1e-12);
    arena_free(&arena);
}

void add_section_tests(TCase *tests)
{
    tcase_add_test(tests, between_two_trapezoids_lies_a_trapezoid);
    tcase_add_test(tests, a_surveyed_trapezoid_is_that_trapezoid);
    tcase_add_test(tests, an_overhang_takes_width_away);
    tcase_add_loop_test(tests, any_survey_has_its_area_and_a_rising_conveyance, 0, 10);
    tcase_add_test(tests, the_opening_at_a_step_is_what_both_sides_have);
}
