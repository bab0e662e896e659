#include "schema/import/table/usgs.h"

#include "solver/base/numeric.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void usgs_title(const char *code, char *title, size_t room)
{
    static const struct {
        const char *code, *meaning;
    } parameters[] = {
        {"00060", "discharge (ft3/s)"}, {"00061", "discharge (ft3/s)"},
        {"72137", "discharge (ft3/s)"}, {"30208", "discharge (m3/s)"},
        {"00065", "gage height (ft)"},  {"30207", "gage height (m)"},
        {"00062", "water level (ft)"},  {"62614", "water level (ft)"},
        {"62615", "water level (ft)"},  {"62619", "water level (ft)"},
        {"62620", "water level (ft)"},  {"63160", "water level (ft)"},
        {"00054", "storage (acre-ft)"},
    };
    const char *meaning = strcasecmp(code, "INDEP") == 0 ? "gage height (ft)"
                          : strcasecmp(code, "DEP") == 0 ? "discharge (ft3/s)"
                                                         : NULL;
    /* A series' number, the parameter, and for daily values the statistic. */
    const char *parameter = strchr(code, '_');
    bool coded = parameter && !code[strspn(code, "0123456789_")];
    for (size_t i = 0; coded && i < COUNT_OF(parameters); i++)
        if (after(parameter + 1, parameters[i].code))
            meaning = parameters[i].meaning;
    if (strcasecmp(code, "tz_cd") == 0)
        snprintf(title, room, "time zone");
    else
        snprintf(title, room, "%s%s%s", code, meaning ? " " : "", meaning ? meaning : "");
}

bool usgs_is_format_row(const struct sheet *sheet, size_t row)
{
    size_t formats = 0;
    for (size_t column = 0; column < sheet->rows[row].filled; column++) {
        const char *cell = sheet_cell(sheet, row, column),
                   *type = cell + strspn(cell, "0123456789");
        formats += type > cell && strlen(type) == 1 && strchr("snd", tolower((unsigned char)*type));
    }
    return formats >= 2 && sheet_values(sheet, row) == 0;
}

bool usgs_check_series(const struct input_table *table, const struct table_column *column)
{
    for (const struct table_column *site = table->columns;
         site < table->columns + table->column_count; site++) {
        if (strcasecmp(site->heading.title, "site_no") != 0)
            continue;
        for (size_t row = 1; row < table->count; row++)
            if (strcmp(table_cell(table, row, site), table_cell(table, 0, site)) != 0)
                return import_fault(table->importer, table_line(table, row),
                                    "Another site begins here. Import one site at a time.");
        if (strchr(column->heading.title, '_') != strrchr(column->heading.title, '_'))
            import_warn(table->importer, 0, "daily_values",
                        "These are daily values, each put at the start of its day. They may miss a "
                        "flood's peak; instantaneous values do not.");
    }
    return true;
}

/* A number after a key in the comments; NAN if there is none. */
static double noted(const char *comments, const char *key, int index)
{
    char name[32];
    snprintf(name, sizeof name, "%s%d=", key, index);
    const char *found = strcasestr(comments, name);
    return found ? strtod(found + strlen(name) + strspn(found + strlen(name), "\""), NULL) : NAN;
}

struct expansion usgs_expansion(const char *text)
{
    const char *kind = strcasestr(text, "//RATING EXPANSION=");
    struct expansion expansion = {0};
    if (!kind || !after(kind + strcspn(kind, "=") + strspn(strchr(kind, '='), "=\""), "log"))
        return expansion;
    for (int k = 0; k < MOST_OFFSETS; k++) {
        double offset = noted(text, "OFFSET", k + 1);
        if (k > 0 && isnan(offset))
            break;
        expansion.offsets[k] = isnan(offset) ? 0 : offset;
        expansion.breaks[k] = noted(text, "BREAKPOINT", k + 1);
        expansion.count++;
    }
    return expansion;
}

void usgs_expand(const struct expansion *expansion, const double low[2], const double high[2],
                 double foot, double zero, json_t *table)
{
    /* Steps of this ratio in discharge keep straight lines within 0.1 % of the curve. */
    const double ratio = 1.1;
    size_t k = 0;
    while (k + 1 < expansion->count && low[0] >= zero + foot * expansion->breaks[k] - 1e-9)
        k++;
    double origin = zero + foot * expansion->offsets[k];
    if (expansion->count == 0 ||
        !(low[0] > origin && low[1] > 0 && high[0] > low[0] && high[1] > low[1]))
        return;
    int steps = (int)lesser(ceil(log(high[1] / low[1]) / log(ratio)), 100);
    for (int step = 1; step < steps; step++) {
        double share = (double)step / steps;
        add_pair(table,
                 origin + (low[0] - origin) * pow((high[0] - origin) / (low[0] - origin), share),
                 low[1] * pow(high[1] / low[1], share));
    }
}
