#include "schema/results/summary_structure.h"

#include "schema/read/structure.h"
#include "solver/base/numeric.h"

#include <stdarg.h>

struct report {
    const struct units *units;
    const struct site *site;
    const double *initial_depth; /* in the cells */
    json_t *warnings;
};

/* The two arguments that "%g %s" takes. */
#define SHOWN(report, quantity, value) \
    from_si((report)->units, quantity, value), (report)->units->of[quantity].symbol

__attribute__((format(printf, 3, 4))) static void warn(const struct report *report,
                                                       const char *code, const char *format, ...)
{
    const struct structure *structure = report->site->structure;
    va_list arguments;
    va_start(arguments, format);
    json_t *detail = json_vsprintf(format, arguments);
    va_end(arguments);
    json_array_append_new(report->warnings,
                          json_pack("{ss ss++ sf}", "code", code, "message", structure->name, ": ",
                                    json_string_value(detail), "x",
                                    from_si(report->units, LENGTH, structure->x)));
    json_decref(detail);
}

static json_t *size_json(const struct units *units, const struct breach_size *size, double height)
{
    json_t *json = json_object();
    set_quantity(json, "width", units, LENGTH, size->width);
    set_quantity(json, "average_width", units, LENGTH, breach_width_at(size, height / 2));
    set_quantity(json, "top_width", units, LENGTH, breach_width_at(size, height));
    set_quantity(json, "side_slope", units, PLAIN, size->side_slope);
    set_quantity(json, "formation_time", units, TIME, size->formation_time);
    return json;
}

static json_t *reason_json(const struct report *report, const struct failure *failure)
{
    const struct breach *breach = failure->breach;
    bool began = !isnan(failure->start);
    if (isnan(breach->start_level))
        return began ? json_sprintf(
                           "The breach began at the time given, %.6g s, with the pool at %.6g %s.",
                           failure->start, SHOWN(report, ELEVATION, failure->level))
                     : json_sprintf(
                           "The breach did not begin: the run ended before its time, %.6g s.",
                           breach->start_time);
    if (!began)
        return json_sprintf("The breach did not begin: the pool peaked at %.6g %s, below the %.6g "
                            "%s that starts it.",
                            SHOWN(report, ELEVATION, report->site->max_level[UPSTREAM]),
                            SHOWN(report, ELEVATION, breach->start_level));
    return json_sprintf(
        failure->start > 0
            ? "The breach began at %.6g s, when the pool rose to %.6g %s."
            : "The breach began at %.6g s, as the pool was already at or above %.6g %s.",
        failure->start, SHOWN(report, ELEVATION, breach->start_level));
}

/* The keys that were left to the estimate. */
static json_t *estimated_json(const struct breach_size *given)
{
    const char *const keys[] = {"width", "side_slope", "formation_time"};
    const double values[] = {given->width, given->side_slope, given->formation_time};
    json_t *list = json_array();
    for (int i = 0; i < 3; i++)
        if (isnan(values[i]))
            json_array_append_new(list, json_string(keys[i]));
    return list;
}

static json_t *breach_json(const struct report *report, const struct failure *failure)
{
    const struct breach *breach = failure->breach;
    const struct units *units = report->units;
    const char *cause = isnan(failure->start)        ? NULL
                        : isnan(breach->start_level) ? "time"
                                                     : "level";
    json_t *json = json_pack("{ss ss? so ss? so}", "mode", breach_mode_names[breach->mode], "cause",
                             cause, "reason", reason_json(report, failure), "estimate",
                             breach->estimate ? breach->estimate->name : NULL, "estimated",
                             estimated_json(&breach->size));
    json_object_update_new(json, size_json(units, &failure->size, failure->facts.height));
    set_quantity(json, "bottom", units, ELEVATION, breach->bottom);
    set_quantity(json, "height", units, LENGTH, failure->facts.height);
    set_quantity(json, "pipe_level", units, ELEVATION,
                 breach->mode == BREACH_PIPING ? failure->pipe_level : NAN);
    set_quantity(json, "pool_level", units, ELEVATION, failure->level);
    set_quantity(json, "water_depth", units, LENGTH, failure->facts.depth);
    set_quantity(json, "water_volume", units, VOLUME, failure->facts.volume);
    return json;
}

static json_t *estimates_json(const struct units *units, const struct dam_facts *facts)
{
    json_t *json = json_object();
    for (size_t i = 0; estimate_at(i); i++) {
        struct breach_size size = {NAN, NAN, NAN};
        estimate_fill(estimate_at(i), facts, &size);
        json_object_set_new(json, estimate_at(i)->name, size_json(units, &size, facts->height));
    }
    return json;
}

