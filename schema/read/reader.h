/* The tools with which a scenario's JSON is read. A fault is noted with its JSON Pointer and
 * reading goes on, so that the user hears of all faults at once. A number that is faulty or absent
 * reads as NAN, for which every comparison is false: checks that depend on it then keep quiet. */
#ifndef FRESHET_SCHEMA_READ_READER_H
#define FRESHET_SCHEMA_READ_READER_H

#include "schema/limits.h"
#include "schema/units.h"
#include "solver/base/arena.h"
#include "solver/model.h"

struct reader {
    struct arena *arena;
    struct units *units;
    json_t *faults, *warnings;
    size_t fault_count; /* may be more than are listed */
    const struct limits *limits;
};

/* A place in the document. `json` is NULL if nothing stands there. */
struct node {
    json_t *json;
    const struct node *parent;
    const char *key; /* NULL in an array */
    size_t index;
};

/* What a number means, for messages, and its range in SI units. */
struct measure {
    const char *meaning;
    enum quantity quantity;
    double least, most;
    bool above_least; /* the least itself is not allowed */
};

extern const struct measure measure_x, measure_elevation, measure_depth, measure_discharge,
    measure_time;

struct node node_key(const struct node *parent, const char *key);
struct node node_item(const struct node *parent, size_t index);
/* Puts the default into the document if nothing stands there. Takes the reference. */
void node_default(struct node *node, json_t *value);

void reader_fault(struct reader *reader, const struct node *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* For what is allowed but doubtful. The message follows the node's pointer. */
void reader_warn(struct reader *reader, const struct node *node, const char *code,
                 const char *format, ...) __attribute__((format(printf, 4, 5)));
/* An SI value in the scenario's units, for a message. */
double reader_shown(const struct reader *reader, enum quantity quantity, double value);

/* All of these count an absent value as a fault; `meaning` completes "give ...". */
bool read_object(struct reader *reader, const struct node *node, const char *meaning);
void read_keys(struct reader *reader, const struct node *node, const char *const *known);
/* Gives the length, or 0 after a fault. */
size_t read_array(struct reader *reader, const struct node *node, const char *meaning, size_t least,
                  size_t most);
double read_number(struct reader *reader, const struct node *node, const struct measure *measure);
size_t read_count(struct reader *reader, const struct node *node, const char *meaning, size_t least,
                  size_t most);
const char *read_text(struct reader *reader, const struct node *node, const char *meaning);
bool read_flag_or(struct reader *reader, const struct node *object, const char *key, bool fallback);
/* The place of the word in `choices`, or -1. */
int read_choice(struct reader *reader, const struct node *node, const char *const *choices);

/* Rows of two numbers. The first rises, unless in `any_order`. Empty after a fault. */
struct table_form {
    const struct measure *first, *second;
    size_t least_rows;
    bool any_order;
};

struct series read_table(struct reader *reader, const struct node *node, struct table_form form);
/* A table of something that rises with the level. It may pause, but not in its last stretch. */
struct series read_curve(struct reader *reader, const struct node *node,
                         const struct measure *measure);
/* A number, or a table of `value` against `along`. */
struct series read_series(struct reader *reader, const struct node *node,
                          const struct measure *along, const struct measure *value);

/* Shorthands for a key of an object: required, and with a default in the scenario's units. */
double read_key(struct reader *reader, const struct node *object, const char *key,
                const struct measure *measure);
double read_key_or(struct reader *reader, const struct node *object, const char *key,
                   const struct measure *measure, double fallback);
/* The same with a default in SI units, and with none but NAN. */
double read_key_or_si(struct reader *reader, const struct node *object, const char *key,
                      const struct measure *measure, double fallback);
double read_key_if(struct reader *reader, const struct node *object, const char *key,
                   const struct measure *measure);
/* The object's "name", which must not be among the keys of `names`, and is added to them. */
const char *read_own_name(struct reader *reader, const struct node *object, const char *meaning,
                          json_t *names);
/* Notes a fault and gives false if the object has both keys. */
bool read_not_both(struct reader *reader, const struct node *object, const char *first,
                   const char *second);

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
