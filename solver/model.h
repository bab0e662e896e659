/* What is to be computed: a scenario that has been checked, in SI units, with every default filled
 * in. Elevations are from a datum near the channel. A run only reads it, so several runs may share
 * one. */
#ifndef FRESHET_SOLVER_MODEL_H
#define FRESHET_SOLVER_MODEL_H

#include "solver/base/series.h"

#include <stdbool.h>

/* Water shallower than this, m, does not move and is reported as dry. Its volume still counts. */
#define DRY_DEPTH 1e-8

enum end { UPSTREAM, DOWNSTREAM };

/* The sign of a flow that leaves through this end. */
static inline double outward(enum end end)
{
    return end == DOWNSTREAM ? 1 : -1;
}

enum shape {
    SHAPE_WIDE,      /* a strip of `width` with no friction on its sides */
    SHAPE_TRAPEZOID, /* also rectangles and triangles */
    SHAPE_SURVEYED,
    SHAPE_CIRCLE, /* a pipe as wide as it is high */
    SHAPE_BOX,
};

enum bank { LEFT, RIGHT };

/* The part of a surveyed section between two stations and below an elevation. */
struct patch {
    double from, to, elevation;
    /* Of an ineffective area */
    bool permanent;    /* it stays still when the water is above it */
    double transition; /* the rise of the water over which it comes to flow; NAN for the usual */
};

/* The land beyond it has a level of its own, and fills over the crest. */
struct levee {
    double station, crest;
};

/* What holds from a section up to the next. */
struct reach_traits {
    double plains[2];              /* by enum bank: their lengths over the channel's */
    double contraction, expansion; /* the shares of a change of velocity head that are lost */
};

struct section {
    const char *name; /* may be NULL */
    double x;
    double bed; /* the lowest elevation that is not behind a levee */
    enum shape shape;
    double width;          /* at the bottom */
    double side_slope;     /* horizontal per vertical */
    double height;         /* of a conduit; 0 for an open section */
    struct series points;  /* station, elevation; with obstructions and levees built in */
    struct series manning; /* station from which it holds, n; one row unless surveyed */
    /* What a survey may have besides. Arrays of two are by enum bank, and NULL is none. */
    const double *banks;
    const struct levee *levees[2];
    const struct patch *ineffective;
    size_t ineffective_count;
    struct reach_traits onward;
};

struct boundary {
    const struct boundary_type *type;
    struct series value; /* against time; for a rating, outflow against level */
    struct series depth; /* of a supercritical inflow; may be empty */
    double slope;        /* of the bed, falling outward; for normal depth, the one to use */
    bool assumed;        /* the scenario left out its type, or the slope of its normal depth */
};

struct zone {
    double from, to;
    bool by_level;           /* else by depth */
    struct series height;    /* level or depth against x */
    struct series discharge; /* against x */
};

struct inflow {
    double from, to; /* equal for a point */
    struct series discharge;
};

struct gauge {
    const char *name;
    double x;
    double flood_level; /* NAN when none */
};

struct output {
    const double *profile_times; /* rising; the last is the duration */
    size_t profile_count;
    double sample_interval; /* of the hydrographs, from second 0 */
    size_t sample_count;
    const struct gauge *gauges;
    size_t gauge_count;
    bool gauges_given; /* by the scenario, and not by default */
    double arrival_rise;
    bool breach_arrival;   /* tell the breach's wave from a river that rises anyway */
    bool incremental_rise; /* compare with the same flood behind intact dams */
};

/* Instruction sets that the kernels are built for. All give the same bits. */
enum isa { ISA_BEST, ISA_BASELINE, ISA_AVX2, ISA_AVX512 };

enum { SCHEME_OPTIONS = 3 };

struct model {
    double gravity;
    double duration;
    const struct section *sections; /* by x; two at one x make a step */
    size_t section_count;
    size_t cells;
    double spacing;    /* the greatest length of a cell; 0 if only their number is given */
    bool steady_start; /* else the zones; what they do not cover is dry */
    const struct zone *zones;
    size_t zone_count;
    struct boundary ends[2];
    const struct inflow *inflows;
    size_t inflow_count;
    const struct structure *structures; /* each on a face of its own */
    size_t structure_count;
    const struct scheme *scheme;
    double cfl;
    double time_step; /* of an implicit scheme; 0 to follow the Courant number */
    double options[SCHEME_OPTIONS];
    enum isa isa;
    struct output output;
    /* A model of which this is a variant, and its sections' tables. Those that fit are used. */
    const struct model *original;
    const struct section_parts *const *original_parts;
};

static inline bool model_has_conduits(const struct model *model)
{
    for (size_t k = 0; k < model->section_count; k++)
        if (model->sections[k].height > 0)
            return true;
    return false;
}

#endif
