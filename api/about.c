/* The routes that touch no job: health, checking a scenario, and descriptions. */
#include "api/routes.h"

#include "api/problem.h"
#include "schema/embedded.h"
#include "schema/timestamp.h"

#include <string.h>

#define EXAMPLES "examples/"

void about_index(struct request *request)
{
    buffer_text(
        reply_begin(request, 200, "text/plain; charset=utf-8"),
        "Freshet " PACKAGE_VERSION "\n\n"
        "POST a scenario to /v1/jobs. /v1/examples has some, and /v1/openapi.json describes "
        "every route.\n");
}

void about_health(struct request *request)
{
    if (store_check(request->api->server->store) == STORE_OK)
        reply_json(request, 200, json_pack("{ss}", "status", "ok"));
    else
        problem(request, 503, "The store cannot be read. The daemon's log says why.");
}

void about_check(struct request *request)
{
    struct scenario scenario;
    enum scenario_status status =
        scenario_read(&scenario, request->body.data, request->body.size, timestamp_now());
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
