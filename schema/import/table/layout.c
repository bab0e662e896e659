/* Finds the header among titles and notes, and the rows of data among totals and footers. */
#include "schema/import/table/usgs.h"

#include "schema/suggest.h"

#include <ctype.h>
#include <string.h>

/* The header lies within so many rows of the top, and data within so many of the header. */
enum { DEEPEST_HEADER = 1000, MOST_HEADER_ROWS = 4 };

static struct heading heading_of(const char *cell)
{
    struct heading heading;
    usgs_title(cell + strspn(cell, "# "), heading.title, sizeof heading.title);
    return heading_read(heading.title);
}

static size_t next_data_row(const struct sheet *sheet, size_t row, size_t end)
{
    while (row < end && row < sheet->count && sheet_values(sheet, row) == 0)
        row++;
    return row;
}

/* A row of units alone goes before one that says nothing known, and after any other. */
static size_t header_score(const struct sheet *sheet, size_t row)
{
    size_t end = row + MOST_HEADER_ROWS + 1, known = 0, named = 0;
    size_t data = next_data_row(sheet, row, end);
    if (sheet->rows[row].filled < 2 || data == row || data == end || data == sheet->count ||
        usgs_is_format_row(sheet, row))
        return 0;
    for (size_t column = 0; column < sheet->rows[row].filled && column < MOST_COLUMNS; column++) {
        const char *cell = sheet_cell(sheet, row, column);
        struct heading heading = heading_of(cell);
        known += heading.role != ROLE_NONE;
        named += *cell && !heading.only_unit;
    }
    return named > 0 ? 2 * known + 1 : 2;
}

/* The best row; of equals with no data between them, the later. The sheet's count if none. */
static size_t find_header(const struct sheet *sheet)
{
    size_t best = sheet->count, best_score = 0, data_rows = 0;
    for (size_t row = 0; row < sheet->count && row < DEEPEST_HEADER; row++) {
        size_t score = header_score(sheet, row);
        if (score > best_score || (score > 0 && score == best_score && data_rows == 0)) {
            best = row;
            best_score = score;
            data_rows = 0;
        }
        data_rows += sheet_values(sheet, row) > 0;
    }
    return best;
}

/* Rows between the header and the data hold units. */
static void read_headings(struct input_table *table, size_t header, size_t data)
{
    const struct sheet *sheet = &table->sheet;
    for (size_t index = 0; index < table->column_count; index++) {
        struct buffer title = {0};
        for (size_t row = header; row < data; row++) {
            const char *cell = sheet_cell(sheet, row, index);
            char part[sizeof table->columns->heading.title];
            snprintf(part, sizeof part, row > header && !strchr("([", *cell) ? "(%s)" : "%s", cell);
            bool adds = strcmp(cell, "-") != 0 && !strstr(buffer_string(&title), part);
            if (adds && !usgs_is_format_row(sheet, row))
                buffer_printf(&title, "%s%s", title.size ? " " : "", part);
        }
        if (title.size == 0)
            buffer_printf(&title, "column %zu", index + 1);
        table->columns[index] = (struct table_column){heading_of(buffer_string(&title)), index, 0};
        buffer_free(&title);
    }
}

static bool is_total(const struct sheet *sheet, size_t row)
{
    for (size_t column = 0; column < sheet->rows[row].filled; column++) {
        const char *cell = sheet_cell(sheet, row, column);
        char word[12] = "";
        for (size_t i = 0; i + 1 < sizeof word && cell[i] && cell[i] != ':'; i++)
            word[i] = (char)tolower((unsigned char)cell[i]);
        if (*cell)
            return word_index(word, WORDS("total", "totals", "grand total", "sum", "summe", "mean",
                                          "average", "min", "max", "minimum", "maximum")) >= 0;
    }
    return false;
}

static bool repeats(const struct sheet *sheet, size_t row, size_t header, size_t data)
{
    for (; header < data; header++) {
        size_t column = 0, count = sheet->rows[row].filled;
        while (column < count &&
               strcmp(sheet_cell(sheet, row, column), sheet_cell(sheet, header, column)) == 0)
            column++;
        if (column == count)
            return true;
    }
    return false;
}

static bool gather_rows(struct input_table *table, size_t header, size_t data)
{
    const struct sheet *sheet = &table->sheet;
    size_t end = sheet->count;
    while (end > data && sheet_values(sheet, end - 1) == 0)
        end--;
    for (size_t row = data; row < sheet->count; row++) {
        const char *first = sheet_cell(sheet, row, 0);
        size_t line = sheet->rows[row].line;
        bool comment = *first == '`' || (*first == '#' && !isupper((unsigned char)first[1]) &&
                                         !isdigit((unsigned char)first[1]));
        if (comment || repeats(sheet, row, header, data))
            continue;
        if (row >= end || is_total(sheet, row)) {
            import_warn(table->importer, line, "row_skipped",
                        "This row is taken for a total or a note, and left out.");
            continue;
        }
        bool fragile = sheet->separator == ',' || sheet->separator == ' ';
        if (fragile && sheet->rows[row].filled > table->column_count)
            return import_fault(table->importer, line,
                                "This row has %zu cells, and the table %zu columns. A value with a "
                                "%s in it must be in quotation marks, or the columns set off by "
                                "tabs or semicolons.",
                                sheet->rows[row].filled, table->column_count,
                                sheet->separator == ',' ? "comma" : "blank");
        table->rows[table->count++] = row;
    }
    return table->count > 0 || import_fault(table->importer, 0, "The table has no rows of values.");
}

bool table_lay_out(struct input_table *table)
{
    const struct sheet *sheet = &table->sheet;
    size_t header = find_header(sheet), data = 0;
    if (header < sheet->count) {
        table->header_line = sheet->rows[header].line;
        data = next_data_row(sheet, header, sheet->count);
    } else {
        while (data < sheet->count && sheet_values(sheet, data) < 2)
            data++;
        header = data;
    }
    if (data == sheet->count)
        return import_fault(table->importer, 0,
                            "This is no HEC-RAS geometry and no Mascaret file, and it has no rows "
                            "of values that would make a table.");
    for (size_t row = 0; row < header; row++) {
        if (sheet_values(sheet, row) >= 2 && *sheet_cell(sheet, row, 0) != '#') {
            import_warn(table->importer, sheet->rows[row].line, "row_skipped",
                        "The values here, and any others above the header on line %zu, are left "
                        "out.",
                        table->header_line);
            break;
        }
    }
    table->column_count = sheet->rows[header].filled;
    if (table->column_count > MOST_COLUMNS)
        return import_fault(table->importer, sheet->rows[header].line,
                            "The table has over %d columns.", MOST_COLUMNS);
    table->columns = ARENA_NEW(&table->importer->arena, struct table_column, table->column_count);
    table->rows = ARENA_NEW(&table->importer->arena, size_t, sheet->count);
    if (table->importer->arena.failed)
        return import_out_of_memory(table->importer);
    read_headings(table, header, data);
    return gather_rows(table, header, data);
}
