/* Whether a matrix is symmetric once its rows are scaled, as that of a game with a potential is. Elimination
 * keeps that, so half of its work can be copied from the other half. */
#ifndef GNEP_SYMMETRY_H
#define GNEP_SYMMETRY_H

#include "runtime/linear/compressed.h"

#include <stdbool.h>

typedef struct gnep_symmetry gnep_symmetry;

/* The matrix must outlive it, and its rows must be balanced. */
gnep_symmetry *gnep_symmetry_new(gnep_pool *pool, const gnep_compressed *matrix);
/* For the present values: r with r[i] A[i, j] = r[j] A[j, i], or NULL if there is none. A row with nothing
 * but its diagonal gives its unknown at once; it gets r = 0, and its column is not looked at. */
const double *gnep_symmetry_find(gnep_symmetry *symmetry);

#endif
