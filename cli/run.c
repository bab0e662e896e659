#include "cli/cli.h"

#include "cli/local_study.h"
#include "schema/results/document.h"
#include "solver/base/numeric.h"

#include <uv.h>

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

static bool print_results(struct chunk_source source, bool ensemble)
{
    static const struct {
        const char *key;
        const struct document_type *type;
    } documents[] = {{"summary", &document_summary},
                     {"profiles", &document_profiles},
                     {"hydrographs", &document_hydrographs},
                     {"envelope", &document_envelope},
                     {"ensemble", &document_ensemble}};
    struct buffer out = {0};
    bool printed = true;
    for (size_t i = 0; printed && i < COUNT_OF(documents) - !ensemble; i++) {
        buffer_printf(&out, "%s\"%s\":", i ? ",\n" : "{", documents[i].key);
        printed = print_document(documents[i].type, source, &out);
    }
    buffer_text(&out, "}\n");
    printed = printed && print_buffer(&out);
    json_t *summary = chunk_get_json(source, (struct chunk_key){.kind = CHUNK_SUMMARY});
    print_warnings(json_object_get(summary, "warnings"));
    json_decref(summary);
    buffer_free(&out);
    return printed;
}

static const struct option options[] = {{"--workers", "N", OPTION_COUNT,
                                         offsetof(struct scenario_settings, workers), 0, 1024,
                                         "runs at once (one for each core)"},
                                        SCENARIO_OPTIONS,
                                        {0}};

static int run_scenario(int argc, char **argv)
{
    struct scenario_settings settings = {usual_limits, .workers = uv_available_parallelism()};
    struct study study = {0};
    struct chunk_memory results = {0};
    int status = load_scenario(argc, argv, options, &settings, &study.scenario);
    if (status == 0 && !study_prepare(&study, settings.limits.cells)) {
        log_line("out of memory");
        status = EXIT_RUN_FAILED;
    }
    if (status == 0 && !(local_study_run(&study, settings.workers, &results) &&
                         print_results((struct chunk_source){&results, chunk_memory_get},
                                       study.scenario.plan.members > 0)))
        status = EXIT_RUN_FAILED;
    chunk_memory_free(&results);
    study_close(&study);
    return status;
}

const struct command command_run = {
    "run",
    "FILE",
    "Runs a scenario and prints its results as JSON.",
    "FILE is a scenario in JSON, or - for standard input. The output is {summary, profiles,\n"
    "hydrographs, envelope} and any ensemble, each as the daemon serves it.\n\n",
    run_scenario,
    options};
