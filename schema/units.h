/* The unit systems of scenarios and results. The solver works in SI alone. */
#ifndef FRESHET_SCHEMA_UNITS_H
#define FRESHET_SCHEMA_UNITS_H

#include <jansson.h>

enum quantity {
    PLAIN, /* no unit */
    LENGTH,
    VELOCITY,
    DISCHARGE,
    VOLUME,
    DEPTH_VELOCITY,
    TIME,
    ACCELERATION,
    QUANTITIES,
};

struct units {
    const char *name;
    struct {
        const char *symbol;
        double in_si;
    } of[QUANTITIES];
};

/* NULL if there is no such system. */
const struct units *units_named(const char *name);
/* The `units` object of a result. */
json_t *units_json(const struct units *units);

static inline double from_si(const struct units *units, enum quantity quantity, double value)
{
    return value / units->of[quantity].in_si;
}

#endif
