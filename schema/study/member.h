/* What is kept of a run beyond the first: a row of its peaks, and for a member of an ensemble the
 * values that percentiles are taken of. Those are one list: the measures of each gauge and then of
 * each structure; the two hydrographs of each; and the envelope's arrays. What never happens is
 * infinitely late, and what does not apply is NAN. */
#ifndef FRESHET_SCHEMA_STUDY_MEMBER_H
#define FRESHET_SCHEMA_STUDY_MEMBER_H

#include "schema/results/compute.h"
#include "schema/results/table.h"

/* A key of a place in the summary. */
struct place_measure {
    struct column column;
    const char *chance; /* for a time, the key of the chance that it comes at all */
    const char *needs;  /* it does not apply where this key is null */
};

/* Gauges or structures. */
struct place_kind {
    const char *key;
    const struct place_measure *measures;
    size_t measure_count;
    const char *hydrographs[2];
};

enum { GAUGES, STRUCTURES, PLACE_KINDS };
enum { ENVELOPE_BANDS = 5 };

extern const struct place_kind place_kinds[PLACE_KINDS];
/* Indices of envelope_columns. */
extern const size_t envelope_bands[ENVELOPE_BANDS];

/* The same for all members, whatever they vary. */
struct member_form {
    size_t places[PLACE_KINDS];
    size_t times, points;    /* of the bands */
    double interval;         /* s */
    size_t samples_per_time; /* each time keeps the greatest of so many samples around it */
    size_t points_apart;     /* the bands have every so many of the scenario's own points */
    size_t first_sample, first_peak, count; /* in the list */
    size_t block;                           /* values in a chunk */
};

struct member_form member_form(const struct model *unvaried, const struct plan *plan);
/* The x of the bands' points, in metres; NULL when memory runs out. */
double *member_band_x(const struct model *unvaried, const struct member_form *form,
                      struct arena *arena);

static inline size_t member_block_length(const struct member_form *form, size_t block)
{
    size_t left = form->count - block * form->block;
    return left < form->block ? left : form->block;
}

/* Runs a variant without profiles. Puts its values, with the envelope's at `band_x`, unless `form`
 * is NULL. Gives its `row`: {warnings, gauges, structures}. */
enum compute_status member_run(const struct scenario *variant, const struct member_form *form,
                               const double *band_x, size_t run, const struct chunk_sink *sink,
                               json_t **row, json_t **error);

#endif
