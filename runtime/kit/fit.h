/* Fitting some of a point's unknowns, such as its multipliers, to the conditions. */
#ifndef GNEP_FIT_H
#define GNEP_FIT_H

#include "runtime/system/system.h"

/* Least squares in the entries of z that are `open`. It heeds the thread's watch. */
void gnep_fit(gnep_pool *pool, gnep_system *system, const bool *open, double *z);

#endif
