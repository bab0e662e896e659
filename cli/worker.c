#include "cli/cli.h"

#include "server/remote/crew.h"

#include <uv.h>

struct settings {
    struct broker_options broker;
    size_t workers;
};

static const struct option options[] = {BROKER_OPTIONS(offsetof(struct settings, broker)),
                                        {"--workers", "N", OPTION_COUNT,
                                         offsetof(struct settings, workers), 1, 1024,
                                         "runs at once (one for each core)"},
                                        {0}};

static int work(int argc, char **argv)
{
    struct settings settings = {{.queue = USUAL_QUEUE}, uv_available_parallelism()};
    struct broker broker;
    if (!options_read(options, argc, argv, &settings, NULL))
        return EXIT_BAD_INPUT;
    if (!settings.broker.url) {
        log_line("give the broker's address, like --nats nats://127.0.0.1:4222");
        return EXIT_BAD_INPUT;
    }
    if (!broker_open(&broker, &settings.broker))
        return EXIT_BAD_INPUT;
    bool worked = crew_run(&broker, settings.workers);
    broker_close(&broker);
    return worked ? 0 : EXIT_RUN_FAILED;
}

const struct command command_worker = {"worker",
                                       "--nats URL [--workers N] [OPTION...]",
                                       "Computes for a daemon on another machine.",
                                       "",
                                       work,
                                       options};
