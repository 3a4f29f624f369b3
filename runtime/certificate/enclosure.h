/* Bounds on a player's rows over a box of their choices, and on the rows' first and second derivatives: the
 * chain rule in interval arithmetic, rounded outward. */
#ifndef GNEP_ENCLOSURE_H
#define GNEP_ENCLOSURE_H

#include "runtime/certificate/examiner.h"
#include "runtime/certificate/interval.h"

typedef struct gnep_enclosure {
  gnep_examiner *examiner;
  int order;     /* of the highest derivatives */
  size_t stride; /* the length of a jet */
  /* For each local node: its value, then n slopes, then an n by n Hessian of which the lower triangle is set.
   */
  gnep_interval *jets;
  gnep_regularity regularity; /* the worst of any term, over the last box */
  const bool *left_out;       /* by term, or NULL */
  long work;                  /* operations for one box */

  gnep_interval *known; /* scratch, by node of a pattern */
  double *traced;       /* likewise */
  bool branches;        /* some term may leave a value unused */
} gnep_enclosure;

gnep_enclosure *gnep_enclosure_new(gnep_examiner *examiner, int order);
void gnep_enclose(gnep_enclosure *enclosure, const gnep_interval *box);

static inline gnep_interval *gnep_jet(const gnep_enclosure *enclosure, int node) {
  return enclosure->jets + node * enclosure->stride;
}

/* Encloses all rows in examiner->enclosure at the choice y, on the branches that it takes in floating point.
 * Returns the cost. */
gnep_interval gnep_enclose_cost_at(gnep_examiner *examiner, const double *y);

/* Whether every symmetric matrix within a lower triangle is positive semidefinite. It is overwritten. */
bool gnep_is_surely_semidefinite(gnep_interval *matrix, int n);

#endif
