#include "schema/read/doubts.h"

#include "solver/geometry/banks.h"
#include "solver/structures/site.h"

#include <math.h>

static void warn(json_t *warnings, const char *code, json_t *message)
{
    json_array_append_new(warnings, json_pack("{ss so}", "code", code, "message", message));
}

static bool can_bring_water(const struct series *series, double sign)
{
    for (size_t i = 0; i < series->count; i++)
        if (sign * series->y[i] > 0)
            return true;
    return false;
}

void doubt_water(const struct model *model, json_t *warnings)
{
    bool water = model->zone_count > 0;
    for (enum end end = UPSTREAM; end <= DOWNSTREAM; end++) {
        enum boundary_role role = model->ends[end].type->role;
        water |= role == GIVES_LEVEL || (role == GIVES_DISCHARGE &&
                                         can_bring_water(&model->ends[end].value, -outward(end)));
    }
    for (size_t k = 0; k < model->inflow_count; k++)
        water |= can_bring_water(&model->inflows[k].discharge, 1);
    for (size_t k = 0; k < model->structure_count; k++)
        water |= structure_as_dam(&model->structures[k]) && !isnan(model->structures[k].dam.level);
    if (!water)
        warn(warnings, "no_water",
             json_string("The channel starts dry and nothing flows into it. "
                         "Give \"initial\" zones or an inflow."));
}

static void overhangs(const struct model *model, json_t *warnings)
{
    size_t count = 0, first = 0;
    for (size_t k = model->section_count; k-- > 0;) {
        if (section_overhang(&model->sections[k]) > 0) {
            count++;
            first = k;
        }
    }
    if (count > 0)
        warn(warnings, "overhang",
             json_sprintf("The stations turn back in %zu of the sections, first at "
                          "/channel/sections/%zu/points/%zu. Such ground is taken as an overhang; "
                          "check that the points are in order.",
                          count, first, section_overhang(&model->sections[first])));
}

/* The densest forest has an n of 0.2, and buildings are given up to 1 or so. */
static void roughness(const struct model *model, json_t *warnings)
{
    for (size_t k = 0; k < model->section_count; k++) {
        const struct series *zones = &model->sections[k].manning;
        double least = INFINITY;
        for (size_t i = 0; i < zones->count; i++)
            least = fmin(least, zones->y[i]);
        if (least > 0.25) {
            warn(warnings, "very_rough",
                 json_sprintf("Manning's n is %.3g or more all across /channel/sections/%zu, and "
                              "rivers have 0.02 to 0.2. Check that it is not a roughness height, "
                              "and the place of the decimal point.",
                              least, k));
            return;
        }
    }
}

static bool has_banks(const struct section *section)
{
    if (section->shape != SHAPE_SURVEYED)
        return false;
    struct banks banks = banks_find(section);
    return section->levees[LEFT] || section->levees[RIGHT] || isfinite(banks.stations[LEFT]) ||
           isfinite(banks.stations[RIGHT]);
}

static void lengths_without_plains(const struct model *model, json_t *warnings)
{
    for (size_t k = 0; k + 1 < model->section_count; k++) {
        const struct section *section = &model->sections[k];
        const double *plains = section->onward.plains;
        if (fmax(fabs(plains[LEFT] - 1), fabs(plains[RIGHT] - 1)) > 0.05 && !has_banks(section) &&
            !has_banks(section + 1)) {
            warn(warnings, "no_banks",
                 json_sprintf("/channel/sections/%zu has \"plain_lengths\", but neither it nor the "
                              "next section shows where its plains begin, so they are not used. "
                              "Give their \"banks\".",
                              k));
            return;
        }
    }
}

void doubt_sections(const struct model *model, json_t *warnings)
{
    overhangs(model, warnings);
    roughness(model, warnings);
    lengths_without_plains(model, warnings);
}
