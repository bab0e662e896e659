/* The routes that touch no job: health, checking a scenario, and descriptions. */
#include "api/routes.h"

#include "api/problem.h"
#include "schema/embedded.h"
#include "schema/timestamp.h"

#include <string.h>

#define EXAMPLES "examples/"

static void reply_health(struct request *request, enum store_status status)
{
    if (status == STORE_OK)
        reply_json(request, 200, json_pack("{ss}", "status", "ok"));
    else
        problem(request, 503,
                status == STORE_DISK_FULL
                    ? "The disk is full. Results can be read, but no job can be stored."
                    : "The store cannot be read or written. The daemon's log says why.");
}

static void check_health(struct request *request)
{
    request->stored = store_check(request->api->server->store);
}

static void keep_health(struct request *request)
{
    request->api->health.status = request->stored;
    reply_health(request, request->stored);
}

/* The check writes to the disk and needs no token, so it is made at most twice a second. */
void about_health(struct request *request)
{
    struct api *api = request->api;
    if (clock_elapsed() < api->health.until) {
        reply_health(request, api->health.status);
        return;
    }
    api->health.until = clock_elapsed() + 0.5;
    request->after = keep_health;
    request_work(request, check_health);
}

void about_check(struct request *request)
{
    struct scenario scenario;
    enum scenario_status status =
        scenario_read(&scenario, request->body.data, request->body.size, timestamp_now(),
                      &request->api->server->options.limits);
    if (accept_scenario(request, status, &scenario))
        reply_json(
            request, 200,
            json_pack("{sO sO}", "scenario", scenario.document, "warnings", scenario.warnings));
    scenario_free(&scenario);
}

void about_schemes(struct request *request)
{
    reply_json(request, 200, scenario_schemes());
}

void about_examples(struct request *request)
{
    json_t *list = json_array();
    for (const struct embedded_file *file = NULL; (file = embedded_next(EXAMPLES, file));) {
        const char *id = file->path + strlen(EXAMPLES);
        json_t *scenario = json_loadb(file->text, file->size, 0, NULL);
        json_array_append_new(list,
                              json_pack("{ss% sO? so}", "id", id, strcspn(id, "."), "name",
                                        json_object_get(scenario, "name"), "scenario", scenario));
    }
    reply_json(request, 200, json_pack("{so}", "examples", list));
}

static void reply_file(struct request *request, const char *path)
{
    const struct embedded_file *file = embedded_next(path, NULL);
    if (file)
        buffer_add(reply_begin(request, 200, JSON_TYPE), file->text, file->size);
    else
        problem(request, 404, "There is no such example. /v1/examples lists them.");
}

void about_example(struct request *request)
{
    char path[sizeof request->name + sizeof EXAMPLES ".json"];
    snprintf(path, sizeof path, EXAMPLES "%s.json", request->name);
    reply_file(request, path);
}

void about_schema(struct request *request)
{
    reply_file(request, "schema/scenario.schema.json");
}

void about_openapi(struct request *request)
{
    reply_file(request, "schema/openapi.json");
}
