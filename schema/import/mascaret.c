/* Mascaret's .geo and .georef. A section is a line "PROFIL reach name chainage", and then a line
 * "station elevation" for each point. A point may be marked B (river bed) or T (flood plain), and
 * both kinds of line may go on with map coordinates. Lengths are metres. */
#include "schema/import/numbers.h"
#include "schema/import/reaches.h"
#include "schema/import/sections.h"
#include "solver/base/numeric.h"

#include <string.h>
#include <strings.h>

enum { MOST_WORDS = 16 };

struct mascaret {
    struct importer *importer;
    double metre;
    json_t *names, *reaches; /* a list of sections for each name */
    json_t *section;
    double banks[2]; /* the first and last point marked B */
    bool has_plain, has_layers;
};

static size_t split(char *line, char *words[MOST_WORDS])
{
    size_t count = 0;
    for (char *word; count < MOST_WORDS && (word = strsep(&line, " \t"));)
        if (*word)
            words[count++] = word;
    return count;
}

static bool is_mark(const char *word, const char *mark)
{
    return strcasecmp(word, mark) == 0;
}

static bool is_heading(char *const *words, size_t count)
{
    return count >= 4 && is_mark(words[0], "PROFIL") && !isnan(number_plain(words[3]));
}

static bool recognise(const char *text)
{
    while ((text = find_line(text, "PROFIL"))) {
        char line[200] = "PROFIL", *words[MOST_WORDS];
        size_t length = strcspn(text, "\n");
        strncat(line, text, length < 190 ? length : 190);
        if (is_heading(words, split(line, words)))
            return true;
        text += length;
    }
    return false;
}

static void end_section(struct mascaret *file)
{
    if (file->has_plain && file->banks[LEFT] < file->banks[RIGHT])
        json_object_set_new(
            file->section, "banks",
            json_pack("[oo]", tidy_number(file->banks[LEFT]), tidy_number(file->banks[RIGHT])));
    file->banks[LEFT] = INFINITY;
    file->banks[RIGHT] = -INFINITY;
    file->has_plain = false;
}

static bool begin_section(struct mascaret *file, size_t line, char *const *words, size_t count)
{
    /* A name with a blank in it would otherwise give its second half as the chainage. */
    bool mapped = count >= 8 && count % 2 == (count >= 11 && is_mark(words[count - 3], "AXE"));
    if (!is_heading(words, count) || (count > 4 && count != MOST_WORDS && !mapped))
        return import_fault(file->importer, line,
                            "Write this as PROFIL, the reach, the section's name and its chainage, "
                            "with no blank in a name.");
    end_section(file);
    size_t k = json_array_size(file->names);
    json_t *name = json_pack("[ss]", "", words[1]);
    while (k > 0 && !json_equal(name, json_array_get(file->names, k - 1)))
        k--;
    if (k == 0) {
        json_array_append(file->names, name);
        json_array_append_new(file->reaches, json_array());
        k = json_array_size(file->names);
    }
    json_decref(name);
    if (k > MOST_REACHES)
        return import_fault(file->importer, line, "The file has over %d reaches.", MOST_REACHES);
    file->section = section_add(file->importer, json_array_get(file->reaches, k - 1), line,
                                words[2], file->metre * number_plain(words[3]));
    return file->section != NULL;
}

static bool add_point(struct mascaret *file, size_t line, char *const *words, size_t count)
{
    if (count < 2 || isnan(number_plain(words[0]) + number_plain(words[1])))
        return import_fault(file->importer, line,
                            "\"%.20s %.20s\" is not a station and an elevation.", words[0],
                            count < 2 ? "" : words[1]);
    double station = file->metre * number_plain(words[0]);
    add_pair(json_object_get(file->section, "points"), station,
             file->metre * number_plain(words[1]));
    size_t mark = 2;
    while (mark < count && !isnan(number_plain(words[mark])))
        mark++;
    if (mark > 2 && !file->has_layers)
        import_warn(file->importer, line, "not_modelled",
                    "The numbers after each point's elevation, such as layers of sediment, are not "
                    "used.");
    file->has_layers |= mark > 2;
    if (mark < count && is_mark(words[mark], "B")) {
        file->banks[LEFT] = lesser(file->banks[LEFT], station);
        file->banks[RIGHT] = greater(file->banks[RIGHT], station);
    } else if (mark < count && is_mark(words[mark], "T")) {
        file->has_plain = true;
    } else if (mark < count && *words[mark] != '#') {
        return import_fault(file->importer, line, "A point is marked B or T, not \"%.20s\".",
                            words[mark]);
    }
    return true;
}

static bool read_lines(struct mascaret *file)
{
    struct lines lines = {file->importer->text, 0};
    for (char *line, *words[MOST_WORDS]; (line = lines_next(&lines));) {
        size_t count = split(line, words);
        if (count == 0 || *words[0] == '#' || *words[0] == '`')
            continue;
        /* Above the first section there may be a title, but no point. */
        bool heading = file->section ? is_mark(words[0], "PROFIL") : is_heading(words, count);
        bool point = count >= 2 && !isnan(number_plain(words[0]) + number_plain(words[1]));
        if (!file->section && point)
            return import_fault(file->importer, lines.number,
                                "This point has no PROFIL line with a chainage above it.");
        if (heading ? !begin_section(file, lines.number, words, count)
                    : file->section && !add_point(file, lines.number, words, count))
            return false;
    }
    end_section(file);
    return true;
}

static double chainage_of(json_t *sections, size_t k)
{
    return json_number_value(json_object_get(json_array_get(sections, k), "x"));
}

static bool join_reaches(struct mascaret *file, json_t *chosen, json_t *sections)
{
    for (size_t k = 0; k < json_array_size(chosen); k++) {
        json_t *reach =
            json_array_get(file->reaches, (size_t)json_integer_value(json_array_get(chosen, k)));
        if (k > 0 && chainage_of(reach, 0) < chainage_of(sections, json_array_size(sections) - 1))
            return import_fault(file->importer, 0,
                                "The chainage of reach %zu of those asked for does not go on from "
                                "that of the one before.",
                                k + 1);
        if (k > 0)
            import_warn(file->importer, 0, "junction",
                        "The reaches are joined at x = %.10g. What other reaches bring or take "
                        "there is left out; give it under \"inflows\".",
                        chainage_of(reach, 0));
        json_array_extend(sections, reach);
    }
    return true;
}

static bool read_mascaret(struct importer *importer)
{
    if (!import_begin(importer, KIND_SECTIONS, units_named("si")))
        return false;
    struct mascaret file = {importer, from_si(importer->units, LENGTH, 1), .names = json_array(),
                            .reaches = json_array()};
    json_t *chosen = read_lines(&file) ? reaches_choose(importer, file.names) : NULL;
    json_t *sections = json_array();
    bool sound = chosen && join_reaches(&file, chosen, sections) &&
                 sections_finish(importer, sections, false);
    json_decref(sections);
    json_decref(chosen);
    json_decref(file.names);
    json_decref(file.reaches);
    return sound;
}

const struct import_format format_mascaret = {"a Mascaret file", recognise, read_mascaret,
                                              1U << IMPORT_REACH | 1U << IMPORT_MANNING |
                                                  1U << IMPORT_CHAINAGE};
