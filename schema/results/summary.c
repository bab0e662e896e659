#include "schema/results/summary.h"

#include "schema/json_write.h"
#include "schema/results/plains.h"
#include "schema/results/summary_boundary.h"
#include "schema/results/summary_structure.h"
#include "solver/base/numeric.h"
#include "solver/scheme.h"

const struct column envelope_columns[ENVELOPE_COLUMNS] = {
    {"x", LENGTH},
    {"bed", ELEVATION},
    {"max_level", ELEVATION},
    {"max_depth", LENGTH},
    {"max_discharge", DISCHARGE},
    {"max_velocity", VELOCITY},
    {"max_depth_velocity", DEPTH_VELOCITY},
    {"arrival_time", TIME},
    {"peak_time", TIME},
    {"hazard", PLAIN},
    {"intact_max_level", ELEVATION},
    {"incremental_rise", LENGTH},
};

void envelope_values(const struct envelope *envelope, size_t point, const struct units *units,
                     double values[ENVELOPE_VALUES])
{
    double depth = envelope->max_depth[point];
    double intact = envelope->intact_max_depth ? envelope->intact_max_depth[point] : NAN;
    const double si[ENVELOPE_VALUES] = {
        envelope->bed[point] + depth,
        depth,
        envelope->max_discharge[point],
        envelope->max_velocity[point],
        envelope_depth_velocity(envelope, point),
        envelope->arrival_time[point],
        depth > 0 ? envelope->peak_time[point] : NAN,
        envelope_hazard(envelope, point),
        envelope->bed[point] + intact,
        depth - intact,
    };
    for (size_t k = 0; k < ENVELOPE_VALUES; k++)
        values[k] = from_si(units, envelope_columns[2 + k].quantity, si[k]);
}

const char *hazard_name(double hazard)
{
    static const char *const names[] = {NULL, "H1", "H2", "H3", "H4", "H5", "H6"};
    return hazard >= 0 && hazard <= 6 ? names[(size_t)hazard] : NULL;
}

/* The dam upstream of x that failed first, or else the nearest; NULL if there is none. */
static const struct site *dam_above(const struct model *model, const struct site *sites, double x)
{
    const struct site *chosen = NULL;
    double earliest = INFINITY;
    for (const struct site *site = sites; site < sites + model->structure_count; site++) {
        double start = site_has_failed(site) ? site->failure.start : INFINITY;
        if (!structure_as_dam(site->structure) || site->structure->x > x || start > earliest)
            continue;
        if (!chosen || start < earliest || site->structure->x > chosen->structure->x)
            chosen = site;
        earliest = start;
    }
    return chosen;
}

static void add_plains(json_t *json, const struct envelope *gauges, size_t k,
                       const struct units *units)
{
    double values[PLAIN_PEAKS];
    plain_peaks(gauges, k, units, values);
    for (size_t i = 0; i < PLAIN_PEAKS; i++)
        json_object_set_new(json, plain_peak_columns[i].key,
                            plain_peak_is_hazard(i) ? json_pack("s?", hazard_name(values[i]))
                                                    : number_or_null(values[i]));
}

static json_t *gauge_json(const struct scenario *scenario, const struct outcome *outcome, size_t k)
{
    const struct units *units = &scenario->units;
    const struct envelope *envelope = outcome->gauges;
    const struct gauge *gauge = &scenario->model.output.gauges[k];
    json_t *json = json_pack("{ss}", "name", gauge->name);
    set_quantity(json, "x", units, LENGTH, gauge->x);
    set_quantity(json, "bed", units, ELEVATION, envelope->bed[k]);
    double values[ENVELOPE_VALUES];
    envelope_values(envelope, k, units, values);
    for (size_t i = 2; i < ENVELOPE_COLUMNS; i++)
        json_object_set_new(json, envelope_columns[i].key,
                            i == HAZARD_COLUMN ? json_pack("s?", hazard_name(values[i - 2]))
                                               : number_or_null(values[i - 2]));
    set_quantity(json, "flood_level", units, ELEVATION, gauge->flood_level);
    set_quantity(json, "flood_start", units, TIME, outcome->floodings[k].start);
    set_quantity(json, "flood_end", units, TIME, outcome->floodings[k].end);

    const struct site *dam = dam_above(&scenario->model, outcome->sites, gauge->x);
    double breach = dam && site_has_failed(dam) ? dam->failure.start : NAN;
    json_object_set_new(json, "dam", json_pack("s?", dam ? dam->structure->name : NULL));
    set_quantity(json, "distance", units, LENGTH, dam ? gauge->x - dam->structure->x : NAN);
    double travel = outcome->breach_arrivals[k] - breach;
    set_quantity(json, "arrival_after_breach", units, TIME, travel < 0 ? 0 : travel);
    set_quantity(json, "time_to_peak", units, TIME,
                 envelope->max_depth[k] > 0 ? envelope->peak_time[k] - breach : NAN);
    if (envelope->parts)
        add_plains(json, envelope, k, units);
    return json;
}

