/* A scenario with all the runs that it asks for. They are independent, so any thread or machine may
 * do any of them; each leaves chunks, from which the conclusion is drawn in a fixed order. An open
 * study is only read. */
#ifndef FRESHET_SCHEMA_STUDY_STUDY_H
#define FRESHET_SCHEMA_STUDY_STUDY_H

#include "schema/results/compute.h"

struct study {
    struct scenario scenario;
    json_t *given;        /* the document without its defaults; NULL for a single run */
    struct limits limits; /* of its variants */
    const double *band_x; /* of an ensemble's bands along the river (member.h) */
};

/* For a scenario that has been read into the study. A variant may have `most_cells`, or as many as
 * the scenario's grids. Gives false when memory runs out. The study must stay where it is. */
bool study_prepare(struct study *study, size_t most_cells);
/* Reads a scenario that has been accepted, and prepares it. It is to be closed either way. */
bool study_open(struct study *study, const struct buffer *text, int64_t submitted,
                size_t most_cells);
void study_close(struct study *study);

/* The scenario of a member, counted from 1, for the caller to free; NULL when memory runs out. */
json_t *study_member(const struct study *study, size_t member);

/* As compute_scenario, and puts the run's row last. The failure of a run but the first is no
 * failure of the study: the caller hands its error to study_put_failure. */
enum compute_status study_run(const struct study *study, size_t run, const struct chunk_sink *sink,
                              json_t **error);
bool study_put_failure(const struct study *study, size_t run, json_t *error,
                       const struct chunk_sink *sink);

/* Once all runs have their rows: puts the ensemble, and the summary with the grid check and with
 * the warnings of both. */
enum compute_status study_conclude(const struct study *study, struct chunk_source source,
                                   const struct chunk_sink *sink, json_t **error);

#endif
