#include "api/access.h"

#include "api/problem.h"
#include "api/routes.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

/* In a list with commas between, in any letter case. */
static bool is_listed(const char *list, const char *word)
{
    while (list && *(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ", ");
        if (length == strlen(word) && strncasecmp(list, word, length) == 0)
            return true;
        list += length;
    }
    return false;
}

/* Another site can point a name of its own at this address, and a browser then lets it read the
 * answers. It cannot do so with a number, or with "localhost". */
static bool is_own_host(const struct api_options *options, const char *header)
{
    char host[256];
    bool bracketed = *header == '[';
    header += bracketed;
    snprintf(host, sizeof host, "%.*s", (int)strcspn(header, bracketed ? "]" : ":"), header);
    struct in_addr four;
    struct in6_addr six;
    if (inet_pton(AF_INET, host, &four) == 1 && (options->open || ntohl(four.s_addr) >> 24 == 127))
        return true;
    if (inet_pton(AF_INET6, host, &six) == 1 && (options->open || IN6_IS_ADDR_LOOPBACK(&six)))
        return true;
    return strcasecmp(host, "localhost") == 0 || is_listed(options->hosts, host);
}

/* Only browsers send these headers, and a page cannot forge them. */
static bool is_cross_site(const struct request *request, const char *origin, const char *host)
{
    const char *site = request_header(request, "Sec-Fetch-Site");
    if (site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0)
        return true;
    const char *name = origin ? strstr(origin, "://") : NULL;
    return !site && origin && !(name && host && strcasecmp(name + 3, host) == 0);
}

bool access_admit(struct request *request, const char *method)
{
    const struct api_options *options = &request->api->options;
    const char *host = request_header(request, "Host"), *origin = request_header(request, "Origin");
    bool friendly = origin && is_listed(options->origins, origin);
    bool reads = strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
    if (options->origins)
        reply_header(request, "Vary", "Origin");
    if (friendly) {
        reply_header(request, "Access-Control-Allow-Origin", "%s", origin);
        reply_header(request, "Access-Control-Expose-Headers",
                     "Location, Content-Location, ETag, Retry-After, Freshet-Job-Status");
    }
    if (!options->tokens && host && !is_own_host(options, host)) {
        problem(request, 403,
                "Without tokens the daemon answers only to its own address, and not to this Host. "
                "Start it with --allow-host or --token-file.");
    } else if (!reads && !friendly && is_cross_site(request, origin, host)) {
        problem(request, 403,
                "A page of another site may not write here, unless the daemon lists it with "
                "--allow-origin.");
    } else if (friendly && strcmp(method, "OPTIONS") == 0) {
        reply_begin(request, 204, NULL);
        reply_header(request, "Access-Control-Allow-Methods", "GET, POST, DELETE");
        reply_header(request, "Access-Control-Allow-Headers",
                     "Authorization, Content-Type, Idempotency-Key, If-None-Match, Prefer");
        reply_header(request, "Access-Control-Max-Age", "600");
    }
    return request->reply.status == 0;
}

bool access_authorise(struct request *request)
{
    const struct tokens *tokens = request->api->options.tokens;
    if (!tokens || request->route->right == RIGHT_NONE)
        return true;
    const char *header = request_header(request, "Authorization");
    bool bearer = header && strncasecmp(header, "Bearer ", 7) == 0;
    enum right right =
        bearer ? tokens_right(tokens, header + 7 + strspn(header + 7, " ")) : RIGHT_NONE;
    if (right >= request->route->right)
        return true;
    if (right == RIGHT_READ)
        problem(request, 403, "This token may only read. Use one that may write.");
    else
        problem(request, 401, "%s Send one as \"Authorization: Bearer TOKEN\".",
                bearer ? "This token is not known." : "This needs a token.");
    reply_header(request, "WWW-Authenticate", "Bearer%s",
                 right == RIGHT_READ ? " error=\"insufficient_scope\"" : "");
    return false;
}
