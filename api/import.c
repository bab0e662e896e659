/* Importing a file. It touches no job. */
#include "api/routes.h"

#include "api/problem.h"
#include "schema/import/import.h"

void import_body(struct request *request)
{
    struct import_request asked = {.bytes = request->body.data,
                                   .size = request->body.size,
                                   .limits = &request->api->server->options.limits};
    for (size_t k = 0; k < IMPORT_OPTIONS; k++)
        asked.options[k] = request_parameter(request, import_option_names[k]);
    struct imported imported = import_file(&asked);
    if (imported.status == IMPORT_OK)
        reply_json(request, 200,
                   json_pack("{sO sO ss ss*}", "scenario", imported.part, "warnings",
                             imported.warnings, "kind", imported.kind, "quantity",
                             imported.quantity));
    else if (imported.status == IMPORT_NO_MEMORY)
        problem(request, 503, "There is not enough memory to read the file.");
    else
        problem_with(request, imported.status == IMPORT_BAD_OPTION ? 400 : 422,
                     json_string_value(json_object_get(imported.fault, "detail")),
                     json_incref(imported.fault));
    imported_free(&imported);
}
