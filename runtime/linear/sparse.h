/* Solves with a sparse matrix whose values change while its pattern stays. It chooses the way by the
 * predicted cost: pivoted factors for a small matrix, supernodal ones for a large, and a Krylov method with
 * incomplete factors where exact ones would fill in. */
#ifndef GNEP_SPARSE_H
#define GNEP_SPARSE_H

#include "runtime/base/memory.h"

#include <stdbool.h>

typedef struct gnep_sparse gnep_sparse;

typedef enum { GNEP_SPARSE_PIVOTED, GNEP_SPARSE_INCOMPLETE, GNEP_SPARSE_SUPERNODAL } gnep_sparse_way;

/* A residual, as a share of the right side, for a step that is to count as exact. */
#define GNEP_FULL_ACCURACY 1e-11

/* The matrix has a diagonal, and `count` entries at (row, column). Entries at one place add up. */
gnep_sparse *gnep_sparse_new(gnep_pool *pool, int size, int count, const int *row, const int *column);
/* Takes new values. False if the matrix is singular, which only the solve may find out for a large one. */
bool gnep_sparse_factor(gnep_sparse *sparse, const double *diagonal, const double *entries);
/* Replaces the right side by the solution, which does not depend on `threads`. False if it found no finite
 * one, or the watch stopped it. */
bool gnep_sparse_solve(gnep_sparse *sparse, double accuracy, int threads, double *right_side);
/* Forgets what earlier matrices taught it, so that later results do not depend on them. */
void gnep_sparse_reset(gnep_sparse *sparse);
/* How many solves would take as long as the last factorisation, by prediction; 0 if it was cheap. */
double gnep_sparse_solves_per_factorisation(const gnep_sparse *sparse);
/* How the last system was solved. */
gnep_sparse_way gnep_sparse_last_way(const gnep_sparse *sparse);

#endif