/* A warning reads: the place, `before`, the amount, `after`. A PLAIN amount is a share. */
static const struct {
    const char *code, *before;
    enum quantity quantity;
    const char *after;
} warning_texts[WARNING_CODES] = {
    [WARNING_PEAK_GREW] = {"implausible", "the discharge had grown to", PLAIN,
                           "above all that came in, which a flood cannot do unless it breaks into "
                           "surges. Do not rely on "
                           "the peaks around there and below. Check the sections and the "
                           "roughness, and compare a run with other cells."},
    [WARNING_ENERGY_GAINED] =
        {"implausible", "the water's energy level stood", LENGTH,
         "above that of its source, which it cannot reach. Do not rely on the results from there "
         "on. Check the sections there, and compare a run with other cells."},
    [WARNING_ABOVE_SURVEY] = {"above_survey", "the water stood", LENGTH,
                              "above the end of the survey, held in by walls that are not there. "
                              "Levels may be too high; "
                              "extend the sections up the valley's sides."},
    [WARNING_STILL_RISING] =
        {"still_rising", "the water was still rising at the end, by", LENGTH,
         "in the last twentieth of the run. The peak is yet to come; give a longer duration."},
    [WARNING_COARSE_GRID] =
        {"coarse_grid", "the grid misses a section's flow area by", PLAIN,
         "at the peak. Give more cells, so that several lie between neighbouring sections."},
    [WARNING_NOT_STEADY] =
        {"not_steady", "the steady start left the discharge off by", PLAIN,
         "of the flow. The flow may have no steady state; check the first part of the run."},
    [WARNING_SHORTFALL] = {"withdrawal_short", "Too little water was there to draw off:", VOLUME,
                           "less was taken than was asked for."},
    [WARNING_BEYOND_RATING] =
        {"beyond_rating", "the level rose", LENGTH,
         "above the rating table, whose last stretch was carried on. Extend the table."},
    [WARNING_ROLL_WAVES] = {"roll_waves",
                            "begins flow that is fast enough to break into roll waves, over", PLAIN,
                            "of the channel. Their peaks depend on the grid. Check the "
                            "roughness: steep rivers are rough."},
    [WARNING_PRESSURE_SPIKE] = {"pressure_spike",
                                "a conduit closed with a blow, and its head leapt for one step by",
                                LENGTH,
                                "or so. The size of that depends on the step, so do not rely on "
                                "peak levels in the conduit; read them from hydrographs."},
    [WARNING_FIRST_ORDER] = {"first_order", "This scheme is of first order, and on cells of",
                             LENGTH,
                             "it may flatten the flood from the breach. Run it again with twice "
                             "the cells, and compare the peaks."},
    [WARNING_CHATTER] = {"ineffective_chatter",
                         "an ineffective area kept switching on and off, as over", PLAIN,
                         "of the channel. The flow trembles there; give the area a \"transition\" "
                         "of about 0.5 m (1.5 ft)."},
    [WARNING_DROWNED_LEVEE] = {"levee_drowned",
                               "the river stood above a levee at second 0, as it did at", PLAIN,
                               "of the levees. The land behind those shares the river's level for "
                               "the whole run. To see it fill, start from a lower flow."},
    [WARNING_VOLUME] = {"volume_error", "The scheme won or lost", PLAIN,
                        "of the water, so bores are misplaced. Use \"muscl\" for real work."},
};

static void write_place(struct buffer *out, const struct units *units, double x)
{
    buffer_printf(out, "At x = %.6g %s", from_si(units, LENGTH, x), units->of[LENGTH].symbol);
}

