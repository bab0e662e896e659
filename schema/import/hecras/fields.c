/* Keys, their values, and blocks of numbers. A block's fields are 8 characters wide and may touch,
 * so they are never split on blanks. */
#include "schema/import/hecras/hecras.h"

#include "schema/import/numbers.h"
#include "schema/text.h"

#include <math.h>
#include <string.h>

enum { FIELD = 8, FIELDS_IN_LINE = 10 };
/* HEC-RAS writes the largest float for "not set". */
#define UNSET 3e38

char *ras_value(const struct ras_line *line, const char *key)
{
    char *rest = after(line->text + strspn(line->text, " \t"), key);
    rest = rest ? rest + strspn(rest, " ") : NULL;
    return rest && *rest == '=' ? rest + 1 : NULL;
}

struct ras_line *ras_find(struct ras_lines lines, const char *key)
{
    for (struct ras_line *line = lines.first; line < lines.end; line++)
        if (ras_value(line, key))
            return line;
    return NULL;
}

struct ras_item ras_item(const char *values, size_t k)
{
    for (; k > 0; k--) {
        values += strcspn(values, ",");
        values += *values == ',';
    }
    struct ras_item item;
    values += strspn(values, " \t");
    size_t length = strcspn(values, ",");
    snprintf(item.text, sizeof item.text, "%.*s", length < 99 ? (int)length : 99, values);
    text_trim(item.text);
    return item;
}

static bool parse(struct importer *importer, size_t line, const char *text, double *number)
{
    *number = strpbrk(text, " ,'") ? NAN : number_plain(text);
    if (*text && isnan(*number))
        return import_fault(importer, line, "\"%.40s\" is not a number.", text);
    *number = fabs(*number) < UNSET ? *number : NAN;
    return true;
}

bool ras_number(struct importer *importer, const struct ras_line *line, const char *values,
                size_t k, double *number)
{
    return parse(importer, line->number, ras_item(values, k).text, number);
}

static bool is_row(const struct ras_line *line)
{
    const char *start = line->text + strspn(line->text, " \t");
    return strchr("0123456789+-.", *start) && !strchr(start, '=');
}

/* Reads a line's fields, which must be no more than `room`. */
static bool read_row(struct importer *importer, const struct ras_line *line, size_t room,
                     double *values)
{
    size_t length = strlen(line->text);
    if (length % FIELD != 0 || strchr(line->text, '\t'))
        return import_fault(importer, line->number,
                            "The numbers here are not in fields of 8 characters. An editor may "
                            "have moved them; save the geometry again in HEC-RAS.");
    if (length / FIELD > room)
        return import_fault(importer, line->number,
                            "There are more numbers here than the key above announces.");
    for (size_t i = 0; i < length / FIELD; i++) {
        char field[FIELD + 1] = {0};
        memcpy(field, line->text + i * FIELD, FIELD);
        if (!parse(importer, line->number, text_trim(field), &values[i]))
            return false;
    }
    return true;
}

bool ras_block(struct importer *importer, const struct ras_line *key, const struct ras_line *end,
               size_t columns, struct ras_block *block)
{
    double rows;
    size_t in_line = FIELDS_IN_LINE / columns * columns, done = 0;
    *block = (struct ras_block){0};
    if (!ras_number(importer, key, strchr(key->text, '=') + 1, 0, &rows))
        return false;
    if (!(rows >= 0 && rows == floor(rows) && rows <= (double)(end - key) * FIELDS_IN_LINE))
        return import_fault(importer, key->number,
                            "The count here does not fit the lines below. Is the file cut short?");
    size_t count = (size_t)rows * columns;
    double *values = ARENA_NEW(&importer->arena, double, count + 1);
    if (!values)
        return import_out_of_memory(importer);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    for (const struct ras_line *line = key + 1; line < end && is_row(line); line++) {
        size_t room = count - done < in_line ? count - done : in_line;
        if (!read_row(importer, line, room, values + done))
            return false;
        done += *line->text ? room : 0;
    }
    if (done > 0 && done < count)
        return import_fault(importer, key->number,
                            "There are fewer numbers below than this announces. Is the file cut "
                            "short?");
    *block = (struct ras_block){(size_t)rows, values};
    return true;
}

bool ras_points(struct importer *importer, const struct ras_line *key, const struct ras_line *end,
                json_t *points)
{
    struct ras_block block;
    if (!ras_block(importer, key, end, 2, &block))
        return false;
    if (block.rows < 2)
        return import_fault(importer, key->number, "This needs two points or more.");
    for (size_t i = 0; i < block.rows; i++) {
        const double *row = block.values + 2 * i;
        if (isnan(row[0] + row[1]))
            return import_fault(importer, key->number,
                                "Point %zu of the %zu below has no station or no elevation.", i + 1,
                                block.rows);
        add_pair(points, row[0], row[1]);
    }
    return true;
}
