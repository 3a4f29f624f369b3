/* What counts at a point where some values or slopes are not finite.
 *
 * 0 times infinity is not 0: a weight or a slope that merely happens to vanish leaves the product undefined.
 * Only an untaken branch, a constant factor of 0, or a constraint that holds and has no price drops a term.
 */
#ifndef GNEP_UNDEFINED_H
#define GNEP_UNDEFINED_H

#include "runtime/system/internals.h"

/* By edge, at the system's last point: whether it is part of F. */
bool *gnep_counted_edges(gnep_pool *pool, const gnep_system *system);
/* Sets system->inner->undefined, and says whether any row is. An infinite row counts even if what uses it is
 * finite, as in 1 / (1 / x + 1 / y) at 0: the slopes there are lost. */
bool gnep_find_undefined_rows(gnep_system *system);

/* A distance from a bound at which slopes have values, and a variable still counts as on it. */
double gnep_least_margin(double bound);
/* Moves the variables that are on a bound that far inside, and says whether the game is defined there. */
bool gnep_step_off_bounds(gnep_system *system, double *z);

#endif
