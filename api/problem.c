#include "api/problem.h"

#include "schema/json_write.h"
#include "schema/suggest.h"

#include <microhttpd.h>
#include <stdarg.h>
#include <string.h>

void problem_with(struct request *request, unsigned status, const char *detail, json_t *members)
{
    json_t *json = json_pack("{ss ss si so}", "type", "about:blank", "title",
                             MHD_get_reason_phrase_for(status), "status", (int)status, "detail",
                             lenient_string(detail));
    json_object_update_new(json, members);
    /* For a page to which faults are everyday answers: browsers log any 4xx as an error. */
    const char *wish = request_header(request, "Prefer");
    bool everyday = (status >= 400 && status <= 404) || status == 409 || status == 422;
    reply_json(request, status, json);
    request->reply.quiet = everyday && wish && strstr(wish, "problems=200");
    request->reply.type = "application/problem+json";
}

void problem(struct request *request, unsigned status, const char *format, ...)
{
    char detail[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    problem_with(request, status, detail, NULL);
}

void problem_word(struct request *request, const char *kind, const char *word,
                  const char *const *known)
{
    struct buffer advice = {0};
    suggest_word(&advice, word, known);
    problem(request, 400, "\"%.40s\" is not a known %s. %s", word, kind,
            known[0] ? buffer_string(&advice) : "This route takes none.");
    buffer_free(&advice);
}

bool accept_stored(struct request *request, enum store_status status)
{
    static const struct {
        unsigned status;
        const char *detail;
    } problems[] = {
        [STORE_NOT_FOUND] = {404, "There is no such job. It may have been deleted."},
        [STORE_QUEUE_FULL] = {429, "The queue is full. Submit the job again later."},
        [STORE_KEY_REUSED] = {422, "This Idempotency-Key was used for another scenario. Give a new "
                                   "key with each scenario."},
        [STORE_DISK_FULL] = {507,
                             "The disk is full, and nothing was changed. Make room and try again."},
        [STORE_FAILED] = {500, "The store failed. The daemon's log says why."},
    };
    if (status == STORE_OK)
        return true;
    problem(request, problems[status].status, "%s", problems[status].detail);
    if (status == STORE_QUEUE_FULL)
        reply_header(request, MHD_HTTP_HEADER_RETRY_AFTER, "5");
    return false;
}

bool accept_scenario(struct request *request, enum scenario_status status,
                     const struct scenario *scenario)
{
    const json_error_t *syntax = &scenario->syntax;
    char detail[300];
    if (status == SCENARIO_MALFORMED) {
        snprintf(detail, sizeof detail, "The body is not valid JSON: line %d, column %d: %s.",
                 syntax->line, syntax->column, syntax->text);
        problem_with(request, 400, detail,
                     json_pack("{si si}", "line", syntax->line, "column", syntax->column));
    } else if (status == SCENARIO_TOO_LARGE) {
        problem(request, 413, "The scenario is too large: at line %d %s.", syntax->line,
                syntax->text);
    } else if (status == SCENARIO_INVALID) {
        snprintf(detail, sizeof detail, "The scenario has %zu fault%s; see \"errors\".",
                 scenario->fault_count, scenario->fault_count == 1 ? "" : "s");
        problem_with(request, 422, detail, json_pack("{sO}", "errors", scenario->faults));
    } else if (status == SCENARIO_NO_MEMORY) {
        problem(request, 503, "There is not enough memory to read the scenario.");
    }
    return status == SCENARIO_OK;
}
