/* The commands' input, output and messages. */
#include "cli/cli.h"

#include "schema/suggest.h"
#include "schema/timestamp.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

void complain_of_word(const char *word, const char *kind, const char *const *known)
{
    struct buffer advice = {0};
    suggest_word(&advice, word, known);
    log_line("\"%s\" is not %s. %s", word, kind, buffer_string(&advice));
    buffer_free(&advice);
}

static bool read_file(const char *path, struct buffer *text)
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

int load_scenario(int argc, char **argv, struct scenario *scenario)
{
    *scenario = (struct scenario){0};
    if (argc != 2 || strncmp(argv[1], "--", 2) == 0) {
        log_line("%s takes one scenario file, or - for standard input", argv[0]);
        return EXIT_BAD_INPUT;
    }
    struct buffer text = {0};
    if (!read_file(argv[1], &text)) {
        buffer_free(&text);
        return EXIT_BAD_INPUT;
    }
    enum scenario_status status = scenario_read(scenario, text.data, text.size, timestamp_now());
    buffer_free(&text);
    const char *path = strcmp(argv[1], "-") == 0 ? "the input" : argv[1];
    if (status == SCENARIO_MALFORMED)
        log_line("%s is not valid JSON: line %d, column %d: %s", path, scenario->syntax.line,
                 scenario->syntax.column, scenario->syntax.text);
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
