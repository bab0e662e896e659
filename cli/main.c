#include "cli/cli.h"

#include "schema/suggest.h"
#include "solver/base/isa.h"
#include "solver/base/numeric.h"

#include <stdio.h>
#include <string.h>

static const struct command *const commands[] = {&command_serve,  &command_run,    &command_check,
                                                 &command_import, &command_worker, &command_backup};

static void print_usage(FILE *to)
{
    fputs("Freshet computes dam-break floods and other open-channel flows.\n\nUsage:\n", to);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(to, "  freshet %s %s\n      %s\n", commands[i]->name, commands[i]->arguments,
                commands[i]->purpose);
    fputs("  freshet COMMAND --help\n  freshet --version\n\n"
          "Exit status: 0 success, 1 the run failed, 2 bad input or usage.\n",
          to);
}

static bool asks_for_help(const char *argument)
{
    return word_index(argument, (const char *const[]){"--help", "-h", NULL}) >= 0;
}

static int run_command(const struct command *command, int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        if (asks_for_help(argv[i])) {
            printf("Usage: freshet %s %s\n\n%s\n\n%s", command->name, command->arguments,
                   command->purpose, command->details);
            if (command->options)
                options_print(command->options);
            return 0;
        }
    }
    return command->run(argc, argv);
}

int main(int argc, char **argv)
{
    if (argc < 2 || asks_for_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_usage(argc < 2 ? stderr : stdout);
        return argc < 2 ? EXIT_BAD_INPUT : 0;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("freshet %s (%s kernel)\n", PACKAGE_VERSION, isa_name(isa_resolve(ISA_BEST)));
        return 0;
    }
    const char *names[COUNT_OF(commands) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        names[i] = commands[i]->name;
    int index = word_index(argv[1], names);
    if (index >= 0)
        return run_command(commands[index], argc - 1, argv + 1);
    complain_of_word(argv[1], "a command", names);
    return EXIT_BAD_INPUT;
}
