#include "api/gzip.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

enum { SMALLEST_BODY = 512, GZIP_WINDOW = 15 + 16, MEMORY_LEVEL = 8 };

/* Reads a list like "br, gzip;q=0.8, *;q=0". */
static bool takes_gzip(const char *list)
{
    bool any = false;
    while (list && *(list += strspn(list, " \t,"))) {
        size_t name = strcspn(list, " \t;,"), item = strcspn(list, ",");
        const char *weight = memchr(list, '=', item);
        bool wanted = !weight || strtod(weight + 1, NULL) > 0;
        if (name == 4 && strncasecmp(list, "gzip", name) == 0)
            return wanted;
        any = *list == '*' ? wanted : any;
        list += item;
    }
    return any;
}

static void begin(struct request *request)
{
    struct reply *reply = &request->reply;
    reply_header(request, "Vary", "Accept-Encoding");
    if (reply->body.size < SMALLEST_BODY || !takes_gzip(request_header(request, "Accept-Encoding")))
        return;
    reply->gzip = calloc(1, sizeof *reply->gzip);
    /* Numbers shrink little further at the slower levels. */
    if (reply->gzip && deflateInit2(reply->gzip, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW,
                                    MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK)
        reply_header(request, "Content-Encoding", "gzip");
    else
        gzip_end(request);
}

void gzip_reply(struct request *request)
{
    enum { PIECE = 1 << 16 };
    struct reply *reply = &request->reply;
    if (reply->body.failed || reply->broken)
        return;
    if (!reply->begun)
        begin(request);
    z_stream *stream = reply->gzip;
    if (!stream)
        return;
    struct buffer packed = {0};
    stream->next_in = (Bytef *)reply->body.data;
    stream->avail_in = (uInt)reply->body.size;
    while ((stream->next_out = (Bytef *)buffer_reserve(&packed, PIECE))) {
        stream->avail_out = PIECE;
        deflate(stream, reply->more ? Z_NO_FLUSH : Z_FINISH);
        packed.size += PIECE - stream->avail_out;
        if (stream->avail_out > 0)
            break;
    }
    buffer_free(&reply->body);
    reply->body = packed;
}

void gzip_end(struct request *request)
{
    if (request->reply.gzip)
        deflateEnd(request->reply.gzip);
    free(request->reply.gzip);
    request->reply.gzip = NULL;
}
