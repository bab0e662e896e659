#include "cli/cli.h"

#include "schema/json_write.h"

static int check(int argc, char **argv)
{
    struct scenario scenario;
    int status = load_scenario(argc, argv, &scenario);
    if (status == 0) {
        struct buffer out = {0};
        write_json_indented(&out, scenario.document);
        buffer_text(&out, "\n");
        print_warnings(scenario.warnings);
        status = print_buffer(&out) ? 0 : EXIT_RUN_FAILED;
        buffer_free(&out);
    }
    scenario_free(&scenario);
    return status;
}

const struct command command_check = {
    "check", "FILE", "Checks a scenario and prints it with every default filled in.",
    "FILE is a scenario in JSON, or - for standard input. Every fault is listed with its JSON\n"
    "Pointer on standard error.\n",
    check};
