/* The commands of the program. Each is a file that exports one descriptor. */
#ifndef FRESHET_CLI_CLI_H
#define FRESHET_CLI_CLI_H

#include "schema/buffer.h"
#include "schema/scenario.h"
#include "server/log.h"

enum { EXIT_RUN_FAILED = 1, EXIT_BAD_INPUT = 2 };

struct command {
    const char *name;
    const char *arguments;
    const char *purpose;
    const char *details;
    /* argv[0] is the command's name. Gives the exit status. */
    int (*run)(int argc, char **argv);
};

extern const struct command command_serve, command_run, command_check;

/* Says that a word is not `kind`, and which are. */
void complain_of_word(const char *word, const char *kind, const char *const *known);
/* Reads the scenario that is a command's one argument, and prints any faults. Gives 0 or the exit
 * status; the scenario is to be freed either way. */
int load_scenario(int argc, char **argv, struct scenario *scenario);
void print_warnings(json_t *warnings);
/* Prints the buffer to standard output and empties it. Complains and gives false if it cannot. */
bool print_buffer(struct buffer *buffer);

#endif
