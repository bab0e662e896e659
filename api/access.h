/* Who may ask what: tokens, and the guards against other sites that a browser visits. */
#ifndef FRESHET_API_ACCESS_H
#define FRESHET_API_ACCESS_H

#include "api/request.h"

/* These reply and give false if the request is to go no further. The first comes before the route
 * is found, and answers a browser's preflight. */
bool access_admit(struct request *request, const char *method);
bool access_authorise(struct request *request);

#endif
