/* Incomplete LU factors, with no entries but the matrix's own: the preconditioner for a graph whose exact
 * factors would fill in. Unknowns are taken as numbered, so a multiplier comes after the variables that give
 * it a pivot. The matrix's rows must be balanced. */
#ifndef GNEP_INCOMPLETE_H
#define GNEP_INCOMPLETE_H

#include "runtime/linear/compressed.h"

typedef struct gnep_incomplete gnep_incomplete;

/* The matrix must outlive the factors. */
gnep_incomplete *gnep_incomplete_new(gnep_pool *pool, const gnep_compressed *matrix);
void gnep_incomplete_factor(gnep_incomplete *factors);
void gnep_incomplete_solve(const gnep_incomplete *factors, const double *right_side, double *solution);

#endif
