/* Dense square matrices, stored row by row.
 *
 * Large ones go to LAPACK. Small ones, and all if it is absent, use the plain loops here. A large
 * factorisation also fails if the watch stops it. */
#ifndef GNEP_DENSE_H
#define GNEP_DENSE_H

#include "runtime/base/memory.h"

#include <stdbool.h>

/* Replaces a by its LU factors. False if it is singular. */
bool gnep_dense_factor(double *a, int *pivots, int n);
void gnep_dense_solve(const double *factors, const int *pivots, int n, double *right_side);

/* Replaces the lower triangle of a symmetric matrix by its Cholesky factor. False unless positive definite.
 */
bool gnep_dense_cholesky(double *a, int n);

/* Eigenvalues of a symmetric matrix, least first. Row i of `a` becomes the unit eigenvector of values[i]. */
void gnep_dense_eigen(gnep_pool *pool, double *a, int n, double *values);

#endif
