#include "schema/import/importer.h"

#include "schema/import/dates.h"
#include "schema/import/numbers.h"
#include "schema/suggest.h"
#include "schema/text.h"
#include "solver/base/numeric.h"

#include <string.h>

/* Anything that is no other format is tried as a table. */
static const struct import_format *const formats[] = {&format_hecras, &format_mascaret,
                                                      &format_table};

static bool read_word(struct importer *importer, enum import_option option,
                      const char *const *choices, int *index)
{
    const char *word = importer->request->options[option];
    *index = word ? word_index(word, choices) : -1;
    return !word || *index >= 0 ||
           import_ask(importer, 0, option, list_of_words(choices), "\"%.40s\" is not known.", word);
}

static bool read_amount(struct importer *importer, enum import_option option, double least,
                        double most, double *value)
{
    const char *text = importer->request->options[option];
    *value = text ? number_plain(text) : NAN;
    return !text || (*value >= least && *value <= most) ||
           import_ask(importer, 0, option, NULL, "\"%.40s\" is not a number from %g to %g.", text,
                      least, most);
}

static bool read_settings(struct importer *importer)
{
    const char *const *options = importer->request->options;
    struct import_settings *settings = &importer->settings;
    int unused, kind;
    bool sound =
        read_word(importer, IMPORT_UNITS, WORDS("si", "us"), &unused) &&
        read_word(importer, IMPORT_ENCODING, text_code_pages, &unused) &&
        read_word(importer, IMPORT_AS, kind_names, &kind) &&
        read_word(importer, IMPORT_CHAINAGE, WORDS("downstream", "upstream"),
                  &settings->chainage_upstream) &&
        read_word(importer, IMPORT_DATES, date_order_names, &settings->date_order) &&
        read_word(importer, IMPORT_TIME_UNIT, time_unit_names, &settings->time_unit) &&
        read_word(importer, IMPORT_DECIMAL, WORDS("point", "comma"), &settings->decimal_comma) &&
        read_amount(importer, IMPORT_MANNING, 0, 5, &settings->manning) &&
        read_amount(importer, IMPORT_DATUM, -1e5, 1e5, &settings->datum);
    if (!sound)
        return false;
    settings->kind = (enum kind)kind;
    settings->units = units_named(options[IMPORT_UNITS]);
    settings->zone = options[IMPORT_ZONE] ? zone_offset(options[IMPORT_ZONE]) : NAN;
    return !options[IMPORT_ZONE] || !isnan(settings->zone) ||
           import_ask(importer, 0, IMPORT_ZONE, NULL,
                      "\"%.40s\" is not an offset from UTC, like +01:00, UTC or EST.",
                      options[IMPORT_ZONE]);
}

