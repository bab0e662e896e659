/* The parts of a scenario. Each reads its keys of `root` into the model and writes its defaults
 * into the document. They are called in this order, and each may use what came before. */
#ifndef FRESHET_SCHEMA_READ_PARTS_H
#define FRESHET_SCHEMA_READ_PARTS_H

#include "schema/read/reader.h"
#include "schema/study/plan.h"

/* Leaves the model without sections if the channel has a fault. */
void read_channel(struct reader *reader, const struct node *root, struct model *model);
void read_boundaries(struct reader *reader, const struct node *root, struct model *model);
void read_inflows(struct reader *reader, const struct node *root, struct model *model);
void read_structures(struct reader *reader, const struct node *root, struct model *model);
void read_initial(struct reader *reader, const struct node *root, struct model *model);
void read_grid(struct reader *reader, const struct node *root, struct model *model);
void check_structure_faces(struct reader *reader, const struct node *root,
                           const struct model *model);
void read_scheme(struct reader *reader, const struct node *root, struct model *model);
void read_output(struct reader *reader, const struct node *root, struct model *model);
void read_plan(struct reader *reader, const struct node *root, const struct model *model,
               struct plan *plan);

/* The x of an end as the document gives it; NAN if that is faulty. */
double given_end(const struct node *root, enum end end);
/* An elevation of the first section as the document gives it; 0 if there is no sound one. */
double given_datum(const struct node *root);
/* A key that is a place, which must lie within the channel. */
double read_place(struct reader *reader, const struct node *object, const char *key);
/* Notes a fault at "to" unless it lies beyond "from". */
void check_stretch(struct reader *reader, const struct node *object, double from, double to);

#endif
