/* The quasi-Newton updates. */
#ifndef GNEP_SECANT_H
#define GNEP_SECANT_H

#include "runtime/base/memory.h"

#include <stdbool.h>

/* The BFGS formula, applied to the inverse (n by n), so that afterwards inverse y = s. It needs y's > 0, and
 * then keeps the matrix positive definite. `scratch` holds n. */
void gnep_bfgs_update(double *inverse, int n, const double *s, const double *y, double *scratch);

struct gnep_correction {
  double *s, *u, *w;
};

/* Broyden's matrix B = M + sum of u s', kept as its corrections so that M may stay sparse. Start one with the
 * first three fields; setting `count` to 0 makes it M again. */
typedef struct {
  gnep_pool *pool;
  int size, most; /* of a vector; of corrections */
  int count;
  GNEP_VECTOR(struct gnep_correction) corrections;
} gnep_broyden;

/* Given B s and B^-1 y, changes B by the least matrix that makes B s = y. False if there is no room, or B
 * would be singular. */
bool gnep_broyden_update(gnep_broyden *matrix, const double *s, const double *y, const double *b_s,
                         const double *inverse_y);
/* Turns M v into B v, or M' v into B' v. */
void gnep_broyden_multiply(const gnep_broyden *matrix, bool transposed, const double *v, double *product);
/* Turns M^-1 r into B^-1 r. */
void gnep_broyden_solve(const gnep_broyden *matrix, double *solution);

#endif
