#include "cli/cli.h"

static const struct option options[] = {SCENARIO_OPTIONS, {0}};

static int check(int argc, char **argv)
{
    struct scenario scenario;
    int status = load_scenario(argc, argv, options,
                               &(struct scenario_settings){.limits = usual_limits}, &scenario);
    if (status == 0) {
        print_warnings(scenario.warnings);
        status = print_json(scenario.document) ? 0 : EXIT_RUN_FAILED;
    }
    scenario_free(&scenario);
    return status;
}

const struct command command_check = {
    "check",
    "FILE",
    "Checks a scenario and prints it with every default filled in.",
    "FILE is a scenario in JSON, or - for standard input. Every fault is listed with its JSON\n"
    "Pointer on standard error.\n\n",
    check,
    options};
