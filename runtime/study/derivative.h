/* How a solution moves with a param, by the implicit function theorem. The param is a variable of the game
 * that is fixed at 0, so that its column of J is the derivative of F. */
#ifndef GNEP_DERIVATIVE_H
#define GNEP_DERIVATIVE_H

#include "runtime/study/tangent.h"

typedef struct {
  /* The derivatives, for a rise in the param. NaN where the conditions do not determine one. */
  double *z, *node;
  bool exists;     /* if not, all that depends on a decision is NaN */
  int loose;       /* the first unknown that is not determined, or -1; variables come before multipliers */
  int kink;        /* an unknown that leaves its bound for a move of the param in one direction only, or -1 */
  int corner;      /* a term that is at a point where it changes its branch, or -1 */
  int leaves_kink; /* a term whose kink the solution leaves in one direction only, or -1 */
} gnep_derivative;

/* `bound_nodes` has, for the lower and then the upper bound of each variable, the node that it moves with, or
 * -1. */
gnep_derivative gnep_derive(gnep_pool *pool, gnep_system *system, const double *z, int param,
                            const int *bound_nodes);
/* The same for the solution of a model, which may lie on kinks. It is sharpened first. The param is the last
 * variable. */
gnep_derivative gnep_derive_solution(gnep_pool *pool, gnep_system *system, double *z, int param,
                                     const int *bound_nodes);

#endif
