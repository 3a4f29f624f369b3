/* LU factors of a sparse matrix whose values change while its pattern stays, by KLU.
 * The pattern is analysed once, and the last pivot order is reused for as long as solutions come out
 * accurate. */
#ifndef GNEP_SPARSE_H
#define GNEP_SPARSE_H

#include "runtime/base/memory.h"

#include <stdbool.h>

typedef struct gnep_sparse gnep_sparse;

/* The matrix has a diagonal, and `count` entries at (row, column). Entries at one place add up. It is
 * `balanced` if the absolute values in each row will sum to about 1. */
gnep_sparse *gnep_sparse_new(gnep_pool *pool, int size, int count, const int *row, const int *column,
                             bool balanced);
/* False if the matrix is singular. */
bool gnep_sparse_factor(gnep_sparse *sparse, const double *diagonal, const double *entries);
/* Replaces the right side by the solution. False if there is no finite one. */
bool gnep_sparse_solve(gnep_sparse *sparse, double *right_side);
/* Forgets the pivot order, so that later results do not depend on earlier matrices. */
void gnep_sparse_reset(gnep_sparse *sparse);

#endif
