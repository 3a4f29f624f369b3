/* Sparse solves with  blockdiag(B) + diag(weight) J,  where J is a system's Jacobian and B
 * has a dense block for each player. */
#ifndef GNEP_BLOCK_MATRIX_H
#define GNEP_BLOCK_MATRIX_H

#include "runtime/linear/sparse.h"
#include "runtime/system/system.h"

typedef struct {
  const gnep_system *system;
  gnep_sparse *factors;
  double *blocks; /* player by player, and row by row; for the caller to fill, like the weights */
  double *weight;
  double *entries, *diagonal, *whole; /* of the sparse matrix that stands for it */
} gnep_block_matrix;

gnep_block_matrix gnep_block_matrix_new(gnep_pool *pool, const gnep_system *system);
/* Factors it, with J as last linearised, and replaces the right side by the solution. False if it is
 * singular. */
bool gnep_block_matrix_solve(gnep_block_matrix *matrix, double *right_side);

#endif
