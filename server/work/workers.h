/* The daemon's own threads that compute. They are not libuv's, because its pool is shared with
 * requests and cannot stop work that has begun. There is one more than was asked for, which takes
 * only short jobs, and only while all the others are held up. */
#ifndef FRESHET_SERVER_WORK_WORKERS_H
#define FRESHET_SERVER_WORK_WORKERS_H

#include "server/work/dispatch.h"

struct workers;

/* NULL if memory runs out. `*started` is cleared if not all threads could be. */
struct workers *workers_start(struct dispatch *dispatch, size_t count,
                              const struct dispatch_options *options, bool *started);
/* After the dispatch has been halted. Gives false if a thread has not stopped within a few seconds:
 * the process should then end without freeing anything. */
bool workers_stop(struct workers *workers);
size_t workers_busy(struct workers *workers);

#endif
