/* The list of structures, and all but dams. */
#include "schema/read/structure.h"

#include "schema/read/survey.h"
#include "solver/base/numeric.h"
#include "solver/geometry/grid.h"
#include "solver/geometry/layout.h"

#include <string.h>

enum { MOST_STRUCTURES = 500 };

double read_width(struct reader *reader, const struct node *object)
{
    static const struct measure width = {"the width of the opening", LENGTH, 0, 1e6, true};
    return read_key(reader, object, "width", &width);
}

double read_weir_coefficient(struct reader *reader, const struct node *object, const char *key,
                             double usual)
{
    static const struct measure measure = {"the weir coefficient", ROOT_LENGTH_RATE, 0, 10, false};
    double value = read_key_or_si(reader, object, key, &measure, usual);
    double shown = reader_shown(reader, ROOT_LENGTH_RATE, value) / usual;
    bool metric = reader->units->of[LENGTH].in_si == 1;
    struct node node = node_key(object, key);
    if (metric ? shown > 1.45 : shown > 0.7 && shown < 1.25)
        reader_warn(reader, &node, "coefficient_units",
                    "This is taken in %s, where %.3g is usual, but "
                    "it looks like a value for the other unit system.",
                    reader->units->of[ROOT_LENGTH_RATE].symbol,
                    reader_shown(reader, ROOT_LENGTH_RATE, usual));
    return value;
}

void check_invert(const struct structure_reading *reading, const struct node *object,
                  const char *key, double level)
{
    struct reader *reader = reading->reader;
    struct node node = node_key(object, key);
    const struct series *storage = &reading->structure->dam.storage;
    if (structure_has_storage(reading->structure) && level < storage->x[0])
        reader_fault(reader, &node,
                     "%.10g is below the storage table, which begins at %.10g. Raise it, "
                     "or extend the table down.",
                     reader_shown(reader, ELEVATION, level),
                     reader_shown(reader, ELEVATION, storage->x[0]));
    else if (level < reading->bed - 0.05)
        reader_warn(reader, &node, "below_bed",
                    "%.10g is below the channel's bed there, %.6g, so the "
                    "channel and not the structure will limit low flows.",
                    reader_shown(reader, ELEVATION, level),
                    reader_shown(reader, ELEVATION, reading->bed));
}

struct weir read_weir_keys(const struct structure_reading *reading, const struct node *object)
{
    struct reader *reader = reading->reader;
    struct weir weir = {.crest = read_key(reader, object, "crest", &measure_elevation)};
    check_invert(reading, object, "crest", weir.crest);
    weir.width = read_width(reader, object);
    weir.coefficient = read_weir_coefficient(reader, object, "coefficient", WEIR_COEFFICIENT);
    return weir;
}

/* A level, or rows in which a station may repeat to make an upright edge. Empty after a fault. */
static struct series read_flank_line(struct reader *reader, const struct node *node)
{
    static const struct measure level = {"the level of the barrier's top", ELEVATION, -1e5, 1e5,
                                         false};
    if (!json_is_array(node->json))
        return read_series(reader, node, &measure_station, &level);
    struct series line =
        read_table(reader, node, (struct table_form){&measure_station, &level, 1, true});
    for (size_t i = 1; i < line.count; i++) {
        struct node row = node_item(node, i), station = node_item(&row, 0);
        if (line.x[i] < line.x[i - 1]) {
            reader_fault(reader, &station,
                         "%.10g follows %.10g. List the rows as [station, level], by rising "
                         "station across the valley.",
                         json_number_value(station.json),
                         reader_shown(reader, LENGTH, line.x[i - 1]));
            return (struct series){0};
        }
    }
    return line;
}

void read_flank(const struct structure_reading *reading, double opening)
{
    struct reader *reader = reading->reader;
    struct structure *structure = reading->structure;
    struct node node = node_key(reading->node, "flank");
    if (!node.json)
        return;
    struct series line = read_flank_line(reader, &node);
    if (line.count == 0 || isnan(reading->bed + opening))
        return;
    double highest = -INFINITY;
    for (size_t i = 0; i < line.count; i++)
        highest = greater(highest, line.y[i]);
    if (highest < reading->bed - 0.05)
        reader_warn(reader, &node, "below_bed",
                    "%.10g is below the channel's bed there, %.6g, so nothing stands beside the "
                    "opening. Give the barrier's elevation, not its height.",
                    reader_shown(reader, ELEVATION, highest),
                    reader_shown(reader, ELEVATION, reading->bed));
    if (!flank_tabulate(reading->model, structure->x, &line, opening, reader->arena,
                        &structure->flank))
        reader->arena->failed = true;
}

static void read_weir(const struct structure_reading *reading)
{
    reading->structure->weir = read_weir_keys(reading, reading->node);
    read_flank(reading, reading->structure->weir.width);
}

static void read_gate(const struct structure_reading *reading)
{
    static const struct measure opening = {"the height of the opening", LENGTH, 0, 1e4, false};
    static const struct measure coefficient = {"the discharge coefficient", PLAIN, 0, 1, true};
    struct reader *reader = reading->reader;
    struct gate *gate = &reading->structure->gate;
    struct node node = node_key(reading->node, "opening");
    gate->sill = read_key(reader, reading->node, "sill", &measure_elevation);
    check_invert(reading, reading->node, "sill", gate->sill);
    gate->width = read_width(reader, reading->node);
    gate->opening = read_series(reader, &node, &measure_time, &opening);
    gate->coefficient =
        read_key_or(reader, reading->node, "coefficient", &coefficient, ORIFICE_COEFFICIENT);
    read_flank(reading, gate->width);
}