/* Files that people bring by mistake. */
static bool refuse_other_formats(struct importer *importer, const char *start, size_t size)
{
    static const char workbook[] = "a workbook or an archive. Save the sheet as CSV, or paste its "
                                   "cells";
    static const char model[] = "a HEC-RAS file, but not the geometry in text. Give the one that "
                                "ends in .g01 or the like";
    static const struct {
        const char *start, *what;
    } others[] = {
        {"PK\x03\x04", workbook},
        {"\xd0\xcf\x11\xe0", workbook},
        {"\x89HDF", model},
        {"Proj Title=", model},
        {"Plan Title=", model},
        {"Flow Title=", model},
        {"%PDF", "a PDF. Copy its table into a spreadsheet, and save that as CSV"},
        {"\x1f\x8b", "compressed. Unpack it first"},
        {"{", "JSON. A scenario needs no import"},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (size >= strlen(others[i].start) &&
            memcmp(start, others[i].start, strlen(others[i].start)) == 0)
            return import_fault(importer, 0, "This is %s.", others[i].what);
    return true;
}

/* Ends every line with one line feed, and makes blanks of the characters that mean nothing. */
static bool clean(struct importer *importer, struct buffer *text)
{
    enum { END_OF_FILE = 0x1a };
    size_t size = 0, controls = 0, first = 0;
    buffer_text(text, "\n");
    for (size_t i = 0; i < text->size; i++) {
        char c = text->data[i];
        if (c == '\r' && i + 1 < text->size && text->data[i + 1] == '\n')
            continue;
        bool control = (unsigned char)c < ' ' && c != '\n' && c != '\r' && c != '\t';
        if (control && c != '\f' && c != END_OF_FILE && controls++ == 0)
            first = size;
        text->data[size++] = (char)(control ? ' ' : c == '\r' ? '\n' : c);
    }
    text->size = size;
    if (controls > size / 16)
        return import_fault(importer, 0, "This is not text. Save the table as CSV.");
    if (controls > 0)
        import_warn(importer, text_line_at(text, first), "control_characters",
                    "The file has %zu control character%s, taken as blank. Check that it is not "
                    "damaged.",
                    controls, controls == 1 ? "" : "s");
    return true;
}

static bool read_text_of(struct importer *importer, struct buffer *text)
{
    const struct import_request *request = importer->request;
    if (!refuse_other_formats(importer, request->bytes, request->size))
        return false;
    bool whole =
        text_decode(text, request->bytes, request->size, request->options[IMPORT_ENCODING]);
    if (!whole && !text->failed)
        return import_fault(
            importer, text_line_at(text, text->size),
            "The bytes here mean nothing in the file's encoding. Save it as UTF-8.");
    size_t stray = text_mend(text);
    if (stray < text->size)
        import_assume(importer, "encoding", IMPORT_ENCODING, "if names look wrong",
                      "Line %zu is not UTF-8, and was read as Windows-1252.",
                      text_line_at(text, stray));
    if (!clean(importer, text))
        return false;
    importer->text = (char *)buffer_string(text);
    if (text->failed)
        return import_out_of_memory(importer);
    if (text_line_at(text, text->size) > request->limits->points)
        return import_fault(importer, 0,
                            "The file has over %zu lines, and a scenario may have only so many "
                            "points and rows. Thin it.",
                            request->limits->points);
    size_t blanks = strspn(importer->text, " \t\n");
    if (blanks == text->size)
        return import_fault(importer, 0, "The file is empty.");
    if (!refuse_other_formats(importer, importer->text + blanks, text->size - blanks))
        return false;
    return strchr(importer->text, '\n')[1] ||
           import_fault(importer, 0,
                        "The file is a single line. If curl sent it, use --data-binary @FILE: -d "
                        "drops the line ends.");
}

/* One that was passed over would give a wrong result that looks right. */
static bool takes_options(struct importer *importer, const struct import_format *format)
{
    unsigned taken = format->options | 1U << IMPORT_UNITS | 1U << IMPORT_AS | 1U << IMPORT_ENCODING;
    for (enum import_option option = 0; option < IMPORT_OPTIONS; option++)
        if (importer->request->options[option] && !(taken >> option & 1))
            return import_fault(importer, 0, "This is %s, to which \"%s\" does not apply.",
                                format->name, import_option_names[option]);
    return true;
}

struct imported import_file(const struct import_request *request)
{
    struct importer importer = {request, .result.warnings = json_array(),
                                .warning_counts = json_object()};
    struct buffer text = {0};
    if (!read_settings(&importer)) {
        importer.result.status = importer.result.fault ? IMPORT_BAD_OPTION : IMPORT_NO_MEMORY;
    } else if (read_text_of(&importer, &text)) {
        size_t k = 0;
        while (k + 1 < COUNT_OF(formats) && !formats[k]->recognise(importer.text))
            k++;
        if (takes_options(&importer, formats[k]))
            formats[k]->read(&importer);
    }
    if (importer.arena.failed || !importer.result.warnings)
        importer.result.status = IMPORT_NO_MEMORY;
    buffer_free(&text);
    json_decref(importer.warning_counts);
    arena_free(&importer.arena);
    return importer.result;
}

void imported_free(struct imported *imported)
{
    json_decref(imported->part);
    json_decref(imported->warnings);
    json_decref(imported->fault);
    *imported = (struct imported){0};
}
