/* A game's rows and terms at one point, with the terms' derivatives. */
#ifndef GNEP_VALUES_H
#define GNEP_VALUES_H

#include "runtime/game/game.h"

typedef struct {
  double *node;      /* the variables, then the rows */
  double *term;      /* for each term */
  double *gradient;  /* for each slot */
  double *curvature; /* for each curvature; it follows `gradient` in one array, and is followed by a 1 */
  int threads;       /* that the kernels may use; the results do not depend on it */
} gnep_values;

gnep_values gnep_values_new(gnep_pool *pool, const gnep_game *game);
/* The forward sweep: all but `curvature`. */
void gnep_values_compute(gnep_values *values, const gnep_game *game, const double *x);
/* `curvature`, at the same point. */
void gnep_values_curve(gnep_values *values, const gnep_game *game);

#endif
