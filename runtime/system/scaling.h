/* Between scaling.c and drift.c. */
#ifndef GNEP_SCALING_H
#define GNEP_SCALING_H

#include "runtime/system/system.h"

struct gnep_scaling {
  double *anchor;   /* by equation of F: the size of its terms at z = 0; infinite if they are undefined */
  bool *anchored;   /* by equation of F */
  bool *passes;     /* by equation of F: whether it gives units in this round */
  bool *deep;       /* by unknown */
  double *terms;    /* by unknown: the absolute sum of its equation's terms */
  int *equation_of; /* by row of the game: where its terms count, or -1 */
  bool all_anchored;
};

/* magnitude = terms + |J| size, with `sizes` for z; the auxiliary unknowns' magnitudes are their
 * sizes. */
void gnep_spread_forward(gnep_system *system, const double *terms, const double *sizes, double *magnitude);
/* Leaves in `effect`, for each unknown, the largest share of a passing equation's magnitude that it changes
 * per unit. `inverse` is scratch, as long as z. */
void gnep_spread_backward(gnep_system *system, double *inverse, double *effect);

#endif
