#include "schema/units.h"

#include "schema/json_write.h"
#include "solver/base/numeric.h"

#include <string.h>

#define FOOT 0.3048
#define CUBIC_FOOT (FOOT * FOOT * FOOT)

static const struct units systems[] = {
    {"si",
     {[PLAIN] = {"", 1},
      [LENGTH] = {"m", 1},
      [ELEVATION] = {"m", 1},
      [VELOCITY] = {"m/s", 1},
      [DISCHARGE] = {"m3/s", 1},
      [VOLUME] = {"m3", 1},
      [DEPTH_VELOCITY] = {"m2/s", 1},
      [TIME] = {"s", 1},
      [ACCELERATION] = {"m/s2", 1},
      [ROOT_LENGTH_RATE] = {"m^0.5/s", 1}},
     0},
    {"us",
     {[PLAIN] = {"", 1},
      [LENGTH] = {"ft", FOOT},
      [ELEVATION] = {"ft", FOOT},
      [VELOCITY] = {"ft/s", FOOT},
      [DISCHARGE] = {"ft3/s", CUBIC_FOOT},
      [VOLUME] = {"acre-ft", 43560 * CUBIC_FOOT},
      [DEPTH_VELOCITY] = {"ft2/s", (FOOT * FOOT)},
      [TIME] = {"s", 1},
      [ACCELERATION] = {"ft/s2", FOOT},
      [ROOT_LENGTH_RATE] = {"ft^0.5/s", 0.55208694967369040}},
     0},
};

const struct units *units_named(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(systems); i++)
        if (strcmp(systems[i].name, name) == 0)
            return &systems[i];
    return NULL;
}

double to_si(const struct units *units, enum quantity quantity, double value)
{
    /* Ten decimals would still hold the round-off of the subtraction; eight do not. */
    if (quantity == ELEVATION)
        value = round((value - units->datum) * 1e8) / 1e8;
    return value * units->of[quantity].in_si;
}

json_t *units_json(const struct units *units)
{
    return json_pack("{ss ss ss ss ss ss ss}", "system", units->name, "length",
                     units->of[LENGTH].symbol, "velocity", units->of[VELOCITY].symbol, "discharge",
                     units->of[DISCHARGE].symbol, "volume", units->of[VOLUME].symbol,
                     "depth_velocity", units->of[DEPTH_VELOCITY].symbol, "time",
                     units->of[TIME].symbol);
}

void set_quantity(json_t *object, const char *key, const struct units *units,
                  enum quantity quantity, double value)
{
    json_object_set_new(object, key, number_or_null(from_si(units, quantity, value)));
}
