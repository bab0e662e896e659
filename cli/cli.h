/* The commands of the program. Each is a file that exports one descriptor. */
#ifndef FRESHET_CLI_CLI_H
#define FRESHET_CLI_CLI_H

#include "cli/options.h"
#include "schema/buffer.h"
#include "schema/scenario.h"
#include "server/log.h"

enum { EXIT_RUN_FAILED = 1, EXIT_BAD_INPUT = 2 };

#define USUAL_FOLDER "freshet-data"
#define USUAL_QUEUE "freshet"

struct command {
    const char *name;
    const char *arguments;
    const char *purpose;
    const char *details;
    /* argv[0] is the command's name. Gives the exit status. */
    int (*run)(int argc, char **argv);
    const struct option *options; /* for its help; may be NULL */
};

extern const struct command command_serve, command_run, command_check, command_import,
    command_worker, command_backup;

/* Of the commands that read a scenario. */
struct scenario_settings {
    struct limits limits;
    size_t member; /* 0 for the whole */
};

#define SCENARIO_OPTIONS                         \
    {"--member",                                 \
     "N",                                        \
     OPTION_COUNT,                               \
     offsetof(struct scenario_settings, member), \
     1,                                          \
     1e7,                                        \
     "take only this member of the ensemble"},   \
        LIMIT_OPTIONS(offsetof(struct scenario_settings, limits))

/* Says that a word is not `kind`, and which are. */
void complain_of_word(const char *word, const char *kind, const char *const *known);
/* With one dash it is a flag only if no file has that name. */
bool is_flag(const char *word);
/* Takes argv[*i] as `--flag value` or `--flag=value`, and leaves *i on the last word taken. These
 * two complain and give false if they cannot. */
bool read_flag(char **argv, int *i, const char *const *flags, int *option, const char **value);
bool read_file(const char *path, struct buffer *text);
/* Reads the scenario that is a command's one argument, and prints any faults. Gives 0 or the exit
 * status; the scenario is to be freed either way. */
int load_scenario(int argc, char **argv, const struct option *options,
                  struct scenario_settings *settings, struct scenario *scenario);
void print_warnings(json_t *warnings);
/* Prints the buffer to standard output and empties it. Complains and gives false if it cannot. */
bool print_buffer(struct buffer *buffer);
/* The same for JSON, laid out for people. */
bool print_json(json_t *json);

#endif
