/* Whole runs, for what cannot be reached from outside the program. */
#include "tests/unit/unit.h"

#include "schema/embedded.h"
#include "schema/results/compute.h"
#include "solver/base/isa.h"

#include <string.h>

static const char stepped[] =
    "{\"duration\": 200, \"grid\": {\"cells\": 301}, \"initial\": [{\"to\": 90, \"level\": 9}],"
    "\"inflows\": [{\"x\": 400, \"discharge\": 3}, {\"from\": 0, \"to\": 600, \"discharge\": -9}],"
    "\"channel\": {\"manning\": 0.02, \"sections\": ["
    "{\"x\": 0, \"bed\": 2, \"shape\": \"wide\"},"
    "{\"x\": 255, \"bed\": 1, \"shape\": \"rectangular\", \"width\": 20},"
    "{\"x\": 255, \"bed\": 2, \"shape\": \"trapezoidal\", \"width\": 0, \"side_slope\": 2},"
    "{\"x\": 600, \"shape\": \"surveyed\", \"points\": [[0, 4], [5, 0], [9, 1], [90, 1]]}]}}";

/* The stepped channel, then the examples, cut short. */
static bool read_case(int index, struct scenario *scenario)
{
    const struct embedded_file own = {"", stepped, sizeof stepped - 1}, *file = NULL;
    for (int i = 0; i < index; i++)
        if (!(file = embedded_next("examples/", file)))
            return false;
    file = file ? file : &own;
    ck_assert_int_eq(scenario_read(scenario, file->text, file->size, 0, &usual_limits),
                     SCENARIO_OK);
    scenario->model.cells = scenario->model.cells % 500 + 131;
    return true;
}

struct capture {
    struct buffer bytes;
    int calls_left; /* of progress */
};

static bool put(void *context, struct chunk_key key, const void *data, size_t size)
{
    /* Samples are put as often as time passes, and the summary holds the time taken. */
    if (key.kind == CHUNK_PROFILE || key.kind == CHUNK_ENVELOPE)
        buffer_add(&((struct capture *)context)->bytes, data, size);
    return true;
}

static bool publish(void *context)
{
    return context != NULL;
}

static bool progress(void *context, double seconds, double share)
{
    ck_assert(seconds >= 0 && share >= 0 && share <= 1);
    return --((struct capture *)context)->calls_left != 0;
}

static enum compute_status compute(const struct scenario *scenario, struct capture *capture,
                                   json_t **error)
{
    return compute_scenario(scenario, &(struct chunk_sink){capture, put, publish, progress}, error);
}

START_TEST(every_instruction_set_gives_the_same_bits)
{
    struct scenario scenario;
    json_t *error;
    for (int index = 0; read_case(index, &scenario); index++) {
        struct capture baseline = {0};
        scenario.model.isa = ISA_BASELINE;
        ck_assert_int_eq(compute(&scenario, &baseline, &error), COMPUTE_DONE);
        ck_assert_uint_gt(baseline.bytes.size, 100000);
        for (enum isa isa = ISA_AVX2; isa <= ISA_AVX512 && isa_available(isa); isa++) {
            struct capture other = {0};
            scenario.model.isa = isa;
            ck_assert_int_eq(compute(&scenario, &other, &error), COMPUTE_DONE);
            ck_assert_msg(other.bytes.size == baseline.bytes.size &&
                              memcmp(other.bytes.data, baseline.bytes.data, other.bytes.size) == 0,
                          "%s differs in case %d", isa_name(isa), index);
            buffer_free(&other.bytes);
        }
        buffer_free(&baseline.bytes);
        scenario_free(&scenario);
    }
}

START_TEST(a_run_can_be_stopped_while_it_settles)
{
    struct scenario scenario;
    struct capture capture = {.calls_left = 1};
    json_t *error;
    ck_assert(read_case(1, &scenario) && scenario.model.steady_start);
    ck_assert_int_eq(compute(&scenario, &capture, &error), COMPUTE_STOPPED);
    ck_assert(!error && capture.bytes.size == 0);
    scenario_free(&scenario);
}

START_TEST(a_state_that_is_not_finite_fails_the_run_where_it_arises)
{
    struct scenario scenario;
    struct capture capture = {0};
    json_t *error;
    ck_assert(read_case(0, &scenario));
    struct inflow poison = {400, 400, {3, (double[]){0, 50, 51}, (double[]){0, 0, INFINITY}}};
    scenario.model.inflows = &poison;
    scenario.model.inflow_count = 1;
    ck_assert_int_eq(compute(&scenario, &capture, &error), COMPUTE_FAILED);
    ck_assert_double_eq_tol(json_number_value(json_object_get(error, "time")), 50, 1);
    const double *values = (const double *)capture.bytes.data;
    for (size_t i = 0; i < capture.bytes.size / sizeof *values; i++)
        ck_assert(isfinite(values[i]));
    json_decref(error);
    buffer_free(&capture.bytes);
    scenario_free(&scenario);
}

void add_run_tests(TCase *tests)
{
    tcase_add_test(tests, every_instruction_set_gives_the_same_bits);
    tcase_add_test(tests, a_run_can_be_stopped_while_it_settles);
    tcase_add_test(tests, a_state_that_is_not_finite_fails_the_run_where_it_arises);
}
