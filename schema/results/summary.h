/* Puts the end of a run into words and the scenario's units: its summary, or why it failed. */
#ifndef FRESHET_SCHEMA_RESULTS_SUMMARY_H
#define FRESHET_SCHEMA_RESULTS_SUMMARY_H

#include "schema/results/table.h"
#include "schema/scenario.h"
#include "solver/run.h"

/* x, bed, then the envelope's values. The hazard class is held as its number, and the columns
 * after it exist only with an incremental rise. */
enum { ENVELOPE_VALUES = 10, ENVELOPE_COLUMNS = 2 + ENVELOPE_VALUES, HAZARD_COLUMN = 9 };
extern const struct column envelope_columns[ENVELOPE_COLUMNS];

static inline size_t envelope_column_count(bool incremental_rise)
{
    return incremental_rise ? ENVELOPE_COLUMNS : HAZARD_COLUMN + 1;
}

/* A value that does not apply is NAN. */
void envelope_values(const struct envelope *envelope, size_t point, const struct units *units,
                     double values[ENVELOPE_VALUES]);
/* "H1" to "H6", or NULL where it stayed dry. */
const char *hazard_name(double hazard);

json_t *summary_make(const struct scenario *scenario, const struct outcome *outcome,
                     double compute_seconds);
json_t *summary_failure(const struct scenario *scenario, struct run_end end);

#endif
