#include "schema/import/reaches.h"

#include "schema/text.h"

#include <string.h>
#include <strings.h>

enum { RIVER, REACH };

static const char *name_of(json_t *names, size_t k, size_t part)
{
    return json_string_value(json_array_get(json_array_get(names, k), part));
}

static json_t *listed(json_t *names)
{
    json_t *list = json_array();
    for (size_t k = 0; k < json_array_size(names); k++) {
        const char *river = name_of(names, k, RIVER);
        json_array_append_new(
            list, json_sprintf("%s%s%s", river, *river ? "," : "", name_of(names, k, REACH)));
    }
    return list;
}

/* Adds those of this river and this reach, either of which may be NULL for any. Gives how many. */
static size_t add_matches(json_t *chosen, json_t *names, const char *river, const char *reach)
{
    size_t before = json_array_size(chosen);
    for (size_t k = 0; k < json_array_size(names); k++)
        if ((!river || strcasecmp(river, name_of(names, k, RIVER)) == 0) &&
            (!reach || strcasecmp(reach, name_of(names, k, REACH)) == 0))
            json_array_append_new(chosen, json_integer((json_int_t)k));
    return json_array_size(chosen) - before;
}

static char *next_word(char **rest)
{
    char *word = strsep(rest, ",;");
    return word ? text_trim(word) : NULL;
}

/* Each of the list's items is "river,reach", a reach, or a whole river. */
static bool add_asked(struct importer *importer, json_t *chosen, json_t *names, char *rest)
{
    char *word = next_word(&rest);
    while (word) {
        char *next = next_word(&rest);
        size_t found = next ? add_matches(chosen, names, word, next) : 0;
        if (found)
            next = next_word(&rest);
        else
            found = add_matches(chosen, names, NULL, word);
        if (found > 1)
            return import_ask(importer, 0, IMPORT_REACH, listed(names),
                              "Several reaches are called \"%.40s\".", word);
        if (!found && (!*word || !add_matches(chosen, names, word, NULL)))
            return import_ask(importer, 0, IMPORT_REACH, listed(names),
                              "The file has no reach \"%.40s\".", word);
        if (json_array_size(chosen) > json_array_size(names))
            return import_fault(importer, 0, "A reach was asked for twice.");
        word = next;
    }
    return true;
}

json_t *reaches_choose(struct importer *importer, json_t *names)
{
    const char *asked = importer->request->options[IMPORT_REACH];
    json_t *chosen = json_array();
    bool sound;
    if (asked) {
        char *copy = arena_text(&importer->arena, asked);
        sound = copy ? add_asked(importer, chosen, names, copy) : import_out_of_memory(importer);
    } else {
        sound = add_matches(chosen, names, NULL, NULL) <= 1 ||
                import_ask(importer, 0, IMPORT_REACH, listed(names),
                           "The file has %zu reaches. Take one, or several that follow each other, "
                           "with semicolons between.",
                           json_array_size(names));
    }
    if (sound)
        return chosen;
    json_decref(chosen);
    return NULL;
}
