/* Choosing a table's columns, and reading their numbers in the result's units. */
#include "schema/import/table/table.h"

#include "schema/import/numbers.h"
#include "schema/json_write.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const char *table_cell(const struct input_table *table, size_t row,
                       const struct table_column *column)
{
    return sheet_cell(&table->sheet, table->rows[row], column->index);
}

size_t table_line(const struct input_table *table, size_t row)
{
    return table->sheet.rows[table->rows[row]].line;
}

struct table_column *table_find(const struct input_table *table, const enum role *roles)
{
    for (; *roles != ROLE_NONE; roles++)
        for (size_t k = 0; k < table->column_count; k++)
            if (table->columns[k].heading.role == *roles)
                return &table->columns[k];
    return NULL;
}

/* By its whole header, or by a part that no other has. */
struct table_column *table_named(const struct input_table *table)
{
    const char *name = table->importer->request->options[IMPORT_COLUMN];
    struct table_column *found = NULL;
    size_t matches = 0;
    for (size_t k = 0; name && k < table->column_count; k++) {
        struct table_column *column = &table->columns[k];
        if (strcasecmp(column->heading.title, name) == 0)
            return column;
        if (strcasestr(column->heading.title, name) && !strcasestr(column->heading.title, "_cd")) {
            found = column;
            matches++;
        }
    }
    return matches == 1 ? found : NULL;
}

json_t *table_titles(const struct input_table *table, enum role role)
{
    json_t *titles = json_array();
    for (size_t k = 0; k < table->column_count; k++)
        if (role == ROLE_NONE || table->columns[k].heading.role == role)
            json_array_append_new(titles, lenient_string(table->columns[k].heading.title));
    return titles;
}

bool table_choose(const struct input_table *table, const enum role *roles,
                  struct table_column **column)
{
    *column = table_named(table);
    for (const enum role *role = roles; *column && *role != ROLE_NONE; role++)
        if ((*column)->heading.role == *role)
            return true;
    *column = table_find(table, roles);
    json_t *rivals = *column ? table_titles(table, (*column)->heading.role) : NULL;
    if (json_array_size(rivals) > 1)
        return import_ask(table->importer, table->header_line, IMPORT_COLUMN, rivals,
                          "Several columns hold the same kind of value.");
    json_decref(rivals);
    return true;
}

/* A number that reads in only one way settles the mark for all. Where none does, the separator
 * tells what is usual. */
static bool settle_decimal_mark(struct input_table *table)
{
    struct importer *importer = table->importer;
    const char *doubtful = NULL;
    size_t line = 0;
    table->decimal_comma = importer->settings.decimal_comma == 1;
    for (size_t row = 0; row < table->count && importer->settings.decimal_comma < 0; row++) {
        for (size_t k = 0; k < table->column_count; k++) {
            const char *cell = table_cell(table, row, &table->columns[k]);
            if (table->columns[k].heading.role < ROLE_TIME && table->columns[k].factor == 0)
                continue;
            double point = number_read(cell, false), comma = number_read(cell, true);
            if (isnan(point) != isnan(comma)) {
                table->decimal_comma = isnan(point);
                return true;
            }
            if (!doubtful && !isnan(point) && point != comma) {
                doubtful = cell;
                line = table_line(table, row);
            }
        }
    }
    char separator = table->sheet.separator;
    if (!doubtful || (separator == ',' && !strchr(doubtful, ',')))
        return true;
    table->decimal_comma = separator == ';';
    if (table->decimal_comma != (strchr(doubtful, ',') != NULL))
        return import_ask(importer, line, IMPORT_DECIMAL, list_of_words(WORDS("point", "comma")),
                          "The mark in \"%s\" may set off decimals or thousands.", doubtful);
    import_assume(importer, "decimal_mark", IMPORT_DECIMAL, "if it sets off thousands",
                  "The mark in \"%s\" on line %zu is read as a decimal one.", doubtful, line);
    return true;
}

static enum quantity quantity_of(const struct heading *heading)
{
    return heading->role == ROLE_DISCHARGE ? DISCHARGE
           : heading->role == ROLE_VOLUME  ? VOLUME
                                           : LENGTH;
}

static bool is_height(const struct heading *heading)
{
    return heading->role == ROLE_ELEVATION || heading->role == ROLE_LEVEL;
}

