/* A matrix with its cheap auxiliary unknowns substituted away.
 *
 * The unknowns after the first `wanted` are auxiliary: each equals the sum of its row's entries times their
 * unknowns, and those entries come before the ones of its column. One with few inputs or few uses is replaced
 * by its definition. That is exact, and leaves the nearly symmetric pattern that orderings need: what remains
 * of a road's flow and its travel time is one unknown, which both reads and feeds the road's users. */
#ifndef GNEP_CONDENSED_H
#define GNEP_CONDENSED_H

#include "runtime/base/memory.h"

typedef struct {
  int size, count;   /* of the unknowns and entries that remain; the wanted unknowns keep their numbers */
  int *original;     /* for each unknown that remains */
  int *row, *column; /* for each entry */
  double *value;     /* for each entry */
  struct gnep_substitution *substitution;
} gnep_condensed;

/* `row` and `column` must outlive it. */
gnep_condensed gnep_condense(gnep_pool *pool, int size, int wanted, int count, const int *row,
                             const int *column);
/* Sets its values from those of the original entries. */
void gnep_condensed_fill(gnep_condensed *condensed, const double *value);

#endif
