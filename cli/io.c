/* The commands' input, output and messages. */
#include "cli/cli.h"

#include "schema/json_write.h"
#include "schema/study/study.h"
#include "schema/suggest.h"
#include "schema/timestamp.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void complain_of_word(const char *word, const char *kind, const char *const *known)
{
    struct buffer advice = {0};
    suggest_word(&advice, word, known);
    log_line("\"%s\" is not %s. %s", word, kind, buffer_string(&advice));
    buffer_free(&advice);
}

bool is_flag(const char *word)
{
    return word[0] == '-' && word[1] && (word[1] == '-' || access(word, F_OK) != 0);
}

bool read_flag(char **argv, int *i, const char *const *flags, int *option, const char **value)
{
    const char *equals = strchr(argv[*i], '=');
    char flag[40], kind[40];
    snprintf(flag, sizeof flag, "%.*s", (int)strcspn(argv[*i], "="), argv[*i]);
    snprintf(kind, sizeof kind, "an option of %s", argv[0]);
    *option = word_index(flag, flags);
    if (*option < 0) {
        complain_of_word(flag, kind, flags);
        return false;
    }
    *value = equals ? equals + 1 : argv[++*i];
    if (*value && **value)
        return true;
    log_line("%s needs a value", flag);
    return false;
}

bool read_file(const char *path, struct buffer *text)
{
    enum { PIECE = 1 << 16 };
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    while (file && !feof(file) && !ferror(file) && buffer_reserve(text, PIECE))
        text->size += fread(text->data + text->size, 1, PIECE, file);
    bool read = file && !ferror(file) && !text->failed;
    if (!read)
        log_line("cannot read %s: %s", path, strerror(errno));
    if (file && file != stdin)
        fclose(file);
    return read;
}

static void print_faults(const char *path, const struct scenario *scenario)
{
    log_line("%s has %zu fault%s:", path, scenario->fault_count,
             scenario->fault_count == 1 ? "" : "s");
    size_t index;
    json_t *fault;
    json_array_foreach (scenario->faults, index, fault) {
        const char *pointer = json_string_value(json_object_get(fault, "pointer"));
        fprintf(stderr, "  %s: %s\n", *pointer ? pointer : "(the document)",
                json_string_value(json_object_get(fault, "detail")));
    }
}

/* Replaces a scenario by that of one of its members. */
static enum scenario_status take_member(struct scenario *scenario,
                                        const struct scenario_settings *settings)
{
    struct study study = {.scenario = *scenario};
    json_t *variant = study_prepare(&study, 0) ? study_member(&study, settings->member) : NULL;
    study_close(&study);
    return scenario_take(scenario, variant, 0, &settings->limits);
}

int load_scenario(int argc, char **argv, const struct option *options,
                  struct scenario_settings *settings, struct scenario *scenario)
{
    *scenario = (struct scenario){0};
    struct buffer text = {0};
    const char *path = NULL;
    bool sound = options_read(options, argc, argv, settings, &path);
    if (sound && !path)
        log_line("%s takes one scenario file, or - for standard input", argv[0]);
    if (!sound || !path || !read_file(path, &text)) {
        buffer_free(&text);
        return EXIT_BAD_INPUT;
    }
    enum scenario_status status =
        scenario_read(scenario, text.data, text.size, timestamp_now(), &settings->limits);
    buffer_free(&text);
    if (status == SCENARIO_OK && settings->member > scenario->plan.members) {
        log_line("there is no member %zu: the scenario has %zu", settings->member,
                 scenario->plan.members);
        return EXIT_BAD_INPUT;
    }
    if (status == SCENARIO_OK && settings->member > 0)
        status = take_member(scenario, settings);
    path = strcmp(path, "-") == 0 ? "the input" : path;
    if (status == SCENARIO_MALFORMED)
        log_line("%s is not valid JSON: line %d, column %d: %s", path, scenario->syntax.line,
                 scenario->syntax.column, scenario->syntax.text);
    else if (status == SCENARIO_TOO_LARGE)
        log_line("%s is too large: at line %d %s", path, scenario->syntax.line,
                 scenario->syntax.text);
    else if (status == SCENARIO_INVALID)
        print_faults(path, scenario);
    else if (status == SCENARIO_NO_MEMORY)
        log_line("out of memory");
    return status == SCENARIO_OK          ? 0
           : status == SCENARIO_NO_MEMORY ? EXIT_RUN_FAILED
                                          : EXIT_BAD_INPUT;
}

void print_warnings(json_t *warnings)
{
    size_t index;
    json_t *warning;
    json_array_foreach (warnings, index, warning)
        log_line("warning: %s", json_string_value(json_object_get(warning, "message")));
}

bool print_buffer(struct buffer *buffer)
{
    bool printed = !buffer->failed &&
                   fwrite(buffer->data, 1, buffer->size, stdout) == buffer->size && !fflush(stdout);
    if (!printed)
        log_line("cannot write the result: %s", strerror(errno));
    buffer->size = 0;
    return printed;
}

bool print_json(json_t *json)
{
    struct buffer out = {0};
    write_json_indented(&out, json);
    buffer_text(&out, "\n");
    bool printed = print_buffer(&out);
    buffer_free(&out);
    return printed;
}
