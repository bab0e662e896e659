#include "cli/cli.h"

#include "api/api.h"
#include "api/listen.h"
#include "schema/suggest.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum option { LISTEN, DATA, WORKERS, MAX_QUEUE, OPTIONS };

static const char *const flags[OPTIONS + 1] = {"--listen", "--data", "--workers", "--max-queue"};
static const char *const variables[OPTIONS] = {"FRESHET_LISTEN", "FRESHET_DATA", "FRESHET_WORKERS",
                                               "FRESHET_MAX_QUEUE"};

/* A flag, as `--flag value` or `--flag=value`, goes before its variable. */
static bool read_options(int argc, char **argv, const char *values[OPTIONS])
{
    for (int option = 0; option < OPTIONS; option++) {
        const char *value = getenv(variables[option]);
        values[option] = value && *value ? value : values[option];
    }
    for (int i = 1; i < argc; i++) {
        char *equals = strchr(argv[i], '=');
        char flag[40];
        snprintf(flag, sizeof flag, "%.*s", (int)strcspn(argv[i], "="), argv[i]);
        int option = word_index(flag, flags);
        if (option < 0) {
            complain_of_word(flag, "an option of serve", flags);
            return false;
        }
        values[option] = equals ? equals + 1 : argv[++i];
        if (!values[option] || !*values[option]) {
            log_line("%s needs a value", flag);
            return false;
        }
    }
    return true;
}

static bool read_count(const char *const values[OPTIONS], enum option option, size_t least,
                       size_t most, size_t *count)
{
    char *end;
    if (!values[option])
        return true;
    *count = strtoul(values[option], &end, 10);
    if (!*end && *count >= least && *count <= most)
        return true;
    log_line("%s (or %s) is \"%s\"; give a whole number from %zu to %zu", flags[option],
             variables[option], values[option], least, most);
    return false;
}

static int serve(int argc, char **argv)
{
    const char *values[OPTIONS] = {[LISTEN] = "127.0.0.1:8080", [DATA] = "freshet-data"};
    struct server_options options = {.workers = uv_available_parallelism(), .longest_queue = 10000};
    if (!read_options(argc, argv, values) ||
        !read_count(values, WORKERS, 0, 1024, &options.workers) ||
        !read_count(values, MAX_QUEUE, 1, 100000000, &options.longest_queue))
        return EXIT_BAD_INPUT;
    options.folder = values[DATA];

    struct listener listener;
    enum listen_status listening = listen_on(values[LISTEN], &listener);
    if (listening != LISTEN_OK)
        return listening == LISTEN_BAD_ADDRESS ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
    struct server server;
    struct api api;
    if (!server_open(&server, &options)) {
        close(listener.socket);
        return EXIT_RUN_FAILED;
    }
    bool started = api_start(&api, &server, listener.socket);
    if (started) {
        log_line("listening on %s with %zu worker%s; data in %s", listener.url, options.workers,
                 options.workers == 1 ? "" : "s", options.folder);
        server_run(&server);
        api_stop(&api);
    }
    server_close(&server);
    return started ? 0 : EXIT_RUN_FAILED;
}

const struct command command_serve = {
    "serve", "[--listen HOST:PORT] [--data DIR] [--workers N] [--max-queue N]",
    "Takes scenarios over HTTP, runs them and serves their results.",
    "  --listen HOST:PORT  a loopback address (127.0.0.1:8080); port 0 takes a free one\n"
    "  --data DIR          where jobs and results are kept (freshet-data)\n"
    "  --workers N         jobs that run at once (one for each core)\n"
    "  --max-queue N       jobs that may wait (10000)\n\n"
    "Each has a variable too: FRESHET_LISTEN, FRESHET_DATA, FRESHET_WORKERS, FRESHET_MAX_QUEUE.\n",
    serve};
