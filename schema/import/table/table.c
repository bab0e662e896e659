/* Tells what kind of table a file holds. */
#include "schema/import/table/table.h"

#include "schema/import/dates.h"

/* Where the headers do not tell, the columns stand in the order of a scenario's rows. */
static bool assign_by_place(struct input_table *table, enum kind kind)
{
    static const struct {
        enum role roles[3];
        const char *order;
    } forms[KINDS] = {
        {{ROLE_CHAINAGE, ROLE_STATION, ROLE_ELEVATION}, "chainage, station and elevation"},
        {{ROLE_TIME, ROLE_NONE}, "time and value"},
        {{ROLE_LEVEL, ROLE_VOLUME}, "level and volume"},
        {{ROLE_LEVEL, ROLE_DISCHARGE}, "level and discharge"},
    };
    bool fits = table->column_count == (kind == KIND_SECTIONS ? 3 : 2);
    for (size_t k = 0; fits && k < table->column_count; k++) {
        enum role role = table->columns[k].heading.role, wanted = forms[kind].roles[k];
        fits = role == ROLE_NONE || role == ROLE_X || role == ROLE_Y || role == wanted ||
               (role == ROLE_ELEVATION && wanted == ROLE_LEVEL) ||
               (wanted == ROLE_NONE && role > ROLE_TIME);
    }
    if (!fits)
        return import_fault(
            table->importer, table->header_line, "A table of %s needs columns headed %s%s.",
            kind_names[kind], forms[kind].order,
            kind == KIND_SECTIONS ? "; or name, easting, northing and elevation" : "");
    for (size_t k = 0; k < table->column_count; k++) {
        struct heading *heading = &table->columns[k].heading;
        enum role wanted = forms[kind].roles[k];
        if (heading->role == ROLE_NONE || heading->role == ROLE_X || heading->role == ROLE_Y)
            heading_assign(heading, wanted);
    }
    import_warn(table->importer, table->header_line, "columns_by_place",
                "The headers do not say what the columns hold. They are taken as %s.",
                forms[kind].order);
    return true;
}

static bool can_be(const struct input_table *table, enum kind kind)
{
    bool level = table_find(table, ROLES(ROLE_ELEVATION, ROLE_LEVEL));
    return kind == KIND_SECTIONS  ? table_has_sections(table)
           : kind == KIND_SERIES  ? table_find(table, ROLES(ROLE_TIME)) != NULL
           : kind == KIND_STORAGE ? level && table_find(table, ROLES(ROLE_VOLUME))
                                  : level && table_find(table, ROLES(ROLE_DISCHARGE));
}

static bool find_kind(struct input_table *table, enum kind *kind)
{
    *kind = table->importer->settings.kind;
    if (*kind != KIND_ANY)
        return can_be(table, *kind) || assign_by_place(table, *kind);
    if (can_be(table, KIND_STORAGE) && can_be(table, KIND_RATING) && !can_be(table, KIND_SERIES))
        return import_ask(table->importer, table->header_line, IMPORT_AS,
                          list_of_words(WORDS("storage", "rating")),
                          "The table has both volumes and discharges.");
    for (*kind = KIND_SECTIONS; *kind < KINDS; ++*kind)
        if (can_be(table, *kind))
            return true;
    *kind = KIND_SERIES;
    if (table->column_count == 2 && date_is_one(table_cell(table, 0, table->columns)))
        return assign_by_place(table, *kind);
    return import_ask(table->importer, table->header_line, IMPORT_AS, list_of_words(kind_names),
                      "The headers do not tell what this table is. Known ones are chainage, "
                      "station, elevation; name, easting, northing, elevation; time, discharge; "
                      "level, volume; and level, discharge.");
}

static bool read_any_table(struct importer *importer)
{
    struct input_table table = {.importer = importer};
    const char *column = importer->request->options[IMPORT_COLUMN];
    enum kind kind;
    bool sound =
        sheet_read(&table.sheet, importer) && table_lay_out(&table) &&
        (!column || table_named(&table) ||
         import_ask(importer, table.header_line, IMPORT_COLUMN, table_titles(&table, ROLE_NONE),
                    "No one column is called \"%.40s\".", column)) &&
        find_kind(&table, &kind) &&
        (kind == KIND_SECTIONS ? table_read_sections(&table)
         : kind == KIND_SERIES ? table_read_series(&table)
                               : table_read_curve(&table, kind));
    sheet_free(&table.sheet);
    return sound;
}

const struct import_format format_table = {"a table", NULL, read_any_table, ~(1U << IMPORT_REACH)};
