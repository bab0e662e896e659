#include "schema/results/table.h"

#include "schema/json_write.h"

#include <math.h>
#include <string.h>

/* A leading apostrophe keeps a spreadsheet from taking a name for a formula. */
static void write_csv_text(struct buffer *out, const char *text)
{
    bool formula = *text && strchr("=+-@\t\r", *text);
    bool quoted = formula || strpbrk(text, ",;\"\r\n\t");
    buffer_text(out, formula ? "\"'" : quoted ? "\"" : "");
    for (; *text; text++) {
        buffer_add(out, text, 1);
        if (*text == '"')
            buffer_add(out, text, 1);
    }
    buffer_text(out, quoted ? "\"" : "");
}

void table_begin(struct table *table, struct buffer *out, const struct units *units)
{
    if (table->format == FORMAT_ROWS) {
        buffer_text(out, "[");
        return;
    }
    for (size_t i = 0; i < table->column_count; i++) {
        const struct column *column = &table->columns[i];
        struct buffer title = {0};
        buffer_text(&title, column->key);
        if (column->quantity != PLAIN)
            buffer_printf(&title, " (%s)", units->of[column->quantity].symbol);
        buffer_text(out, i ? "," : "");
        write_csv_text(out, buffer_string(&title));
        out->failed |= title.failed;
        buffer_free(&title);
    }
    buffer_text(out, "\r\n");
}

static void open_cell(const struct table *table, struct buffer *out)
{
    size_t column = table->cells % table->column_count;
    if (table->format == FORMAT_CSV) {
        buffer_text(out, column ? "," : "");
        return;
    }
    buffer_text(out, column ? "," : table->cells ? ",{" : "{");
    write_string(out, table->columns[column].key);
    buffer_text(out, ":");
}

static void close_cell(struct table *table, struct buffer *out)
{
    if (++table->cells % table->column_count == 0)
        buffer_text(out, table->format == FORMAT_CSV ? "\r\n" : "}");
}

void table_number(struct table *table, struct buffer *out, double value, int digits)
{
    open_cell(table, out);
    if (isfinite(value) || table->format == FORMAT_ROWS)
        write_number(out, value, digits);
    close_cell(table, out);
}

void table_text(struct table *table, struct buffer *out, const char *text)
{
    open_cell(table, out);
    if (table->format == FORMAT_CSV)
        write_csv_text(out, text ? text : "");
    else if (text)
        write_string(out, text);
    else
        buffer_text(out, "null");
    close_cell(table, out);
}

void table_end(struct table *table, struct buffer *out)
{
    if (table->format == FORMAT_ROWS)
        buffer_text(out, "]");
}
