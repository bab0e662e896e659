/* The flow as it is reported. A scheme has one velocity for a section, that of its moving area.
 * From that follow the velocities of the channel and of each plain, and their mean over the flow
 * area. */
#ifndef FRESHET_SOLVER_RECORD_CURRENT_H
#define FRESHET_SOLVER_RECORD_CURRENT_H

#include "solver/record/envelope.h"
#include "solver/scheme.h"

/* The speed curves (blend.h) that each of a group of points is on. */
struct speed_group {
    double low[GROUP], high[GROUP];
    double k[SPEEDS][3][GROUP];
};

/* The plain that is reported on one side of a point. */
struct plain {
    double floor; /* the river's depth at which it gets wet; infinite behind a levee, or if there is
                     none */
    double bed;   /* its lowest ground; NAN if there is none */
};

/* `bed` is the river's at the point. */
struct plain plain_at(const struct channel *channel, size_t cell, enum bank side, double bed);

struct currents;
/* Works out the velocities of a span of points, which starts on a whole GROUP. */
typedef void currents_stage(const struct currents *currents, struct span span);
ISA_DECLARE(currents_stage, currents_kernel);

struct currents {
    const struct grid *grid;
    const struct levees *levees;
    struct points points;
    struct flow flow; /* with the discharge behind levees too, the mean velocity, and a celerity
                         that gives the Froude number by which water_regime judges */
    struct span everywhere;
    /* The rest are for each point, and NULL unless the grid is compound or has levees. */
    struct readings parts;   /* only those of the parts are set */
    double *plain_floors[2]; /* the depths at which they get wet from the river; may be infinite */
    double *discharge;
    struct speed_group *groups;
    size_t *cells;    /* that holds it */
    bool *sudden;     /* whether ineffective water is coming to flow there all at once */
    size_t *switches; /* how often the water has come to such a level */
    currents_stage *kernel;
};

/* Gives false when memory runs out. */
bool currents_start(struct currents *currents, const struct channel *channel, struct points points,
                    struct arena *arena);
struct readings currents_readings(const struct currents *currents);
/* Brings them up to the scheme's last step. */
void currents_update(struct currents *currents);
/* For the kernel: puts a point on the curves that hold its depth. */
void currents_refresh(const struct currents *currents, size_t point);

#endif
