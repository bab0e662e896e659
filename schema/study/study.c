#include "schema/study/study.h"

#include "schema/results/summary.h"
#include "schema/study/ensemble.h"
#include "schema/study/grid_check.h"
#include "schema/study/member.h"
#include "schema/study/vary.h"
#include "solver/base/numeric.h"

bool study_prepare(struct study *study, size_t most_cells)
{
    struct scenario *scenario = &study->scenario;
    struct model *model = &scenario->model;
    if (plan_runs(&scenario->plan) == 1)
        return true;
    study->limits = no_limits;
    study->limits.cells = (size_t)greater((double)most_cells, plan_refinement(&scenario->plan, 1) *
                                                                  (double)model->cells);
    study->given = json_loadb(scenario->text.data, scenario->text.size, 0, NULL);
    model->original_parts = parts_tabulate(model, &scenario->arena);
    model->original = model;
    if (scenario->plan.members) {
        struct member_form form = member_form(model, &scenario->plan);
        study->band_x = member_band_x(model, &form, &scenario->arena);
        if (!study->band_x)
            return false;
    }
    return study->given && model->original_parts;
}

bool study_open(struct study *study, const struct buffer *text, int64_t submitted,
                size_t most_cells)
{
    *study = (struct study){0};
    return scenario_read(&study->scenario, text->data, text->size, submitted, &no_limits) ==
               SCENARIO_OK &&
           study_prepare(study, most_cells);
}

void study_close(struct study *study)
{
    scenario_free(&study->scenario);
    json_decref(study->given);
    *study = (struct study){0};
}

static bool refine(json_t *document, const struct model *model, double refinement)
{
    json_t *scheme = json_object_get(document, "scheme");
    json_int_t cells = llround(refinement * (double)model->cells);
    return json_object_set_new(document, "grid", json_pack("{sI}", "cells", cells)) == 0 &&
           (model->time_step == 0 ||
            json_object_set_new(scheme, "time_step", json_real(model->time_step / refinement)) ==
                0);
}

/* Other defaults follow what is varied, as they would an edit by hand. */
static bool keep_defaults(json_t *document, json_t *filled)
{
    json_t *output = json_object_get(document, "output");
    if (!output)
        json_object_set_new(document, "output", output = json_object());
    return json_object_set_new(
               output, "gauges",
               json_deep_copy(json_object_get(json_object_get(filled, "output"), "gauges"))) == 0 &&
           json_object_set_new(document, "start_time",
                               json_deep_copy(json_object_get(filled, "start_time"))) == 0;
}

static json_t *variant_of(const struct study *study, size_t run)
{
    const struct scenario *scenario = &study->scenario;
    const struct plan *plan = &scenario->plan;
    json_t *document = json_deep_copy(study->given);
    bool is_member = run >= plan_first_member(plan);
    bool sound = keep_defaults(document, scenario->document) &&
                 (is_member || refine(document, &scenario->model, plan_refinement(plan, run)));
    for (size_t k = 0; is_member && sound && k < plan->input_count; k++)
        sound = vary_apply(document, scenario->document, &plan->inputs[k],
                           plan_value(plan, k, run - plan_first_member(plan)));
    json_object_del(document, "ensemble");
    json_object_del(json_object_get(document, "grid"), "check");
    json_t *cells = json_object_get(json_object_get(document, "grid"), "cells");
    json_real_set(cells, round(json_real_value(cells)));
    if (sound)
        return document;
    json_decref(document);
    return NULL;
}

json_t *study_member(const struct study *study, size_t member)
{
    return variant_of(study, plan_first_member(&study->scenario.plan) + member - 1);
}

/* Takes the reference to the run's own findings. */
static bool put_row(const struct study *study, size_t run, json_t *findings,
                    const struct chunk_sink *sink)
{
    const struct plan *plan = &study->scenario.plan;
    json_t *row = json_object();
    if (run >= plan_first_member(plan)) {
        size_t member = run - plan_first_member(plan);
        json_t *values = json_array();
        for (size_t k = 0; k < plan->input_count; k++)
            json_array_append_new(values, json_real(plan_value(plan, k, member)));
        json_object_update_new(
            row, json_pack("{sI ss so sn}", "member", (json_int_t)member + 1, "status",
                           json_object_get(findings, "error") ? "failed" : "succeeded", "values",
                           values, "error"));
    }
    if (json_object_update_new(row, findings) == 0)
        return chunk_put_json(sink, (struct chunk_key){CHUNK_ROW, 0, run}, row);
    json_decref(row);
    return false;
}

bool study_put_failure(const struct study *study, size_t run, json_t *error,
                       const struct chunk_sink *sink)
{
    return put_row(study, run, json_pack("{sO}", "error", error), sink);
}

static json_t *refusal(const struct scenario *variant)
{
    json_t *fault = json_array_get(variant->faults, 0),
           *pointer = json_object_get(fault, "pointer");
    if (!fault)
        return summary_failure(variant, (struct run_end){.status = RUN_NO_MEMORY});
    return json_pack("{ss ss++}", "code", "invalid", "message", json_string_value(pointer), ": ",
                     json_string_value(json_object_get(fault, "detail")));
}

static enum compute_status run_variant(const struct study *study, size_t run,
                                       const struct chunk_sink *sink, json_t **findings,
                                       json_t **error)
{
    const struct scenario *scenario = &study->scenario;
    bool is_member = run >= plan_first_member(&scenario->plan);
    struct member_form form =
        is_member ? member_form(&scenario->model, &scenario->plan) : (struct member_form){0};
    struct scenario variant;
    enum compute_status status = COMPUTE_FAILED;
    if (scenario_take(&variant, variant_of(study, run), 0, &study->limits) == SCENARIO_OK) {
        variant.model.output.gauges_given = scenario->model.output.gauges_given;
        variant.model.original = &scenario->model;
        variant.model.original_parts = scenario->model.original_parts;
        status = member_run(&variant, is_member ? &form : NULL, study->band_x, run, sink, findings,
                            error);
    } else {
        *error = refusal(&variant);
    }
    scenario_free(&variant);
    return status;
}

enum compute_status study_run(const struct study *study, size_t run, const struct chunk_sink *sink,
                              json_t **error)
{
    json_t *findings = NULL;
    *error = NULL;
    enum compute_status status = run == 0 ? compute_scenario(&study->scenario, sink, error)
                                          : run_variant(study, run, sink, &findings, error);
    if (status == COMPUTE_DONE && study->given)
        return put_row(study, run, run == 0 ? json_object() : findings, sink) ? status
                                                                              : COMPUTE_STOPPED;
    json_decref(findings);
    return status;
}

enum compute_status study_conclude(const struct study *study, struct chunk_source source,
                                   const struct chunk_sink *sink, json_t **error)
{
    const struct scenario *scenario = &study->scenario;
    const struct chunk_key key = {.kind = CHUNK_SUMMARY};
    json_t *summary = chunk_get_json(source, key);
    *error = NULL;
    bool done = summary &&
                (!scenario->plan.grid_check || grid_check_conclude(scenario, source, summary)) &&
                (!scenario->plan.members ||
                 ensemble_conclude(scenario, study->band_x, source, sink, summary, error)) &&
                chunk_put_json(sink, key, json_incref(summary));
    json_decref(summary);
    return done ? COMPUTE_DONE : *error ? COMPUTE_FAILED : COMPUTE_STOPPED;
}
