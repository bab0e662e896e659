/* Chooses among the reaches of a file that has several. */
#ifndef FRESHET_SCHEMA_IMPORT_REACHES_H
#define FRESHET_SCHEMA_IMPORT_REACHES_H

#include "schema/import/importer.h"

enum { MOST_REACHES = 2000 };

/* `names` lists [river, reach] for each; the river may be empty. Gives the places of those that
 * were asked for, in that order, as a list for the caller to free; NULL after a fault. */
json_t *reaches_choose(struct importer *importer, json_t *names);

#endif
