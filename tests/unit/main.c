#include "tests/unit/unit.h"

int main(void)
{
    Suite *suite = suite_create("freshet");
    TCase *tests = tcase_create("unit");
    tcase_set_timeout(tests, 600);
    add_numeric_tests(tests);
    add_section_tests(tests);
    add_structure_tests(tests);
    add_scheme_tests(tests);
    add_run_tests(tests);
    add_format_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed > 0;
}
