/* The results that tell the channel and the flood plains apart. Only a river with plains or levees
 * has them, and its layout then says `plains`. In tables they come after all other columns. */
#ifndef FRESHET_SCHEMA_RESULTS_PLAINS_H
#define FRESHET_SCHEMA_RESULTS_PLAINS_H

#include "schema/results/table.h"
#include "solver/record/envelope.h"

enum { PLAIN_PEAKS = 11, PLAIN_SAMPLE_FIELDS = 5 };

/* Of the envelope and the gauge table, and of a gauge's hydrographs. */
extern const struct column plain_peak_columns[PLAIN_PEAKS],
    plain_sample_columns[PLAIN_SAMPLE_FIELDS];

/* Whether that one of the peaks is a hazard class, which is held as its number. */
bool plain_peak_is_hazard(size_t column);

/* In the scenario's units. What does not apply is NAN. */
void plain_peaks(const struct envelope *envelope, size_t point, const struct units *units,
                 double values[PLAIN_PEAKS]);
void plain_sample(const struct readings *gauges, size_t gauge, const struct units *units,
                  double values[PLAIN_SAMPLE_FIELDS]);

#endif
