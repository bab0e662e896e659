#include "api/routes.h"

#include "api/problem.h"
#include "schema/suggest.h"
#include "solver/numeric.h"

#include <microhttpd.h>
#include <string.h>

static const struct route routes[] = {
    {"GET", "/v1/jobs/*", watch_job, false, {"wait"}},
    {"DELETE", "/v1/jobs/*", jobs_delete, true, {0}},
    {"POST", "/v1/jobs", jobs_submit, true, {0}},
    {"GET", "/v1/jobs", jobs_list, true, {"status", "label", "limit", "cursor"}},
    {"GET", "/v1/jobs/*/events", watch_events, false, {0}},
    {"POST", "/v1/jobs/*/cancel", jobs_cancel, true, {0}},
    {"GET", "/v1/jobs/*/scenario", jobs_scenario, true, {0}},
    {"GET", "/v1/jobs/*/summary", results_summary, true, {"format", "digits"}},
    {"GET", "/v1/jobs/*/envelope", results_envelope, true, {"format", "digits"}},
    {"GET", "/v1/jobs/*/profiles", results_profiles, true, {"format", "digits", "time"}},
    {"GET",
     "/v1/jobs/*/hydrographs",
     results_hydrographs,
     true,
     {"format", "digits", "gauge", "from", "to"}},
    {"GET",
     "/v1/latest/hydrographs",
     results_latest,
     true,
     {"format", "digits", "gauge", "from", "to", "label"}},
    {"POST", "/v1/check", about_check, true, {0}},
    {"GET", "/v1/schemes", about_schemes, false, {0}},
    {"GET", "/v1/examples", about_examples, true, {0}},
    {"GET", "/v1/examples/*", about_example, false, {0}},
    {"GET", "/v1/scenario.schema.json", about_schema, false, {0}},
    {"GET", "/v1/openapi.json", about_openapi, false, {0}},
    {"GET", "/healthz", about_health, false, {0}},
    {"GET", "/", about_index, false, {0}},
};

static bool matches(const char *pattern, const char *path, struct request *request)
{
    for (; *pattern; pattern++) {
        size_t length = *pattern == '*' ? strcspn(path, "/") : *pattern == *path;
        if (length == 0)
            return false;
        if (*pattern == '*')
            snprintf(request->name, sizeof request->name, "%.*s", (int)length, path);
        path += length;
    }
    return *path == '\0';
}

struct parameter_check {
    struct request *request;
    unsigned seen;
};

/* A parameter that was passed over would give a wrong answer that looks right. */
static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind;
    struct parameter_check *check = context;
    struct request *request = check->request;
    int index = word_index(name, request->route->parameters);
    if (!*name && !value)
        return MHD_YES;
    if (index < 0)
        problem_word(request, "parameter", name, request->route->parameters);
    else if (!value || check->seen >> index & 1)
        problem(request, 400, "Give \"%s\" once, with a value.", name);
    else
        check->seen |= 1U << index;
    return request->reply.status ? MHD_NO : MHD_YES;
}

bool route_request(struct request *request, const char *method, const char *path)
{
    char allowed[64] = "";
    if (strcmp(method, "HEAD") == 0)
        method = "GET";
    for (size_t i = 0; i < COUNT_OF(routes) && !request->route; i++) {
        if (!matches(routes[i].path, path, request))
            continue;
        if (strcmp(routes[i].method, method) == 0)
            request->route = &routes[i];
        size_t length = strlen(allowed);
        snprintf(allowed + length, sizeof allowed - length, "%s%s", length ? ", " : "",
                 routes[i].method);
    }
    if (request->route) {
        MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter,
                                  &(struct parameter_check){request, 0});
    } else if (*allowed) {
        problem(request, 405, "This route takes %s.", allowed);
        reply_header(request, MHD_HTTP_HEADER_ALLOW, "%s", allowed);
    } else {
        problem(request, 404, "There is no such route. /v1/openapi.json lists them.");
    }
    return request->reply.status == 0;
}
