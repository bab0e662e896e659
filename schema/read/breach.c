/* How a dam is to fail. What an estimate supplies is left open here: it depends on the pool at the
 * moment of failure, which only the run knows. */
#include "schema/read/structure.h"

#include "solver/base/numeric.h"

enum { MOST_ESTIMATES = 8 };

const char *const breach_mode_names[] = {"overtopping", "piping", "instantaneous", NULL};

static const struct measure width = {"the final width at the bottom", LENGTH, 0, 1e6, false};
static const struct measure side_slope = {"the side slope (horizontal per vertical)", PLAIN, 0, 1e4,
                                          false};

static void read_start(struct reader *reader, const struct node *parent, struct breach *breach)
{
    static const struct measure time = {
        "the \"time\" at which it begins, or else the pool's \"level\"", TIME, 0, 1e10, false};
    struct node node = node_key(parent, "start");
    node_default(&node, json_pack("{si}", "time", 0));
    if (!read_object(reader, &node,
                     "the \"time\" or the pool's \"level\" at which the breach begins"))
        return;
    read_keys(reader, &node, WORDS("time", "level"));
    read_not_both(reader, &node, "time", "level");
    breach->start_level = read_key_if(reader, &node, "level", &measure_elevation);
    breach->start_time =
        json_object_get(node.json, "level") ? NAN : read_key(reader, &node, "time", &time);
}

static void read_levels(const struct structure_reading *reading, const struct node *node,
                        const struct dam *dam, struct breach *breach)
{
    struct reader *reader = reading->reader;
    struct node bottom = node_key(node, "bottom"), pipe = node_key(node, "pipe_level");
    double lowest =
        dam->storage.count > 0 ? greater(dam->storage.x[0], reading->bed) : reading->bed;
    breach->crest = dam->crest.crest;
    breach->bottom = read_key_or_si(reader, node, "bottom", &measure_elevation, lowest);
    check_invert(reading, node, "bottom", breach->bottom);
    if (breach->bottom >= breach->crest)
        reader_fault(reader, &bottom,
                     "The breach's bottom is not below the crest, %.10g. Give the "
                     "elevation that it erodes down to.",
                     reader_shown(reader, ELEVATION, breach->crest));
    breach->pipe_level = read_key_if(reader, node, "pipe_level", &measure_elevation);
    if (pipe.json && breach->mode != BREACH_PIPING)
        reader_fault(reader, &pipe,
                     "Only a piping breach has a pipe. Remove this, or change the \"mode\".");
    else if (breach->pipe_level < breach->bottom || breach->pipe_level > breach->crest)
        reader_fault(reader, &pipe, "Give a level between the breach's bottom and the crest.");
}

static void read_embankment(struct reader *reader, const struct node *parent, struct breach *breach)
{
    static const struct measure crest = {"the crest's width, along the river", LENGTH, 0, 1e4,
                                         true};
    static const struct measure face = {"the face's slope (horizontal per vertical)", PLAIN, 0, 100,
                                        false};
    struct embankment *bank = &breach->embankment;
    struct node node = node_key(parent, "embankment");
    node_default(&node, json_object());
    if (!read_object(reader, &node, "what the dam is made of"))
        return;
    read_keys(reader, &node,
              WORDS("earthfill", "erodible", "cohesive", "crest_width", "upstream_slope",
                    "downstream_slope"));
    bank->earthfill = read_flag_or(reader, &node, "earthfill", true);
    bank->erodible = read_flag_or(reader, &node, "erodible", true);
    bank->cohesive = read_flag_or(reader, &node, "cohesive", false);
    bank->crest_width = read_key_or_si(reader, &node, "crest_width", &crest, 6);
    bank->face_slopes = read_key_or(reader, &node, "upstream_slope", &face, 3);
    bank->face_slopes += read_key_or(reader, &node, "downstream_slope", &face, 2.5);
}

static const struct estimate *read_estimate(struct reader *reader, const struct node *node)
{
    const char *names[MOST_ESTIMATES] = {0};
    for (size_t i = 0; estimate_at(i); i++)
        names[i] = estimate_at(i)->name;
    int index = node->json ? read_choice(reader, node, names) : -1;
    return index < 0 ? NULL : estimate_at((size_t)index);
}

