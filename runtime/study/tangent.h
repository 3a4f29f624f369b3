/* The optimality conditions near a solution, to first order.
 *
 * An unknown is free, and then its F stays 0, or held at a bound. That makes one linear equation for each:
 * M d = r, where M has the rows of J for the free unknowns and those of the identity for the held ones. M is
 * measured in the system's scaling. Its null space holds the directions in which other solutions may lie. */
#ifndef GNEP_TANGENT_H
#define GNEP_TANGENT_H

#include "runtime/base/numeric.h"
#include "runtime/kit/run.h"

/* Below this share of its scale, a distance to a bound, a slope or a part of a direction counts as none. */
#define GNEP_NEGLIGIBLE 1e-7

typedef struct {
  gnep_system *system; /* it must stay judged at the solution */
  signed char *side;   /* by unknown: -1 or 1 at its lower or upper bound, otherwise 0 */
  bool *weak;          /* by unknown: at a bound, but not pressed against it */
  bool *held;          /* by unknown; a weak one may be either, and is free at first */
  int weak_count;
  double growth; /* an estimate of the norm of M's inverse; may be infinite */
  double *d1, *d2, *damping, *work;
  gnep_random random;
} gnep_tangent;

/* Judges the system at z, classifies the unknowns and factors M. */
gnep_tangent *gnep_tangent_new(gnep_pool *pool, gnep_system *system, const double *z);
/* After a change to `held`. */
void gnep_tangent_factor(gnep_tangent *tangent);
bool gnep_tangent_is_singular(const gnep_tangent *tangent);
/* The change in z that keeps the free unknowns' F at 0 although F moves by `push`, while the held ones move
 * by `shift`. Of many, it is the shortest; false if there is none. */
bool gnep_tangent_solve(gnep_tangent *tangent, const double *push, const double *shift, double *change);
/* A random direction in M's null space, whose largest entry is one unit; false if there is none. */
bool gnep_tangent_null_direction(gnep_tangent *tangent, double *direction);
/* The dimension of the null space, as seen in the variables alone. It forms M as a dense matrix. */
int gnep_tangent_freedom(gnep_tangent *tangent, gnep_pool *pool);

/* Takes a solution as near to exact as Newton's method gets it. */
void gnep_sharpen(gnep_pool *pool, gnep_control *control, gnep_system *system, double *z);

#endif
