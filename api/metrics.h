/* What has been served: a line in the log for each request, and counts for Prometheus. */
#ifndef FRESHET_API_METRICS_H
#define FRESHET_API_METRICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TALLIES = 400, DURATION_BUCKETS = 9 };

struct request;

/* Only touched on the loop. */
struct metrics {
    struct {
        const struct route *route; /* NULL for a request that has none */
        unsigned status;
        uint64_t count;
    } tallies[TALLIES];
    size_t tally_count;
    uint64_t durations[DURATION_BUCKETS + 1]; /* the last is for all that are longer */
    double seconds;
};

/* For a request that has ended, whole or not. */
void metrics_record(const struct request *request, bool whole);

#endif
