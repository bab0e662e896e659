#include "cli/cli.h"

#include "cli/local_study.h"
#include "schema/results/document.h"
#include "schema/suggest.h"
#include "solver/base/numeric.h"

#include <uv.h>

/* In the order in which they are printed; the last is there only for an ensemble. */
static const char *const names[] = {"summary",  "profiles", "hydrographs",
                                    "envelope", "ensemble", NULL};
static const struct document_type *const types[] = {&document_summary, &document_profiles,
                                                    &document_hydrographs, &document_envelope,
                                                    &document_ensemble};

struct run_settings {
    struct scenario_settings scenario; /* first, so that its options' offsets hold */
    size_t workers, digits;
    const char *table; /* NULL for all documents, as JSON */
};

static bool print_document(const struct document_type *type, struct chunk_source source,
                           const struct document_query *query, struct buffer *out)
{
    struct document *document;
    bool sound = document_open(&document, type, source, query) == DOCUMENT_OK, printed = true;
    while (sound && printed && !document_is_written(document)) {
        sound = document_write(document, out, 1 << 16) == DOCUMENT_OK;
        printed = sound && print_buffer(out);
    }
    if (!sound)
        log_line("out of memory");
    document_close(document);
    return sound && printed;
}

static size_t document_count(const struct scenario *scenario)
{
    return COUNT_OF(types) - (scenario->plan.members == 0);
}

static bool print_results(struct chunk_source source, size_t count,
                          const struct run_settings *settings)
{
    struct document_query query = document_whole();
    query.digits = (int)settings->digits;
    struct buffer out = {0};
    bool printed = true;
    if (settings->table) {
        query.format = FORMAT_CSV;
        printed = print_document(types[word_index(settings->table, names)], source, &query, &out);
    } else {
        for (size_t i = 0; printed && i < count; i++) {
            buffer_printf(&out, "%s\"%s\":", i ? ",\n" : "{", names[i]);
            printed = print_document(types[i], source, &query, &out);
        }
        buffer_text(&out, "}\n");
        printed = printed && print_buffer(&out);
    }
    json_t *summary = chunk_get_json(source, (struct chunk_key){.kind = CHUNK_SUMMARY});
    print_warnings(json_object_get(summary, "warnings"));
    json_decref(summary);
    buffer_free(&out);
    return printed;
}

static bool has_table(const struct scenario *scenario, const char *name)
{
    int index = word_index(name, names);
    if (index < 0)
        complain_of_word(name, "a document", names);
    else if ((size_t)index >= document_count(scenario))
        log_line("the scenario has no \"ensemble\"");
    return index >= 0 && (size_t)index < document_count(scenario);
}

#define AT(member) offsetof(struct run_settings, member)
static const struct option options[] = {
    {"--workers", "N", OPTION_COUNT, AT(workers), 0, 1024, "runs at once (one for each core)"},
    {"--csv", "DOCUMENT", OPTION_TEXT, AT(table),
     .help = "print only this one, as a table; summary is the gauges"},
    {"--digits", "N", OPTION_COUNT, AT(digits), 1, 17, "significant digits (12)"},
    SCENARIO_OPTIONS,
    {0}};

static int run_scenario(int argc, char **argv)
{
    struct run_settings settings = {{.limits = usual_limits},
                                    .workers = uv_available_parallelism(),
                                    .digits = (size_t)document_whole().digits};
    struct study study = {0};
    struct chunk_memory results = {0};
    int status = load_scenario(argc, argv, options, &settings.scenario, &study.scenario);
    if (status == 0 && settings.table && !has_table(&study.scenario, settings.table))
        status = EXIT_BAD_INPUT;
    if (status == 0 && !study_prepare(&study, settings.scenario.limits.cells)) {
        log_line("out of memory");
        status = EXIT_RUN_FAILED;
    }
    if (status == 0 && !(local_study_run(&study, settings.workers, &results) &&
                         print_results((struct chunk_source){&results, chunk_memory_get},
                                       document_count(&study.scenario), &settings)))
        status = EXIT_RUN_FAILED;
    chunk_memory_free(&results);
    study_close(&study);
    return status;
}

const struct command command_run = {
    "run",
    "FILE [OPTION...]",
    "Runs a scenario and prints its results as JSON, or one of them as CSV.",
    "FILE is a scenario in JSON, or - for standard input. The output is {summary, profiles,\n"
    "hydrographs, envelope} and any ensemble, each as the daemon serves it.\n\n",
    run_scenario,
    options};
