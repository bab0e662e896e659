#include "api/routes.h"

#include "api/problem.h"
#include "schema/import/import.h"
#include "schema/suggest.h"
#include "solver/base/numeric.h"

#include <microhttpd.h>
#include <string.h>

#define FORM "format", "digits"
#define SAMPLES "gauge", "from", "to", "max_points"

static const struct route routes[] = {
    {"GET", "/v1/jobs/*", watch_job, RIGHT_READ, false, {"wait"}},
    {"DELETE", "/v1/jobs/*", jobs_delete, RIGHT_WRITE, true, {0}},
    {"POST", "/v1/jobs", jobs_submit, RIGHT_WRITE, true, {0}},
    {"GET", "/v1/jobs", jobs_list, RIGHT_READ, true, {"status", "label", "limit", "cursor"}},
    {"GET", "/v1/jobs/*/events", watch_events, RIGHT_READ, false, {0}},
    {"POST", "/v1/jobs/*/cancel", jobs_cancel, RIGHT_WRITE, true, {0}},
    {"GET", "/v1/jobs/*/scenario", jobs_scenario, RIGHT_READ, true, {"member"}},
    {"GET", "/v1/jobs/*/summary", results_summary, RIGHT_READ, true, {FORM}},
    {"GET", "/v1/jobs/*/envelope", results_envelope, RIGHT_READ, true, {FORM}},
    {"GET", "/v1/jobs/*/profiles", results_profiles, RIGHT_READ, true, {FORM, "time"}},
    {"GET", "/v1/jobs/*/hydrographs", results_hydrographs, RIGHT_READ, true, {FORM, SAMPLES}},
    {"GET", "/v1/jobs/*/ensemble", results_ensemble, RIGHT_READ, true, {FORM, "max_rows"}},
    {"GET", "/v1/latest/ensemble", results_ensemble, RIGHT_READ, true, {FORM, "max_rows", "label"}},
    {"GET", "/v1/latest/summary", results_summary, RIGHT_READ, true, {FORM, "label"}},
    {"GET", "/v1/latest/envelope", results_envelope, RIGHT_READ, true, {FORM, "label"}},
    {"GET", "/v1/latest/profiles", results_profiles, RIGHT_READ, true, {FORM, "time", "label"}},
    {"GET",
     "/v1/latest/hydrographs",
     results_hydrographs,
     RIGHT_READ,
     true,
     {FORM, SAMPLES, "label"}},
    {"POST", "/v1/check", about_check, RIGHT_READ, true, {0}},
    {"POST", "/v1/import", import_body, RIGHT_READ, true, {IMPORT_OPTION_NAMES("")}},
    {"GET", "/v1/schemes", about_schemes, RIGHT_READ, false, {0}},
    {"GET", "/v1/examples", about_examples, RIGHT_READ, true, {0}},
    {"GET", "/v1/examples/*", about_example, RIGHT_READ, false, {0}},
    {"GET", "/v1/scenario.schema.json", about_schema, RIGHT_READ, false, {0}},
    {"GET", "/v1/openapi.json", about_openapi, RIGHT_READ, false, {0}},
    {"GET", "/metrics", metrics_serve, RIGHT_READ, false, {0}},
    {"GET", "/healthz", about_health, RIGHT_NONE, false, {0}},
    {"GET", "/", page_file, RIGHT_NONE, true, {0}},
    {"GET", "/web/**", page_file, RIGHT_NONE, true, {0}},
};

static bool matches(const char *pattern, const char *path, struct request *request)
{
    for (; *pattern; pattern++) {
        bool rest = strcmp(pattern, "**") == 0;
        pattern += rest;
        size_t length = *pattern == '*' ? strcspn(path, rest ? "" : "/") : *pattern == *path;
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
    if (request->route)
        return true;
    if (*allowed) {
        problem(request, 405, "This route takes %s.", allowed);
        reply_header(request, MHD_HTTP_HEADER_ALLOW, "%s", allowed);
    } else {
        problem(request, 404, "There is no such route. /v1/openapi.json lists them.");
    }
    return false;
}

bool route_check_parameters(struct request *request)
{
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter,
                              &(struct parameter_check){request, 0});
    return request->reply.status == 0;
}
