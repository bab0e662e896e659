/* Gathers the sections that a reader finds, and makes the result's channel of them. */
#ifndef FRESHET_SCHEMA_IMPORT_SECTIONS_H
#define FRESHET_SCHEMA_IMPORT_SECTIONS_H

#include "schema/import/importer.h"

/* Adds a section with no points yet to a list, and gives it. `name` may be empty. NULL after a
 * fault. */
json_t *section_add(struct importer *importer, json_t *sections, size_t line, const char *name,
                    double x);
/* Adds a roughness zone to a section, in place of one that it leaves with no width. */
void section_add_zone(json_t *section, double from, double manning);
/* Puts the sections in order, checks them and adds them to the result, which has any structures
 * already. With `directed` the format itself says which way the river runs. */
bool sections_finish(struct importer *importer, json_t *sections, bool directed);

#endif