/* With no width, the whole dam goes: the trapezoid that has the valley's area below the crest. */
static void read_sudden_size(const struct structure_reading *reading, const struct node *node,
                             const struct dam *dam, struct breach *breach)
{
    double height = breach->crest - breach->bottom, average = NAN;
    bool whole = !json_object_get(node->json, "width");
    if (height > 0 && !isnan(reading->bed))
        average = (blend_area(reading->valley, breach->crest - reading->bed) -
                   blend_area(reading->valley, greater(breach->bottom - reading->bed, 0))) /
                  height;
    average = dam->crest.width < average ? dam->crest.width : average;
    double slope = whole ? lesser(dam->crest.width - average, average) / height : 0;
    slope = breach->size.side_slope =
        read_key_or(reading->reader, node, "side_slope", &side_slope, slope);
    breach->size.width = read_key_or_si(reading->reader, node, "width", &width,
                                        greater(0, average - slope * height));
}

static double read_size_key(struct reader *reader, const struct node *parent, const char *key,
                            const struct measure *measure)
{
    struct node node = node_key(parent, key);
    if (!node.json && !json_object_get(parent->json, "estimate"))
        reader_fault(reader, &node,
                     "\"%s\" is missing. Give %s, or an \"estimate\" such as "
                     "\"froehlich-2008\" that supplies it.",
                     key, measure->meaning);
    return read_key_if(reader, parent, key, measure);
}

static void read_size(const struct structure_reading *reading, const struct node *node,
                      const struct dam *dam, struct breach *breach)
{
    static const struct measure gradual = {"the time that the breach takes to form", TIME, 0, 1e9,
                                           false};
    static const struct measure sudden = {"no time for an instantaneous breach", TIME, 0, 0, false};
    struct reader *reader = reading->reader;
    struct node estimate = node_key(node, "estimate"), at = node_key(node, "width");
    struct breach_size *size = &breach->size;
    bool instant = breach->mode == BREACH_INSTANTANEOUS;
    breach->estimate = read_estimate(reader, &estimate);
    size->formation_time = instant ? read_key_or(reader, node, "formation_time", &sudden, 0)
                                   : read_size_key(reader, node, "formation_time", &gradual);
    if (instant && !estimate.json) {
        read_sudden_size(reading, node, dam, breach);
    } else {
        size->width = read_size_key(reader, node, "width", &width);
        size->side_slope = read_size_key(reader, node, "side_slope", &side_slope);
    }
    if (size->width == 0 && size->side_slope == 0)
        reader_fault(reader, &at,
                     "The breach has no opening. Give a width or a side slope above 0.");
}

void read_breach(const struct structure_reading *reading, struct dam *dam)
{
    static const struct measure factor = {"the factor", PLAIN, 0, 1000, true};
    struct reader *reader = reading->reader;
    struct node node = node_key(reading->node, "breach"), mode = node_key(&node, "mode");
    struct breach *breach = ARENA_NEW(reader->arena, struct breach, 1);
    if (!breach || !read_object(reader, &node, "the breach with its \"mode\""))
        return;
    read_keys(reader, &node,
              WORDS("mode", "start", "bottom", "width", "side_slope", "formation_time", "estimate",
                    "embankment", "pipe_level", "coefficient", "side_coefficient", "width_factor",
                    "time_factor"));
    int index = read_choice(reader, &mode, breach_mode_names);
    breach->mode = index < 0 ? BREACH_PIPING : (enum breach_mode)index;
    read_start(reader, &node, breach);
    read_levels(reading, &node, dam, breach);
    read_size(reading, &node, dam, breach);
    breach->width_factor = read_key_or(reader, &node, "width_factor", &factor, 1);
    breach->time_factor = read_key_or(reader, &node, "time_factor", &factor, 1);
    read_embankment(reader, &node, breach);
    breach->coefficient = read_weir_coefficient(reader, &node, "coefficient", WEIR_COEFFICIENT);
    breach->side_coefficient =
        read_weir_coefficient(reader, &node, "side_coefficient", SIDE_COEFFICIENT);
    dam->breach = breach;
}
