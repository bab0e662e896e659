/* The table of routes, and their handlers. schema/openapi.json describes the same, and tests hold
 * the two together. */
#ifndef FRESHET_API_ROUTES_H
#define FRESHET_API_ROUTES_H

#include "api/request.h"

struct route {
    const char *method;
    const char *path; /* a "*" stands for one segment, and a "**" for the rest */
    handler *handle;
    enum right right; /* that a token must have */
    bool slow;        /* runs on the thread pool */
    const char *parameters[16];
};

/* These reply with a problem and give false, or the first sets the request's route and name. */
bool route_request(struct request *request, const char *method, const char *path);
bool route_check_parameters(struct request *request);

/* jobs.c */
handler jobs_submit, jobs_list, jobs_cancel, jobs_delete, jobs_scenario;
/* From the query. Replies with a problem and gives false if that is wrong. */
bool read_job_filter(struct request *request, struct job_filter *filter);
void write_job(struct buffer *out, const struct job *job);
/* Replies with the request's job. */
void reply_job(struct request *request, unsigned status);

/* watch.c */
handler watch_job, watch_events;
void watch_changed(void *api, int64_t number);
void watch_end(struct request *request);
void watch_release_all(struct api *api);

/* results.c */
handler results_summary, results_envelope, results_ensemble, results_profiles, results_hydrographs;

/* import.c */
handler import_body;

/* metrics.c */
handler metrics_serve;

/* page.c */
handler page_file;

/* about.c */
handler about_health, about_check, about_schemes, about_examples, about_example, about_schema,
    about_openapi;

#endif
