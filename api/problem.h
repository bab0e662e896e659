/* Error replies, as RFC 9457 problems. */
#ifndef FRESHET_API_PROBLEM_H
#define FRESHET_API_PROBLEM_H

#include "api/request.h"

void problem(struct request *request, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* With more members. Takes the reference to them, which may be NULL. */
void problem_with(struct request *request, unsigned status, const char *detail, json_t *members);
/* For a word that is not one of those known; `kind` says what it was meant to be. */
void problem_word(struct request *request, const char *kind, const char *word,
                  const char *const *known);

/* These give true if all is well, and otherwise reply with the problem. */
bool accept_stored(struct request *request, enum store_status status);
bool accept_scenario(struct request *request, enum scenario_status status,
                     const struct scenario *scenario);

#endif
