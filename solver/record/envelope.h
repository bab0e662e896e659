/* The greatest values at a row of points, and when the flood came, tracked at every step. The
 * channel's cells have one envelope and the gauges another. */
#ifndef FRESHET_SOLVER_RECORD_ENVELOPE_H
#define FRESHET_SOLVER_RECORD_ENVELOPE_H

#include "solver/base/isa.h"
#include "solver/hydraulics/lateral.h"

/* Arrays from isa_array. */
struct readings {
    double *depth, *discharge, *velocity;
    /* The rest are NULL unless the river has plains or levees. Where a side has a levee, its plain
     * is the land behind that. */
    double *part_velocity[PARTS];
    double *plain_depth[2];     /* by enum bank */
    const double *plain_bed[2]; /* its lowest ground, which never changes; NAN if there is none */
};

struct readings readings_create(size_t count, struct arena *arena);
/* Gives readings the arrays of the parts. */
void readings_add_parts(struct readings *readings, size_t count, double *const plain_beds[2],
                        struct arena *arena);

struct envelope {
    size_t count;
    const double *x, *bed;
    double *max_depth;
    double *max_discharge, *max_velocity, *max_depth_velocity; /* in either direction */
    double *peak_time;                                         /* of the depth */
    double *arrival_time;                                      /* NAN until the flood comes */
    double *arrival_depth;                                     /* infinite after that */
    const double *intact_max_depth; /* with the dams intact; NULL if that was not run */
    struct envelope
        *parts; /* one for each; NULL if the readings have none. They have no discharge. */
    const struct envelope_kernel *kernel;
};

struct envelope_kernel {
    void (*track)(const struct envelope *envelope, const struct readings *readings,
                  struct span span, struct period step);
};

ISA_DECLARE(const struct envelope_kernel, envelope_kernel);

/* The caller has set `count`, `x` and `bed`. Gives false when memory runs out. */
bool envelope_start(struct envelope *envelope, const struct model *model,
                    const struct readings *first, struct arena *arena);
/* Takes in the readings at the end of a step. The span starts on a whole GROUP. */
void envelope_track(const struct envelope *envelope, const struct readings *readings,
                    struct span span, struct period step);
/* Of the channel, or of the whole section if that is greater. */
double envelope_depth_velocity(const struct envelope *envelope, size_t point);
/* The hazard class of the Australian guideline, 1 to 6; 0 for a point that stayed dry. With parts
 * it is the worst of theirs. */
int envelope_hazard(const struct envelope *envelope, size_t point);

#endif