static json_t *warning_json(const struct units *units, const struct warning *warning)
{
    enum quantity quantity = warning_texts[warning->code].quantity;
    struct buffer message = {0};
    if (!isnan(warning->x)) {
        write_place(&message, units, warning->x);
        if (!isnan(warning->time))
            buffer_printf(&message, " and t = %.6g s", warning->time);
        buffer_text(&message, " ");
    }
    buffer_printf(
        &message, "%s %.3g %s %s", warning_texts[warning->code].before,
        quantity == PLAIN ? 100 * warning->amount : from_si(units, quantity, warning->amount),
        quantity == PLAIN ? "%" : units->of[quantity].symbol, warning_texts[warning->code].after);
    json_t *json =
        json_pack("{ss ss so}", "code", warning_texts[warning->code].code, "message",
                  buffer_string(&message), "x", number_or_null(from_si(units, LENGTH, warning->x)));
    if (!isnan(warning->time))
        json_object_set_new(json, "time", json_real(warning->time));
    buffer_free(&message);
    return json;
}

static json_t *volume_json(const struct units *units, struct volume volume)
{
    double error = volume_error(volume);
    return json_pack("{sf sf sf sf sf}", "initial", from_si(units, VOLUME, volume.initial),
                     "inflow", from_si(units, VOLUME, volume.inflow), "outflow",
                     from_si(units, VOLUME, volume.outflow), "final",
                     from_si(units, VOLUME, volume.final), "relative_error", error);
}

static json_t *jumps_json(const struct units *units, const struct nodes *nodes)
{
    json_t *list = json_array();
    for (size_t k = 0; nodes && k < nodes->jump_count; k++) {
        json_t *jump = json_object();
        set_quantity(jump, "x", units, LENGTH, nodes->jumps[k].x);
        set_quantity(jump, "depth_before", units, LENGTH, nodes->jumps[k].depth_before);
        set_quantity(jump, "depth_after", units, LENGTH, nodes->jumps[k].depth_after);
        json_array_append_new(list, jump);
    }
    return list;
}

json_t *summary_make(const struct scenario *scenario, const struct outcome *outcome,
                     double compute_seconds)
{
    const struct model *model = &scenario->model;
    json_t *gauges = json_array(), *warnings = json_deep_copy(scenario->warnings);
    for (size_t k = 0; k < model->output.gauge_count; k++)
        json_array_append_new(gauges, gauge_json(scenario, outcome, k));
    for (size_t k = 0; k < outcome->warning_count; k++)
        json_array_append_new(warnings, warning_json(&scenario->units, &outcome->warnings[k]));
    doubt_boundary(scenario, outcome, warnings);
    json_t *structures = json_array();
    for (size_t k = 0; k < model->structure_count; k++)
        json_array_append_new(structures, structure_json(&scenario->units, outcome, k, warnings));
    return json_pack(
        "{so ss ss sI sI sf so so so so so}", "units", units_json(&scenario->units), "version",
        PACKAGE_VERSION, "scheme", model->scheme->name, "cells", (json_int_t)model->cells, "steps",
        (json_int_t)outcome->steps, "compute_seconds", round(compute_seconds * 1e6) / 1e6, "volume",
        volume_json(&scenario->units, outcome->volume), "gauges", gauges, "structures", structures,
        "jumps", jumps_json(&scenario->units, outcome->nodes), "warnings", warnings);
}

json_t *summary_failure(const struct scenario *scenario, struct run_end end)
{
    if (end.status == RUN_NO_MEMORY)
        return json_pack("{ss ss}", "code", "out_of_memory", "message",
                         "The run needs more memory than there is. Give fewer cells or sections.");
    static const struct {
        const char *code, *words;
    } failures[] = {
        [RUN_NOT_FINITE] =
            {"not_finite",
             "the solution stopped being finite. Check the sections and the flow there."},
        [RUN_STEP_COLLAPSED] =
            {"step_collapsed",
             "the time step became too short for the run ever to end. Check the "
             "depths and discharges there, or give fewer cells or a shorter duration."},
        [RUN_RAN_DRY] = {"ran_dry", "the channel ran dry, which this scheme cannot follow."},
        [RUN_NO_CONVERGENCE] = {"no_convergence", "Newton's method did not converge."},
    };
    struct buffer message = {0};
    write_place(&message, &scenario->units, end.x);
    buffer_printf(&message, " and t = %.6g s %s", end.time, failures[end.status].words);
    if (scenario->model.scheme != scheme_suited_to(&scenario->model))
        buffer_printf(&message, " Try the scheme \"%s\".",
                      scheme_suited_to(&scenario->model)->name);
    else if (end.status == RUN_NO_CONVERGENCE)
        buffer_text(&message, " Try a shorter time step.");
    json_t *json = json_pack("{ss ss sf sf}", "code", failures[end.status].code, "message",
                             buffer_string(&message), "x", from_si(&scenario->units, LENGTH, end.x),
                             "time", end.time);
    buffer_free(&message);
    return json;
}
