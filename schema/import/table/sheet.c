#include "schema/import/table/sheet.h"

#include "schema/import/dates.h"
#include "schema/import/numbers.h"
#include "solver/base/numeric.h"

#include <csv.h>
#include <string.h>

/* The separator is chosen on this many lines. */
enum { SAMPLE = 1000 };

struct splitting {
    struct sheet *sheet;
    struct sheet_row row;
    bool has_content;
    size_t line;
    size_t swallowing; /* the first line of a quoted cell that seems to hold rows */
};

static void end_cell(void *data, size_t size, void *context)
{
    struct splitting *at = context;
    struct sheet *sheet = at->sheet;
    const char *cell = size ? data : "";
    size_t blanks = strspn(cell, " \t\n"), start = sheet->text.size;
    while (size > blanks && strchr(" \t\n", cell[size - 1]))
        size--;
    buffer_add(&sheet->text, cell + blanks, size - blanks);
    buffer_add(&sheet->text, "", 1);
    buffer_add(&sheet->starts, &start, sizeof start);
    at->row.cells++;
    at->row.filled = size > blanks ? at->row.cells : at->row.filled;
    at->has_content |= strspn(cell, " \t-=:") < size; /* more than a rule under a header */
    const char *inside = strchr(cell, '\n');
    if (!at->swallowing && inside && strchr(inside, sheet->separator) &&
        strpbrk(inside, "0123456789"))
        at->swallowing = at->row.line;
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    struct splitting *at = context;
    if (at->has_content)
        buffer_add(&at->sheet->row_list, &at->row, sizeof at->row);
    at->row = (struct sheet_row){at->line + 1, .first = at->row.first + at->row.cells};
    at->has_content = false;
}

/* Makes one tab of each run of blanks, but keeps a unit in brackets with its name. */
static void blanks_to_tabs(struct buffer *out, const char *line, size_t length)
{
    int depth = 0;
    out->size = 0;
    for (size_t i = strspn(line, " \t"); i < length; i++) {
        size_t run = strspn(line + i, " \t");
        char next = line[i + run];
        bool unit = (next == '(' || next == '[') && !strchr(")]", line[i - (i > 0)]);
        depth += (line[i] == '(' || line[i] == '[') - (line[i] == ')' || line[i] == ']');
        if (run == 0 || next != '\n')
            buffer_add(out, run == 0 ? line + i : depth > 0 || unit ? " " : "\t", 1);
        i += run ? run - 1 : 0;
    }
}

/* Gives the line of a quote that is never closed, or 0. */
static size_t split(struct splitting *at, const char *text, size_t most_lines)
{
    struct sheet *sheet = at->sheet;
    struct csv_parser parser;
    struct buffer tabbed = {0};
    csv_init(&parser, CSV_APPEND_NULL | CSV_REPALL_NL);
    csv_set_delim(&parser, sheet->separator == ' ' ? '\t' : (unsigned char)sheet->separator);
    csv_set_blk_size(&parser, 1 << 13);
    size_t quotes = 0;
    for (at->row.line = at->line = 1; *text && at->line <= most_lines; at->line++) {
        size_t length = strcspn(text, "\n") + 1, size = length;
        const char *line = text;
        if (sheet->separator == ' ') {
            blanks_to_tabs(&tabbed, text, length);
            line = buffer_string(&tabbed);
            size = tabbed.size;
        }
        for (size_t i = 0; i < size; i++)
            quotes += line[i] == '"';
        sheet->text.failed |= csv_parse(&parser, line, size, end_cell, end_row, at) != size;
        /* A title like "Big" River must not run on to the next quote in the file. */
        if (at->row.line <= at->line && quotes % 2 == 0)
            csv_fini(&parser, end_cell, end_row, at);
        quotes = at->row.line > at->line ? 0 : quotes;
        text += length;
    }
    csv_free(&parser);
    sheet->text.failed |= tabbed.failed || sheet->starts.failed || sheet->row_list.failed;
    buffer_free(&tabbed);
    sheet->rows = (const struct sheet_row *)sheet->row_list.data;
    sheet->count = sheet->text.failed ? 0 : sheet->row_list.size / sizeof *sheet->rows;
    return quotes % 2 ? at->row.line : 0;
}

static size_t rows_of_values(const char *text, char separator)
{
    struct sheet trial = {.separator = separator};
    split(&(struct splitting){.sheet = &trial}, text, SAMPLE);
    size_t count = 0;
    for (size_t row = 0; row < trial.count; row++)
        count += sheet_values(&trial, row) >= 2;
    sheet_free(&trial);
    return count;
}

/* The first, in order of trust, that makes about as many rows of values as any other does. */
static char choose_separator(const char *text)
{
    static const char separators[] = {'\t', ';', '|', ',', ' '};
    size_t scores[COUNT_OF(separators)], best = 0;
    for (size_t k = 0; k < COUNT_OF(separators); k++) {
        scores[k] = rows_of_values(text, separators[k]);
        best = scores[k] > best ? scores[k] : best;
    }
    for (size_t k = 0; k < COUNT_OF(separators); k++)
        if (best > 0 ? 2 * scores[k] > best : strchr(text, separators[k]) != NULL)
            return separators[k];
    return ',';
}

bool sheet_read(struct sheet *sheet, struct importer *importer)
{
    *sheet = (struct sheet){.separator = choose_separator(importer->text)};
    struct splitting at = {.sheet = sheet};
    size_t unclosed = split(&at, importer->text, (size_t)-1);
    if (sheet->text.failed)
        return import_out_of_memory(importer);
    if (unclosed)
        return import_fault(importer, unclosed, "A quotation mark opens here and is never closed.");
    if (at.swallowing)
        import_warn(importer, at.swallowing, "long_cell",
                    "A cell in quotation marks runs over several lines. Check that it has not "
                    "swallowed rows.");
    return true;
}

void sheet_free(struct sheet *sheet)
{
    buffer_free(&sheet->text);
    buffer_free(&sheet->starts);
    buffer_free(&sheet->row_list);
}

const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column)
{
    const size_t *starts = (const size_t *)sheet->starts.data;
    const struct sheet_row *cells = &sheet->rows[row];
    return column < cells->filled ? sheet->text.data + starts[cells->first + column] : "";
}

static bool is_value(const char *cell)
{
    return !isnan(number_read(cell, false)) || !isnan(number_read(cell, true)) ||
           !isnan(number_chainage(cell, strchr(cell, ',') != NULL)) || !isnan(clock_read(cell)) ||
           date_is_one(cell);
}

size_t sheet_values(const struct sheet *sheet, size_t row)
{
    size_t count = 0;
    for (size_t column = 0; column < sheet->rows[row].filled; column++)
        count += is_value(sheet_cell(sheet, row, column));
    return count;
}
