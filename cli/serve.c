#include "cli/cli.h"

#include "api/api.h"
#include "api/listen.h"

#include <string.h>
#include <unistd.h>

struct settings {
    const char *listen, *token_file, *certificate_file, *key_file;
    double keep_days;
    size_t keep_bytes;
    struct server_options server;
    struct api_options api;
};

#define AT(member) offsetof(struct settings, member)

static const struct option options[] = {
    {"--listen", "HOST:PORT", OPTION_TEXT, AT(listen),
     .help = "the address (127.0.0.1:8080); port 0 takes a free one"},
    {"--data", "DIR", OPTION_TEXT, AT(server.folder),
     .help = "where jobs and results are kept (" USUAL_FOLDER ")"},
    {"--workers", "N", OPTION_COUNT, AT(server.workers), 0, 1024,
     "runs at once (one for each core)"},
    {"--token-file", "FILE", OPTION_TEXT, AT(token_file),
     .help = "lines of \"read TOKEN\" or \"write TOKEN\""},
    {"--allow-anyone", "", OPTION_SWITCH, AT(api.open),
     .help = "serve other machines without tokens"},
    {"--allow-host", "NAMES", OPTION_TEXT, AT(api.hosts),
     .help = "to answer to without tokens, with commas between"},
    {"--allow-origin", "URLS", OPTION_TEXT, AT(api.origins),
     .help = "sites whose pages may use the API, likewise"},
    {"--tls-cert", "FILE", OPTION_TEXT, AT(certificate_file),
     .help = "serve HTTPS with this certificate chain"},
    {"--tls-key", "FILE", OPTION_TEXT, AT(key_file), .help = "and this key, both in PEM"},
    {"--keep-days", "DAYS", OPTION_NUMBER, AT(keep_days), 0, 1e6,
     "delete jobs so long after they end (never)"},
    {"--keep-size", "BYTES", OPTION_COUNT, AT(keep_bytes), 0, 1e15,
     "delete the oldest beyond this, like 20G (never)"},
    {"--max-body", "BYTES", OPTION_COUNT, AT(api.largest_body), 1024, 1e9, "of a request (32M)"},
    LIMIT_OPTIONS(AT(server.limits)),
    {"--max-queue", "N", OPTION_COUNT, AT(server.longest_queue), 1, 1e8,
     "jobs that may wait (10000)"},
    {"--max-connections", "N", OPTION_COUNT, AT(api.connections), 1, 1e6, "open at once (4000)"},
    {"--max-idle", "SECONDS", OPTION_NUMBER, AT(api.idle_seconds), 0.1, 1e6,
     "that a client may keep the daemon waiting (60)"},
    {"--max-cpu", "SECONDS", OPTION_NUMBER, AT(server.dispatch.cpu_seconds), 0.01, 1e9,
     "of computing for a run (86400)"},
    {"--max-crashes", "N", OPTION_COUNT, AT(server.dispatch.most_crashes), 1, 1e6,
     "of the daemon or of workers, after which a run fails (5)"},
    BROKER_OPTIONS(AT(server.relay.broker)),
    {"--nats-lease", "SECONDS", OPTION_NUMBER, AT(server.relay.lease), 0.3, 3600,
     "of silence, after which a worker loses its run (30)"},
    {0}};

/* What the options name, once it has been read. */
struct secrets {
    struct buffer certificate, key;
    struct tokens tokens;
};

/* A browser sends an origin with a scheme and no path, and no other form would ever match. */
static bool are_origins(const char *list)
{
    while (list && *(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ", ");
        const char *host = memmem(list, length, "://", 3);
        if (!host || strcspn(host + 3, "/*") < (size_t)(list + length - host - 3)) {
            log_line("\"%.*s\" is not an origin; give one like https://maps.example.org",
                     (int)length, list);
            return false;
        }
        list += length;
    }
    return true;
}

static bool read_secrets(struct settings *settings, struct secrets *secrets)
{
    if (!settings->certificate_file != !settings->key_file) {
        log_line("give --tls-cert and --tls-key together");
        return false;
    }
    if (settings->key_file) {
        if (!read_file(settings->certificate_file, &secrets->certificate) ||
            !read_file(settings->key_file, &secrets->key))
            return false;
        settings->api.certificate = buffer_string(&secrets->certificate);
        settings->api.key = buffer_string(&secrets->key);
    }
    struct buffer file = {0};
    bool sound =
        !settings->token_file || (read_file(settings->token_file, &file) &&
                                  tokens_read(&secrets->tokens, settings->token_file, &file));
    settings->api.tokens = settings->token_file ? &secrets->tokens : NULL;
    buffer_free(&file);
    return sound;
}

static int run_daemon(const struct settings *settings)
{
    struct listener listener;
    enum listen_status listening =
        listen_on(settings->listen, settings->api.tokens || settings->api.open, &listener);
    if (listening != LISTEN_OK)
        return listening == LISTEN_BAD_ADDRESS ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
    if (!listener.loopback && settings->api.tokens && !settings->api.key)
        log_line("warning: without TLS, here or at a proxy, tokens can be read on their way");
    struct server server;
    struct api api;
    if (!server_open(&server, &settings->server)) {
        close(listener.socket);
        return EXIT_RUN_FAILED;
    }
    bool started = api_start(&api, &server, &settings->api, listener.socket);
    if (started) {
        size_t workers = settings->server.workers;
        log_line("listening on http%s://%s with %zu worker%s; data in %s",
                 settings->api.key ? "s" : "", listener.address, workers, workers == 1 ? "" : "s",
                 settings->server.folder);
        log_start();
        server_run(&server);
        api_stop(&api);
    }
    server_close(&server);
    log_stop();
    return started ? 0 : EXIT_RUN_FAILED;
}

static int serve(int argc, char **argv)
{
    struct settings settings = {
        "127.0.0.1:8080",
        .server = {USUAL_FOLDER,
                   uv_available_parallelism(),
                   {.cpu_seconds = 86400, .most_crashes = 5},
                   {{.queue = USUAL_QUEUE}, 30},
                   10000,
                   .limits = usual_limits},
        .api = {.largest_body = 32 << 20, .connections = 4000, .idle_seconds = 60}};
    struct secrets secrets = {0};
    int status = EXIT_BAD_INPUT;
    if (options_read(options, argc, argv, &settings, NULL) && are_origins(settings.api.origins) &&
        read_secrets(&settings, &secrets)) {
        settings.server.retention =
            (struct retention){86400 * settings.keep_days, (double)settings.keep_bytes};
        settings.server.dispatch.most_cells = settings.server.limits.cells;
        status = run_daemon(&settings);
    }
    buffer_free(&secrets.certificate);
    buffer_free(&secrets.key);
    tokens_free(&secrets.tokens);
    return status;
}

const struct command command_serve = {
    "serve",
    "[--listen HOST:PORT] [--data DIR] [--workers N] [OPTION...]",
    "Takes scenarios over HTTP, runs them and serves their results and the web page.",
    "",
    serve,
    options};
