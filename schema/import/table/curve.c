/* A table of storage or of discharge against level. */
#include "schema/import/table/usgs.h"

#include <math.h>

/* A rating of so many rows needs none between them. */
enum { FINE_ENOUGH = 5000 };

static void check_curve(struct reader *reader, const struct node *root, enum quantity quantity,
                        const char *meaning)
{
    struct node table = node_key(root, "table");
    read_curve(reader, &table, &(struct measure){meaning, quantity, 0, 1e14, false});
}

static void check_storage(struct reader *reader, const struct node *root)
{
    check_curve(reader, root, VOLUME, "the volume");
}

static void check_rating(struct reader *reader, const struct node *root)
{
    check_curve(reader, root, DISCHARGE, "the discharge");
}

static bool read_row(const struct input_table *table, size_t row,
                     struct table_column *const columns[2], double values[2])
{
    return table_value(table, row, columns[0], false, &values[0]) &&
           table_value(table, row, columns[1], false, &values[1]);
}

bool table_read_curve(struct input_table *table, enum kind kind)
{
    struct importer *importer = table->importer;
    struct table_column *columns[2];
    double now[2], before[2];
    if (!table_choose(table, ROLES(ROLE_ELEVATION, ROLE_LEVEL), &columns[0]) ||
        !table_choose(table, ROLES(kind == KIND_STORAGE ? ROLE_VOLUME : ROLE_DISCHARGE),
                      &columns[1]) ||
        !table_use(table, kind, columns, 2) || !read_row(table, 0, columns, before) ||
        !read_row(table, table->count - 1, columns, now))
        return false;
    bool falling = now[0] < before[0], sound = true;
    struct expansion expansion = usgs_expansion(importer->text);
    json_t *rows = json_array(), *lines = json_array();
    for (size_t k = 0; k < table->count; k++) {
        size_t row = falling ? table->count - 1 - k : k;
        if (!(sound = read_row(table, row, columns, now)))
            break;
        if (k > 0 && table->count < FINE_ENOUGH)
            usgs_expand(&expansion, before, now, columns[0]->factor,
                        isnan(importer->settings.datum) ? 0 : importer->settings.datum, rows);
        add_pair(rows, now[0], now[1]);
        while (json_array_size(lines) < json_array_size(rows) &&
               json_array_append_new(lines, json_integer((json_int_t)table_line(table, row))) == 0)
            continue;
        before[0] = now[0];
        before[1] = now[1];
    }
    json_object_set_new(importer->result.part, "table", rows);
    sound = sound && import_verify(importer, kind == KIND_STORAGE ? check_storage : check_rating,
                                   "/table", lines);
    json_decref(lines);
    return sound;
}
