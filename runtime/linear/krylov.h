/* Solving by the generalised conjugate residual method, which is GMRES in a form that tolerates an inexact
 * preconditioner. With good factors it is their refinement, and with incomplete ones a solver of its own. */
#ifndef GNEP_KRYLOV_H
#define GNEP_KRYLOV_H

#include "runtime/linear/compressed.h"

#include <stdbool.h>

typedef struct gnep_krylov gnep_krylov;

typedef struct {
  void (*precondition)(void *context, const double *right_side, double *solution);
  void *context;
  double accuracy; /* the residual that is asked for, as a share of the right side */
  int most_steps;  /* it gives up as soon as its pace shows that these will not do */
  int threads;
} gnep_krylov_task;

typedef struct {
  bool converged;  /* to the accuracy asked for, or as far as rounding allows */
  double residual; /* as a share of the right side */
  int steps;
} gnep_krylov_outcome;

/* The matrix must outlive it, and its rows must be balanced. */
gnep_krylov *gnep_krylov_new(gnep_pool *pool, const gnep_compressed *matrix);
gnep_krylov_outcome gnep_krylov_solve(gnep_krylov *krylov, const gnep_krylov_task *task,
                                      const double *right_side, double *solution);

#endif
