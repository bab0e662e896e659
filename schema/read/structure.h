/* What the readers of structures share. */
#ifndef FRESHET_SCHEMA_READ_STRUCTURE_H
#define FRESHET_SCHEMA_READ_STRUCTURE_H

#include "schema/read/parts.h"
#include "solver/geometry/blend.h"
#include "solver/structures/structure.h"

/* A structure that is being read. */
struct structure_reading {
    struct reader *reader;
    const struct node *node;
    const struct model *model;
    struct structure *structure;
    struct blend *valley; /* the channel at its place */
    double bed;           /* there; NAN, and no valley, if the channel or the place is faulty */
};

/* By enum breach_mode, and then NULL. */
extern const char *const breach_mode_names[];

void read_dam(const struct structure_reading *reading);
void read_breach(const struct structure_reading *reading, struct dam *dam);

/* The structure's "flank", if it has one, beside an opening of that width. */
void read_flank(const struct structure_reading *reading, double opening);
/* The key "width" of an object. */
double read_width(struct reader *reader, const struct node *object);
/* The keys "crest", "width" and "coefficient" of an object. */
struct weir read_weir_keys(const struct structure_reading *reading, const struct node *object);
double read_weir_coefficient(struct reader *reader, const struct node *object, const char *key,
                             double usual);
/* Checks the level of a key at which water passes against the bed, and any storage table. */
void check_invert(const struct structure_reading *reading, const struct node *object,
                  const char *key, double level);

#endif
