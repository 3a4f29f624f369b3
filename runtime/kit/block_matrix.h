/* Sparse solves with  blockdiag(B) + diag(weight) J,  where J is the penalised game's joint Jacobian and B
 * has a dense block for each player. */
#ifndef GNEP_BLOCK_MATRIX_H
#define GNEP_BLOCK_MATRIX_H

#include "runtime/kit/penalised.h"
#include "runtime/linear/sparse.h"

typedef struct {
  const gnep_system *system;
  gnep_sparse *factors;
  double *blocks; /* laid out as the game's `hessian`; for the caller to fill, like the weights */
  double *weight;
  double *entries, *diagonal, *whole; /* of the sparse matrix that stands for it */
} gnep_block_matrix;

gnep_block_matrix gnep_block_matrix_new(const gnep_penalised *game);
/* Factors it, with J as last linearised, and replaces the right side by the solution. False if it is
 * singular. */
bool gnep_block_matrix_solve(gnep_block_matrix *matrix, double *right_side);

#endif