static bool settle_units(struct input_table *table, enum kind kind,
                         struct table_column *const *columns, size_t count)
{
    struct importer *importer = table->importer;
    const struct units *own = NULL, *asked = importer->settings.units;
    const struct heading *bare = NULL;
    for (size_t k = 0; k < count; k++) {
        const struct heading *heading = columns[k] ? &columns[k]->heading : NULL;
        if (heading && heading->unknown_unit)
            return import_fault(
                importer, table->header_line,
                "The unit in \"%s\" is not clear for that column. Write one, like m, "
                "ft, m3/s, cfs, m3 or acre-ft.",
                heading->title);
        own = own || !heading ? own : units_named(heading->system);
        bare = !bare && heading && !heading->system ? heading : bare;
    }
    if (bare && own && asked && own != asked)
        return import_fault(importer, table->header_line,
                            "\"%s\" names no unit, and may be in that of the other columns or in "
                            "that which was asked for. Write it in the header.",
                            bare->title);
    if (!import_begin(importer, kind, own ? own : units_named("si")))
        return false;
    if (bare && !asked)
        import_assume(importer, "units_assumed", IMPORT_UNITS, "or write the unit in the header",
                      "\"%s\" names no unit, and is taken in %s.", bare->title,
                      bare->role == ROLE_NONE ? importer->units->name
                                              : importer->units->of[quantity_of(bare)].symbol);
    for (size_t k = 0; k < count; k++)
        if (columns[k])
            columns[k]->factor = !columns[k]->heading.system
                                     ? 1
                                     : from_si(importer->units, quantity_of(&columns[k]->heading),
                                               columns[k]->heading.scale);
    return true;
}

bool table_use(struct input_table *table, enum kind kind, struct table_column *const *columns,
               size_t count)
{
    struct importer *importer = table->importer;
    if (!settle_units(table, kind, columns, count))
        return false;
    bool has_height = false;
    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        const struct heading *heading = &column->heading;
        bool used = column->factor != 0;
        bool rival = heading->role == ROLE_DISCHARGE || heading->role == ROLE_VOLUME ||
                     heading->role >= ROLE_ELEVATION;
        has_height |= used && is_height(heading);
        if (!used && column == table_named(table))
            return import_fault(importer, table->header_line,
                                "\"%s\" has no place in a table of %s.", heading->title,
                                kind_names[kind]);
        if (!used && rival && !table_named(table))
            import_assume(
                importer, "column_unused", kind == KIND_SERIES ? IMPORT_COLUMN : IMPORT_AS,
                "to read the table another way", "The column \"%s\" is not used.", heading->title);
        if (used && heading->from_gauge && isnan(importer->settings.datum))
            import_assume(importer, "gauge_height", IMPORT_DATUM, "with the elevation of that zero",
                          "\"%s\" is measured from the gauge's zero, and a scenario's levels are "
                          "elevations.",
                          heading->title);
    }
    if (!has_height && !isnan(importer->settings.datum))
        return import_fault(importer, 0, "A datum was given, but no level is read to add it to.");
    return settle_decimal_mark(table);
}

bool table_value(const struct input_table *table, size_t row, const struct table_column *column,
                 bool optional, double *value)
{
    const struct heading *heading = &column->heading;
    const char *cell = table_cell(table, row, column);
    bool place = heading->role >= ROLE_CHAINAGE && heading->role <= ROLE_NORTHING;
    double number = number_read(cell, table->decimal_comma),
           datum = table->importer->settings.datum;
    if (isnan(number) && place && !(heading->scale > 1))
        number = number_chainage(cell, table->decimal_comma);
    /* -999 is a fair station. */
    bool missing = (isnan(number) || !place) && number_is_missing(cell);
    *value =
        missing ? NAN : number * column->factor + (is_height(heading) && !isnan(datum) ? datum : 0);
    if (fabs(*value) < 1e20 || (missing && optional))
        return true;
    if (missing)
        return import_fault(table->importer, table_line(table, row),
                            "\"%s\" has no value here%s%.20s%s. Fill it in, or remove the row.",
                            heading->title, *cell ? " (" : "", cell, *cell ? ")" : "");
    bool other_mark = isnan(number) && !isnan(number_read(cell, !table->decimal_comma));
    return import_fault(table->importer, table_line(table, row), "\"%.40s\" under \"%s\" %s.", cell,
                        heading->title,
                        other_mark      ? "has another decimal mark than the rest of the table"
                        : isnan(number) ? "is not a number"
                                        : "is too large");
}