static void read_loss(const struct structure_reading *reading)
{
    static const struct measure loss = {"the loss in velocity heads", PLAIN, 0, 1e4, false};
    reading->structure->loss_coefficient =
        read_key(reading->reader, reading->node, "coefficient", &loss);
}

#define STRUCTURE_KEYS(...) WORDS("type", "name", "x", "step", __VA_ARGS__)

static const struct {
    const struct structure_type *type;
    void (*read)(const struct structure_reading *reading);
    const char *const *keys;
} forms[] = {
    {&structure_weir, read_weir, STRUCTURE_KEYS("crest", "width", "coefficient", "flank")},
    {&structure_gate, read_gate,
     STRUCTURE_KEYS("sill", "width", "opening", "coefficient", "flank")},
    {&structure_loss, read_loss, STRUCTURE_KEYS("coefficient")},
    {&structure_dam, read_dam,
     STRUCTURE_KEYS("crest", "level", "crest_length", "crest_coefficient", "storage", "spillway",
                    "breach", "flank")},
};

/* Repeats the section on each side of x there, unless the channel ends or steps at x already. The
 * model's sections have room for that. */
static void make_step(struct model *model, struct section *sections, double x)
{
    size_t next = 0, count = model->section_count;
    while (next < count && !(sections[next].x > x))
        next++;
    if (next == 0 || next == count || x == sections[0].x || (next > 1 && sections[next - 2].x == x))
        return;
    /* A section at x itself is the upstream side. */
    size_t added = sections[next - 1].x == x ? 1 : 2;
    memmove(sections + next + added, sections + next, (count - next) * sizeof *sections);
    sections[next] = sections[next - 1];
    sections[next + added - 1] = sections[next + added];
    sections[next].x = sections[next + added - 1].x = x;
    sections[next + added - 1].onward = sections[next - 1].onward;
    model->section_count += added;
}

static void read_structure(struct reader *reader, const struct node *node,
                           const struct model *model, struct structure *structure, json_t *taken)
{
    const char *names[COUNT_OF(forms) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        names[i] = forms[i].type->name;
    structure->x = NAN;
    if (!read_object(reader, node, "the structure with its \"type\", \"name\" and \"x\""))
        return;
    struct node type = node_key(node, "type");
    int index = read_choice(reader, &type, names);
    structure->name = read_own_name(reader, node, "the structure's name", taken);
    structure->x = read_place(reader, node, "x");
    if (index < 0)
        return;
    read_keys(reader, node, forms[index].keys);
    structure->type = forms[index].type;
    read_flag_or(reader, node, "step", false); /* make_steps has acted on it */
    struct arena scratch = {0};
    struct blend valley;
    struct structure_reading reading = {reader, node, model, structure, &valley, NAN};
    if (model->section_count > 0 && !isnan(structure->x) &&
        !channel_at(model, structure->x, &scratch, &valley, &reading.bed))
        reader->arena->failed = true;
    else
        forms[index].read(&reading);
    arena_free(&scratch);
}

static struct section *with_room(struct model *model, size_t more, struct arena *arena)
{
    struct section *sections = ARENA_NEW(arena, struct section, model->section_count + more);
    if (sections && model->section_count > 0)
        model->sections =
            memcpy(sections, model->sections, model->section_count * sizeof *sections);
    return sections;
}

/* Before any structure is read, since its defaults and checks depend on the bed under it. */
static void make_steps(struct reader *reader, const struct node *list, size_t count,
                       struct model *model)
{
    struct section *sections = NULL;
    for (size_t i = 0; i < count; i++) {
        json_t *item = json_array_get(list->json, i), *x = json_object_get(item, "x");
        if (!json_is_true(json_object_get(item, "step")) || !json_is_number(x))
            continue;
        sections = sections ? sections : with_room(model, 2 * count, reader->arena);
        if (sections)
            make_step(model, sections, to_si(reader->units, LENGTH, json_number_value(x)));
    }
}

void read_structures(struct reader *reader, const struct node *root, struct model *model)
{
    struct node list = node_key(root, "structures");
    node_default(&list, json_array());
    size_t count = read_array(reader, &list, "the structures", 0, MOST_STRUCTURES);
    struct structure *structures = ARENA_NEW(reader->arena, struct structure, count);
    make_steps(reader, &list, count, model);
    json_t *names = json_object();
    model->structures = structures;
    for (; structures && model->structure_count < count; model->structure_count++) {
        struct node node = node_item(&list, model->structure_count);
        read_structure(reader, &node, model, &structures[model->structure_count], names);
    }
    json_decref(names);
}

void check_structure_faces(struct reader *reader, const struct node *root,
                           const struct model *model)
{
    const struct structure *all = model->structures;
    bool gridded = model->cells > 0 && model->section_count > 0;
    struct node list = node_key(root, "structures");
    for (size_t i = 0; i < model->structure_count; i++) {
        struct node item = node_item(&list, i), x = node_key(&item, "x");
        for (size_t k = 0; k < i; k++) {
            double apart = fabs(all[i].x - all[k].x);
            if (apart == 0)
                reader_fault(reader, &x,
                             "Structure %zu stands at this x too, and two cannot share a "
                             "cell boundary. Move one of them.",
                             k);
            else if (apart > 0 && gridded && layout_crowds(model, &all[i], &all[k]))
                reader_fault(reader, &x,
                             "This falls on the same cell boundary as structure %zu. Move one "
                             "of them, or give a grid \"spacing\" below %.3g.",
                             k, reader_shown(reader, LENGTH, apart / 2));
            else
                continue;
            break;
        }
    }
}
