/* The unit systems of scenarios and results. The solver works in SI alone. */
#ifndef FRESHET_SCHEMA_UNITS_H
#define FRESHET_SCHEMA_UNITS_H

#include <jansson.h>

enum quantity {
    PLAIN, /* no unit */
    LENGTH,
    ELEVATION,
    VELOCITY,
    DISCHARGE,
    VOLUME,
    DEPTH_VELOCITY,
    TIME,
    ACCELERATION,
    ROOT_LENGTH_RATE, /* of a weir's coefficient */
    QUANTITIES,
};

struct units {
    const char *name;
    struct {
        const char *symbol;
        double in_si;
    } of[QUANTITIES];
    /* The solver's elevation 0, in these units. A scenario sets it to a point of its own channel,
     * so that the solver sees the same numbers on any datum. */
    double datum;
};

/* NULL if there is no such system. */
const struct units *units_named(const char *name);
/* The `units` object of a result. */
json_t *units_json(const struct units *units);

/* Sets a key of a result from an SI value; to null if that is NAN. */
void set_quantity(json_t *object, const char *key, const struct units *units,
                  enum quantity quantity, double value);

static inline double from_si(const struct units *units, enum quantity quantity, double value)
{
    return value / units->of[quantity].in_si + (quantity == ELEVATION ? units->datum : 0);
}

double to_si(const struct units *units, enum quantity quantity, double value);

#endif
