/* LU factors in an order that is fixed in advance, so that every matrix of one pattern costs the same.
 *
 * Rows are exchanged only within a dense block, and a pivot that is still tiny is raised. The factors are
 * thus those of a nearby matrix, and a solution needs refinement. The matrix's rows must be balanced. */
#ifndef GNEP_SUPERNODAL_H
#define GNEP_SUPERNODAL_H

#include "runtime/linear/elimination.h"

#include <stdbool.h>

typedef struct gnep_supernodal gnep_supernodal;

/* The matrix must outlive the factors; its graph and the plan need not. */
gnep_supernodal *gnep_supernodal_new(gnep_pool *pool, const gnep_compressed *matrix,
                                     const gnep_compressed *graph, const gnep_elimination *plan);
/* Factors the matrix's present values, with the diagonal moved away from 0 by `shift`. With `mirrors`, a
 * symmetric matrix takes half the work, but its errors grow more if pivots are small. False if the watch
 * stopped it. */
bool gnep_supernodal_factor(gnep_supernodal *factors, double shift, bool mirrors, int threads);
void gnep_supernodal_solve(gnep_supernodal *factors, const double *right_side, double *solution);

#endif
