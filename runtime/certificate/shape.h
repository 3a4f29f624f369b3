/* What composition rules know of an expression, as a function of one player's variables within their bounds.
 */
#ifndef GNEP_SHAPE_H
#define GNEP_SHAPE_H

#include "runtime/certificate/examiner.h"
#include "runtime/certificate/interval.h"

enum { GNEP_NOT_POLYNOMIAL = 3 };

/* Convex and concave refer to the set where the expression is defined, which is then convex too. */
typedef struct {
  gnep_interval range;
  int degree; /* 0, 1, 2 or GNEP_NOT_POLYNOMIAL */
  bool convex, concave;
  bool log_convex; /* as is a sum of exponentials of convex functions */
  /* Unless 0: it is a product of powers of concave functions >= 0 with this sum of exponents, or minus one.
   */
  double exponents;
  /* If `line` is set: it is intercept + slope * y for one variable y, whose range that points to. */
  const gnep_interval *line;
  double slope, intercept;
  /* Unless 0: it is a sum of positive multiples of g^power, with each g >= 0 convex if power > 1 and else
   * concave. */
  double power;

} gnep_shape;

extern const gnep_shape gnep_shape_unknown;

gnep_shape gnep_shape_constant(double value);
gnep_shape gnep_shape_line(const gnep_interval *variable, double slope, double intercept);
gnep_shape gnep_shape_add(gnep_shape a, gnep_shape b);
gnep_shape gnep_shape_scale(gnep_shape a, double factor);
/* A term's shape, given its leaves'. `scratch` holds one for each node of the pattern's value. With
 * `branches`, the values of those nodes at some point, it is the shape of the branches taken there. */
gnep_shape gnep_shape_of_term(const gnep_term *term, const gnep_shape *leaves, gnep_shape *scratch,
                              const double *branches);
/* GNEP_OP_MIN or GNEP_OP_MAX if the choice is that of its two branches, and otherwise GNEP_OP_SELECT. */
gnep_op gnep_select_as_extreme(const gnep_node *nodes, const gnep_node *select, const gnep_shape *known);
/* A term's shape, piece by piece. */
gnep_shape gnep_shape_piecewise(gnep_pool *pool, const gnep_term *term, const gnep_shape *leaves,
                                gnep_shape *scratch);

/* In sign times the row, the quadratic terms, wherever they stand, add up to a positive semidefinite form,
 * and the rest are convex. `nodes` and `terms` are the shapes of the examiner's local nodes and terms;
 * `budget` counts down the work that a player's proofs may take. */
bool gnep_convex_as_quadratic(gnep_examiner *examiner, const gnep_shape *nodes, const gnep_shape *terms,
                              int row, double sign, long *budget);

#endif
