#include "cli/cli.h"

#include "schema/chunk_memory.h"
#include "schema/compute.h"
#include "schema/document.h"
#include "schema/timestamp.h"
#include "solver/numeric.h"

#include <stdio.h>
#include <unistd.h>

struct local_run {
    struct chunk_memory chunks;
    bool on_terminal, bar_shown;
    double next_bar; /* when to draw it */
};

static bool publish(void *context)
{
    (void)context;
    return true;
}

static bool show_progress(void *context, double simulated_seconds, double share)
{
    static const char full[] = "########################################";
    struct local_run *run = context;
    if (run->on_terminal && clock_elapsed() > run->next_bar) {
        int width = sizeof full - 1;
        fprintf(stderr, "\r[%-*.*s] %3.0f %%  t = %.0f s", width, (int)(share * width), full,
                100 * share, simulated_seconds);
        run->next_bar = clock_elapsed() + 0.1;
        run->bar_shown = true;
    }
    return true;
}

static bool print_document(const struct document_type *type, struct chunk_source source,
                           struct buffer *out)
{
    struct document_query query = document_whole();
    struct document *document;
    bool sound = document_open(&document, type, source, &query) == DOCUMENT_OK, printed = true;
    while (sound && printed && !document_is_written(document)) {
        sound = document_write(document, out, 1 << 16) == DOCUMENT_OK;
        printed = sound && print_buffer(out);
    }
    if (!sound)
        log_line("out of memory");
    document_close(document);
    return sound && printed;
}

static void print_run_warnings(struct chunk_source source, struct buffer *scratch)
{
    if (source.get(source.context, (struct chunk_key){.kind = CHUNK_SUMMARY}, scratch) !=
        CHUNK_FOUND)
        return;
    json_t *summary = json_loadb(scratch->data, scratch->size, 0, NULL);
    print_warnings(json_object_get(summary, "warnings"));
    json_decref(summary);
}

static bool print_results(struct chunk_source source)
{
    static const struct {
        const char *key;
        const struct document_type *type;
    } documents[] = {{"summary", &document_summary},
                     {"profiles", &document_profiles},
                     {"hydrographs", &document_hydrographs},
                     {"envelope", &document_envelope}};
    struct buffer out = {0};
    bool printed = true;
    for (size_t i = 0; printed && i < COUNT_OF(documents); i++) {
        buffer_printf(&out, "%s\"%s\":", i ? ",\n" : "{", documents[i].key);
        printed = print_document(documents[i].type, source, &out);
    }
    buffer_text(&out, "}\n");
    printed = printed && print_buffer(&out);
    print_run_warnings(source, &out);
    buffer_free(&out);
    return printed;
}

static bool compute(const struct scenario *scenario, struct local_run *run)
{
    struct chunk_sink sink = {run, chunk_memory_put, publish, show_progress};
    struct buffer layout = {0};
    json_t *error = NULL;
    compute_layout(scenario, &layout);
    bool done = !layout.failed &&
                sink.put(run, (struct chunk_key){.kind = CHUNK_LAYOUT}, layout.data, layout.size) &&
                compute_scenario(scenario, &sink, &error) == COMPUTE_DONE;
    if (run->bar_shown)
        fputs("\r\033[K", stderr);
    if (!done)
        log_line("the run failed. %s", error ? json_string_value(json_object_get(error, "message"))
                                             : "Its results need more memory than there is.");
    json_decref(error);
    buffer_free(&layout);
    return done;
}

static int run_scenario(int argc, char **argv)
{
    struct scenario scenario;
    int status = load_scenario(argc, argv, &scenario);
    struct local_run run = {.on_terminal = isatty(STDERR_FILENO)};
    if (status == 0 &&
        !(compute(&scenario, &run) && print_results((struct chunk_source){&run, chunk_memory_get})))
        status = EXIT_RUN_FAILED;
    chunk_memory_free(&run.chunks);
    scenario_free(&scenario);
    return status;
}

const struct command command_run = {
    "run", "FILE", "Runs a scenario and prints its results as JSON.",
    "FILE is a scenario in JSON, or - for standard input. The output is {summary, profiles,\n"
    "hydrographs, envelope}, each as the daemon serves it.\n",
    run_scenario};
