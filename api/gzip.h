/* Compresses replies for the clients that take gzip. */
#ifndef FRESHET_API_GZIP_H
#define FRESHET_API_GZIP_H

#include "api/request.h"

/* Replaces the reply's body, or the next piece of a stream, if it is worth it. Not on the loop. */
void gzip_reply(struct request *request);
void gzip_end(struct request *request);

#endif
