/* Structures as the model holds them, and their one interface to the schemes: an equation between
 * the discharge through a structure and the water on its two sides. It is solved together with
 * the waves that it sends into the channel (site.h). A type is a file here that exports one
 * descriptor. */
#ifndef FRESHET_SOLVER_STRUCTURES_STRUCTURE_H
#define FRESHET_SOLVER_STRUCTURES_STRUCTURE_H

#include "solver/structures/breach.h"
#include "solver/structures/flank.h"

struct weir {
    double crest, width;
    double coefficient; /* m^0.5/s */
};

struct gate {
    double sill, width;
    double coefficient;
    struct series opening; /* against time */
};

struct dam {
    struct weir crest;
    double level;          /* of its pool at second 0; NAN if the initial state decides */
    struct series storage; /* volume against level; empty if the pool is the channel */
    struct weir spillway;  /* of no width if there is none, or if there is a table */
    struct series spillway_table;
    const struct breach *breach; /* may be NULL */
};

struct structure {
    const struct structure_type *type;
    const char *name;
    double x;
    union {
        struct weir weir;
        struct gate gate;
        double loss_coefficient;
        struct dam dam;
    };
    struct flank flank;
};

/* The water at a structure. Arrays are by enum end. */
struct passing {
    double discharge; /* positive towards rising x */
    double level[2];
    double area[2]; /* infinite in a level pool */
    double time, gravity;
    const struct failure *failure; /* of a dam whose breach has begun; else NULL */
};

struct gap {
    double area;
    double invert; /* its lowest level */
};

struct structure_type {
    const char *name;
    /* Zero when the law holds. It rises with the discharge and the downstream level, and falls with
     * the upstream level. It is continuous, and its slopes are finite, also at equal levels. */
    double (*excess)(const struct structure *structure, const struct passing *passing);
    /* The gap through which water at a level passes with a free surface. NULL if it has none. */
    struct gap (*gap)(const struct structure *structure, const struct passing *passing,
                      double level);
    /* Whether fast water keeps its speed through it, and is not stilled below it. */
    bool keeps_speed;
};

extern const struct structure_type structure_weir, structure_gate, structure_loss, structure_dam;

/* NULL unless it is a dam. */
static inline const struct dam *structure_as_dam(const struct structure *structure)
{
    return structure->type == &structure_dam ? &structure->dam : NULL;
}

static inline bool structure_has_storage(const struct structure *structure)
{
    return structure_as_dam(structure) && structure->dam.storage.count > 0;
}

static inline const struct breach *structure_breach(const struct structure *structure)
{
    return structure_as_dam(structure) ? structure->dam.breach : NULL;
}

/* The x of the dam furthest upstream that has a breach; infinite if none has. */
double first_breach_x(const struct model *model);
/* The lowest level at which water passes an intact dam, by its spillway or its crest. */
double dam_spill_level(const struct dam *dam);
/* Whether at second 0 it parts the steady flow in two: a shut gate that nothing can pass over, or a
 * dam with a given level. */
bool structure_parts_flow(const struct structure *structure);

#endif
