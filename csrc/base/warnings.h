/* What a reader must know before trusting a run's figures. A result carries it as "warnings". */
#ifndef PLATTER_BASE_WARNINGS_H
#define PLATTER_BASE_WARNINGS_H

#include <cjson/cJSON.h>
#include <stdbool.h>

/* A warning starts with this on stderr, but not in the result. */
#define WARNING_PREFIX "warning: "

/* Gives the result an empty list. */
void warnings_begin(cJSON *result);
void warnings_add(cJSON *result, const char *text);
void warnings_add_skipped(cJSON *result, double lines); /* nothing for 0 */

/* The array of texts. A result of an earlier release is first given those that its figures imply.
 */
const cJSON *warnings_of(cJSON *result);

/* For a replay that fell this far behind its trace. The text is to be freed. */
bool warning_is_due_for_lag(double lag_ms);
char *warning_of_backlog(double lag_ms);

#endif
