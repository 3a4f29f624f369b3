/* LAPACK's factorisations, for square matrices of 200 rows or more. It is loaded at first use: loading
 * OpenBLAS takes longer than compiling and solving a small game.
 *
 * A call runs on a stack of known size and on one thread, so that its digits do not depend on the machine's
 * cores, and it is abandoned if the watch says to stop. */
#ifndef GNEP_LAPACK_H
#define GNEP_LAPACK_H

#include <stdbool.h>

typedef enum { GNEP_LAPACK_LU, GNEP_LAPACK_CHOLESKY, GNEP_LAPACK_EIGEN } gnep_lapack_routine;

/* Whether a matrix of this size is worth it, and it is there. */
bool gnep_lapack_takes(int n);
/* Whether, since this thread last asked, one was worth it and it was not installed. */
bool gnep_lapack_was_missed(void);
/* Runs dgetrf, dpotrf or dsyev on `a`. The first sets `pivots` and the last `values`; the other is NULL.
 * False if it failed or was stopped. */
bool gnep_lapack_run(gnep_lapack_routine routine, double *a, int n, int *pivots, double *values);

#endif