static json_t *peak_json(const struct units *units, const struct dam_facts *facts)
{
    json_t *json = json_object();
    set_quantity(json, "discharge", units, DISCHARGE, estimate_peak(facts));
    set_quantity(json, "low", units, DISCHARGE, PEAK_RANGE[0] * estimate_peak(facts));
    set_quantity(json, "high", units, DISCHARGE, PEAK_RANGE[1] * estimate_peak(facts));
    return json;
}

static void doubt_breach(const struct report *report, const struct failure *failure, json_t *json)
{
    const struct dam_facts *facts = &failure->facts;
    double top = breach_width_at(&failure->size, facts->height);
    double length = report->site->structure->dam.crest.width;
    if (isnan(failure->start))
        warn(report, "no_breach", "%s", json_string_value(json_object_get(json, "reason")));
    else if (failure->breach->mode == BREACH_OVERTOPPING &&
             failure->level < failure->breach->crest - 0.01)
        warn(report, "not_overtopped",
             "The overtopping breach began at %.6g s with the pool %.3g %s below the crest, so it "
             "lets out less than an overtopped dam would. Give it a \"start\" with a \"level\" at "
             "or above the crest, %.6g %s, or use \"piping\".",
             failure->start, SHOWN(report, LENGTH, failure->breach->crest - failure->level),
             SHOWN(report, ELEVATION, failure->breach->crest));
    if (json_array_size(json_object_get(json, "estimated")) > 0 && !estimate_is_in_range(facts))
        warn(report, "outside_regression",
             "A breach %.3g %s high that releases %.3g %s is outside the failures that the "
             "estimates "
             "were fitted to (%.3g to %.3g %s, and %.3g to %.3g %s). Judge its size yourself.",
             SHOWN(report, LENGTH, facts->height), SHOWN(report, VOLUME, facts->volume),
             from_si(report->units, LENGTH, FITTED_HEIGHTS[0]),
             SHOWN(report, LENGTH, FITTED_HEIGHTS[1]),
             from_si(report->units, VOLUME, FITTED_VOLUMES[0]),
             SHOWN(report, VOLUME, FITTED_VOLUMES[1]));
    if (failure->narrowed)
        warn(report, "breach_narrowed",
             "The estimate's width is too small for its side slopes over the "
             "full height, so the breach is a V with sides of %.3g to 1.",
             failure->size.side_slope);
    if (top > 1.001 * length)
        warn(report, "breach_wider_than_dam",
             "The breach is %.4g %s wide at the top, but the crest is "
             "only %.4g %s long. Give a smaller width, or the true \"crest_length\".",
             SHOWN(report, LENGTH, top), SHOWN(report, LENGTH, length));
}

static void doubt_table(const struct report *report, const struct series *table, const char *code,
                        const char *kind)
{
    double above =
        table->count ? report->site->max_level[UPSTREAM] - table->x[table->count - 1] : 0;
    if (above > 0.001)
        warn(report, code,
             "The pool rose %.3g %s above the %s table, whose last stretch was carried "
             "on. Extend the table.",
             SHOWN(report, LENGTH, above), kind);
}

/* A dam that is meant to start empty says so with a `level` at its bed. */
static void doubt_pool(const struct report *report, const struct dam *dam)
{
    const struct site *site = report->site;
    if (dam->storage.count > 0)
        return;
    size_t cell = site->face - 1;
    double bed = site->beds[UPSTREAM], depth = report->initial_depth[cell];
    double full = dam_spill_level(dam);
    if (depth > 0.1 * greater(full - bed, 0) ||
        dam->level > bed - fabs(site->grid->rise[cell]) - 0.05)
        return;
    warn(report, "empty_pool",
         "The reservoir starts all but empty, and may swallow a flood that a full one would pass "
         "on. Give the elevation of its pool as \"level\": it is full at %.6g %s, and its bed is "
         "at %.6g %s.",
         SHOWN(report, ELEVATION, full), SHOWN(report, ELEVATION, bed));
}

/* What flows into the river above x at second 0. */
static double first_inflow(const struct model *model, double x)
{
    const struct boundary *upstream = &model->ends[UPSTREAM];
    double sum = upstream->type == &boundary_discharge ? series_at(&upstream->value, 0) : 0;
    for (size_t k = 0; k < model->inflow_count; k++)
        sum += model->inflows[k].from < x ? series_at(&model->inflows[k].discharge, 0) : 0;
    return sum;
}

/* The share of the cells between the dam and the next structure that start dry. */
static double dry_share_below(const struct report *report)
{
    struct span reach = grid_reach_at(report->site->grid, report->site->structure->x);
    size_t dry = 0;
    for (size_t i = reach.first; i < reach.last; i++)
        dry += report->initial_depth[i] < 0.001;
    return (double)dry / (double)(reach.last - reach.first);
}

