/* For the parts of the library that are built on its public calls: failures as throws, and handles that a
 * pool owns. */
#ifndef GNEP_CALLS_H
#define GNEP_CALLS_H

#include "compiler/gnep.h"
#include "runtime/base/memory.h"

#include <stdbool.h>

/* Throws unless the call succeeded. A fault's diagnostics stay in the model. */
void gnep_need(gnep_error error);
/* For a call whose failure is an outcome, unless it is for lack of memory, which is thrown. */
bool gnep_fails(gnep_error error);
/* Why the model's last call failed, on one line. */
const char *gnep_failure_reason(gnep_pool *pool, const gnep_model *model);

/* An empty place for a handle. Whatever is in it at the end is freed with the pool. */
gnep_result **gnep_hold_result(gnep_pool *pool);
gnep_sensitivity **gnep_hold_sensitivity(gnep_pool *pool);
gnep_survey **gnep_hold_survey(gnep_pool *pool);
gnep_model **gnep_hold_model(gnep_pool *pool);
/* A copy that is freed with the pool. */
gnep_options *gnep_hold_options(gnep_pool *pool, const gnep_options *options);

#endif
