/* What schemes rely on in the structures' equations. */
#include "tests/unit/unit.h"

#include "solver/structures/structure.h"

static const struct breach piping = {.mode = BREACH_PIPING,
                                     .crest = 4,
                                     .bottom = 0,
                                     .pipe_level = NAN,
                                     .width_factor = 1,
                                     .time_factor = 1,
                                     .size = {5, 0.7, 100},
                                     .coefficient = 1.7,
                                     .side_coefficient = 1.35};

static const struct structure samples[] = {
    {&structure_weir, .weir = {1, 10, 1.7}},
    {&structure_gate, .gate = {0.5, 6, 0.6, {1, (const double[]){0}, (const double[]){1}}}},
    {&structure_dam,
     .dam = {{4, 30, 1.7}, .spillway_table = {2, (const double[]){2, 4}, (const double[]){0, 9}}}},
};

static double flow_at(const struct structure *structure, double time, double up, double down)
{
    struct failure failure = failure_resolve(&piping, 3, 1e4, 9.81);
    failure.start = 0;
    return -structure->type->excess(structure,
                                    &(struct passing){0, {up, down}, {0}, time, 9.81, &failure});
}

START_TEST(flow_is_odd_continuous_and_follows_the_head)
{
    const struct structure *structure = &samples[_i];
    uint64_t seed = 3;
    for (int i = 0; i < 3000; i++) {
        double up = uniform(&seed, 0, 5), time = uniform(&seed, 0, 110);
        double down = i % 2 ? uniform(&seed, 0, up) : up - uniform(&seed, 0, 0.01);
        double flow = flow_at(structure, time, up, down);
        ck_assert(flow >= 0 && flow_at(structure, time, down, up) == -flow);
        ck_assert(flow_at(structure, time, up, up) == 0);
        ck_assert_double_le(flow_at(structure, time, up, (down + up) / 2), flow);
        ck_assert_double_eq_tol(flow_at(structure, time, up + 1e-6, down), flow, 1e-3);
    }
}

START_TEST(a_pipe_grows_into_a_breach_without_a_jump)
{
    const double levels[] = {1, 2.5, 3.9, 4.6};
    for (size_t k = 0; k < COUNT_OF(levels); k++) {
        double before = flow_at(&samples[2], 0, levels[k], 0), jump = 0;
        for (int i = 1; i < 11000; i++) {
            double flow = flow_at(&samples[2], i / 100.0, levels[k], 0);
            jump = greater(jump, fabs(flow - before));
            before = flow;
        }
        ck_assert_double_lt(jump, 0.001 * before);
    }
}

void add_structure_tests(TCase *tests)
{
    tcase_add_loop_test(tests, flow_is_odd_continuous_and_follows_the_head, 0, COUNT_OF(samples));
    tcase_add_test(tests, a_pipe_grows_into_a_breach_without_a_jump);
}
