/* The keys of a surveyed section. */
#ifndef FRESHET_SCHEMA_READ_SURVEY_H
#define FRESHET_SCHEMA_READ_SURVEY_H

#include "schema/read/reader.h"

#define SURVEY_KEYS "points", "banks", "ineffective", "obstructions", "levees", "plain_lengths"

extern const struct measure measure_station;

void read_survey(struct reader *reader, const struct node *node, struct section *section);
/* Once the section's roughness has been read. */
void check_survey_roughness(struct reader *reader, const struct node *node,
                            const struct section *section);

#endif