static void doubt_river(const struct report *report)
{
    const struct model *model = report->site->grid->model;
    double inflow = first_inflow(model, report->site->structure->x);
    if (inflow > 0 && dry_share_below(report) > 0.25)
        warn(report, "dry_river",
             "The river below starts dry, although %.4g %s flows in above the dam. A flood runs "
             "more slowly over a dry bed, so it may arrive too late. %s",
             SHOWN(report, DISCHARGE, inflow),
             model->steady_start ? "Give a \"level\" at which the spillway passes that flow, or "
                                   "add what the dam releases to \"inflows\" just below it."
                                 : "Start with \"initial\": \"steady\", or give the river a zone.");
}

static void describe_dam(const struct report *report, const struct dam *dam, json_t *json)
{
    const struct site *site = report->site;
    doubt_pool(report, dam);
    doubt_river(report);
    doubt_table(report, &dam->storage, "beyond_storage", "storage");
    doubt_table(report, &dam->spillway_table, "beyond_rating", "spillway's");
    double overtopping = site->max_level[UPSTREAM] - dam->crest.crest;
    if (overtopping > 0.01 && !dam->breach)
        warn(report, "overtopped",
             "The pool rose %.3g %s above the crest, and the dam was taken to "
             "stand. Give it a \"breach\" to let it fail.",
             SHOWN(report, LENGTH, overtopping));
    if (!dam->breach)
        return;
    struct failure failure = site_failure(site);
    json_t *breach = breach_json(report, &failure);
    doubt_breach(report, &failure, breach);
    set_quantity(json, "breach_start", report->units, TIME, failure.start);
    json_object_set_new(json, "breach", breach);
    json_object_set_new(json, "estimates", estimates_json(report->units, &failure.facts));
    json_object_set_new(json, "froehlich_peak", peak_json(report->units, &failure.facts));
}

/* The area of water at `level` that walls of endless height keep from passing a weir or a gate, as
 * a share of that in its opening. The barrier is taken to be as low as it could be: level with the
 * crest or the gate's lip, and the gate as tall as its opening. */
static double walled_share(const struct site *site, double level)
{
    const struct structure *structure = site->structure;
    const struct model *model = site->grid->model;
    bool gated = structure->type == &structure_gate;
    double invert = gated ? structure->gate.sill : structure->weir.crest;
    double width = gated ? structure->gate.width : structure->weir.width, least, height = 0;
    if (gated)
        series_range(&structure->gate.opening, (struct period){0, model->duration}, &least,
                     &height);
    double top = invert + height;
    if (!(level > top + 0.05))
        return 0;
    struct arena scratch = {0};
    struct flank flank;
    double area = gated ? width * greater(level - top - height, 0) : 0;
    if (flank_tabulate(model, structure->x, &(struct series){1, &top, &top}, width, &scratch,
                       &flank))
        area += flank_area(&flank, level);
    arena_free(&scratch);
    return area / (width * (level - invert));
}

/* In a conduit the walls are real. */
static bool is_walled(const struct site *site)
{
    const struct structure *structure = site->structure;
    return (structure->type == &structure_weir || structure->type == &structure_gate) &&
           !structure->flank.given &&
           !isfinite(blend_crown(&site->sides[UPSTREAM]) + blend_crown(&site->sides[DOWNSTREAM]));
}

static void doubt_walls(const struct report *report)
{
    const struct site *site = report->site;
    const struct structure *structure = site->structure;
    double level = greater(site->max_level[UPSTREAM], site->max_level[DOWNSTREAM]);
    if (is_walled(site) && walled_share(site, level) > 0.1)
        warn(report, "walled_structure",
             "The water rose to %.6g %s, and walls of endless height kept it from going around or "
             "over this %s. The flood below it may be far too small. Give the level of the "
             "barrier beside it as \"flank\".",
             SHOWN(report, ELEVATION, level), structure->type->name);
}

json_t *structure_json(const struct units *units, const struct outcome *outcome, size_t index,
                       json_t *warnings)
{
    const struct site *site = &outcome->sites[index];
    const struct structure *structure = site->structure;
    json_t *json = json_pack("{ss ss}", "name", structure->name, "type", structure->type->name);
    set_quantity(json, "x", units, LENGTH, structure->x);
    set_quantity(json, "grid_x", units, LENGTH, site->grid->face_x[site->face]);
    set_quantity(json, "max_discharge", units, DISCHARGE, site->max_discharge);
    set_quantity(json, "peak_time", units, TIME, site->max_discharge > 0 ? site->peak_time : NAN);
    set_quantity(json, "max_headwater", units, ELEVATION, site->max_level[UPSTREAM]);
    set_quantity(json, "max_tailwater", units, ELEVATION, site->max_level[DOWNSTREAM]);
    json_object_update_new(json, json_pack("{sn sn}", "breach_start", "breach"));
    const struct report report = {units, site, outcome->initial_depth, warnings};
    doubt_walls(&report);
    if (structure_as_dam(structure))
        describe_dam(&report, &structure->dam, json);
    return json;
}
