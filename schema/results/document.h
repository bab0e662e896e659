/* Writes a result document from chunks, a part at a time, so that one of any size can be streamed
 * in little memory. It shows what had been published when it was opened. */
#ifndef FRESHET_SCHEMA_RESULTS_DOCUMENT_H
#define FRESHET_SCHEMA_RESULTS_DOCUMENT_H

#include "schema/results/chunk.h"
#include "schema/results/table.h"

#include <stdint.h>

struct document_query {
    enum format format;
    int digits;
    double time;       /* of the one profile wanted, s; NAN for all */
    const char *gauge; /* NULL for all */
    double from, to;   /* ms since 1970; infinite for no limit */
    size_t max_points; /* of a hydrograph; 0 for all */
    size_t max_rows;   /* of an ensemble */
    bool succeeded;    /* the job as a whole, and not just its first run */
};

enum document_status {
    DOCUMENT_OK,
    DOCUMENT_UNFINISHED, /* it exists only once the job has succeeded */
    DOCUMENT_NO_SUCH_GAUGE,
    DOCUMENT_NO_ENSEMBLE,
    DOCUMENT_TOO_FEW_POINTS, /* to keep every peak */
    DOCUMENT_UNREADABLE,
};

struct document;

extern const struct document_type document_summary, document_profiles, document_hydrographs,
    document_envelope, document_ensemble;

struct document_query document_whole(void);
/* `*opened` is to be closed whatever the status. */
enum document_status document_open(struct document **opened, const struct document_type *type,
                                   struct chunk_source source, const struct document_query *query);
/* Adds parts until `out` holds at least `enough` bytes or the document ends. */
enum document_status document_write(struct document *document, struct buffer *out, size_t enough);
bool document_is_written(const struct document *document);
void document_close(struct document *document);

#endif
