/* The web page, whose files are built into the program. */
#include "api/routes.h"

#include "api/problem.h"
#include "schema/embedded.h"
#include "solver/base/numeric.h"

#include <string.h>
#include <zlib.h>

/* Nothing but the page's own files, and no way to turn text into markup. */
#define POLICY                                                                          \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "         \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " \
    "require-trusted-types-for 'script'"

static const char *type_of(const char *path)
{
    static const char *const types[][2] = {{".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(strrchr(path, '.'), types[i][0]) == 0)
            return types[i][1];
    return "text/html; charset=utf-8";
}

void page_file(struct request *request)
{
    char path[sizeof "web/" + sizeof request->name], tag[20];
    snprintf(path, sizeof path, "web/%s", *request->name ? request->name : "index.html");
    const struct embedded_file *file = embedded_next(path, NULL);
    if (!file || strcmp(file->path, path) != 0) {
        problem(request, 404, "The page has no such file.");
        return;
    }
    snprintf(tag, sizeof tag, "%08lx", crc32(0, (const Bytef *)file->text, (uInt)file->size));
    if (!reply_unchanged(request, tag))
        buffer_add(reply_begin(request, 200, type_of(path)), file->text, file->size);
    reply_tag(request, tag);
    reply_header(request, "Content-Security-Policy", POLICY);
    reply_header(request, "Referrer-Policy", "no-referrer");
}
