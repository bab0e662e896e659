#include "cli/cli.h"

#include "server/store/backup.h"

static const struct option options[] = {
    {"--data", "DIR", OPTION_TEXT, .help = "the data folder to copy (" USUAL_FOLDER ")"}, {0}};

static int backup(int argc, char **argv)
{
    const char *from = USUAL_FOLDER, *to = NULL;
    if (!options_read(options, argc, argv, &from, &to))
        return EXIT_BAD_INPUT;
    if (!to) {
        log_line("backup takes the folder to write to");
        return EXIT_BAD_INPUT;
    }
    return backup_folder(from, to) ? 0 : EXIT_RUN_FAILED;
}

const struct command command_backup = {"backup",
                                       "[--data DIR] FOLDER",
                                       "Copies a data folder, also while its daemon runs.",
                                       "FOLDER becomes a data folder of its own, as the store was "
                                       "at one moment. To restore it, serve\n"
                                       "it or put it in the place of the old one.\n\n",
                                       backup,
                                       options};
