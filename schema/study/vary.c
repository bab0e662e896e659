#include "schema/study/vary.h"

#include "solver/base/numeric.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

struct change {
    const struct input *input;
    double value; /* NAN to count only */
    size_t count;
    bool failed;
};

/* A member of an object, or an item of a list. */
struct slot {
    json_t *parent;
    const char *key;
    size_t index;
};

static json_t *in_slot(json_t *parent, struct slot slot)
{
    return json_is_array(parent) ? json_array_get(parent, slot.index)
                                 : json_object_get(parent, slot.key);
}

static void fill_slot(struct change *change, struct slot slot, json_t *value)
{
    change->failed |=
        (json_is_array(slot.parent) ? json_array_set_new(slot.parent, slot.index, value)
                                    : json_object_set_new(slot.parent, slot.key, value)) != 0;
}

static void change_number(struct change *change, struct slot slot)
{
    json_t *number = in_slot(slot.parent, slot);
    change->count += json_is_number(number);
    double value = change->value * (change->input->is_factor ? json_number_value(number) : 1);
    if (json_is_number(number) && !isnan(value))
        fill_slot(change, slot, json_real(clamp(value, -DBL_MAX, DBL_MAX)));
}

static void change_end(struct change *change, struct slot slot)
{
    json_t *table = in_slot(slot.parent, slot);
    change_number(change, slot);
    for (size_t i = 0; change->input->is_factor && i < json_array_size(table); i++)
        if (json_array_size(json_array_get(table, i)) == 2)
            change_number(change, (struct slot){json_array_get(table, i), NULL, 1});
}

/* No key that leads to a number has a character that a pointer escapes. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the document */
static void follow(struct change *change, json_t *node, json_t *filled, const char *path)
{
    char key[40];
    size_t length = *path == '/' ? strcspn(path + 1, "/") : sizeof key;
    if (length >= sizeof key)
        return;
    memcpy(key, path + 1, length);
    key[length] = '\0';
    path += 1 + length;
    size_t first = strtoul(key, NULL, 10), last = first + 1;
    if (json_is_array(node) && strcmp(key, "*") == 0) {
        first = 0;
        last = json_array_size(node);
    } else if (json_is_array(node) && (!length || strspn(key, "0123456789") < length)) {
        return;
    }
    for (struct slot slot = {node, key, first}; slot.index < last; slot.index++) {
        json_t *own = in_slot(node, slot), *usual = in_slot(filled, slot);
        if (usual && (!own || json_typeof(own) != json_typeof(usual)) && !json_is_number(own))
            fill_slot(change, slot, json_deep_copy(usual));
        if (*path)
            follow(change, in_slot(node, slot), usual, path);
        else
            change_end(change, slot);
    }
}

size_t vary_count(json_t *document, const struct input *input)
{
    struct change change = {input, NAN, 0, false};
    follow(&change, document, document, input->path);
    return change.count;
}

bool vary_apply(json_t *document, json_t *filled, const struct input *input, double value)
{
    struct change change = {input, value, 0, false};
    follow(&change, document, filled, input->path);
    return !change.failed;
}
