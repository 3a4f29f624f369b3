/* LU factors with partial pivoting, by KLU. They tell a singular matrix, and need no nearby one, but their
 * cost cannot be predicted. The last pivot order is reused for as long as solutions come out accurate. */
#ifndef GNEP_PIVOTED_H
#define GNEP_PIVOTED_H

#include "runtime/linear/compressed.h"

#include <stdbool.h>

typedef struct gnep_pivoted gnep_pivoted;

/* The matrix must outlive the factors, and its rows must be balanced. */
gnep_pivoted *gnep_pivoted_new(gnep_pool *pool, const gnep_compressed *matrix);
/* Factors the matrix's present values. False if it is singular. */
bool gnep_pivoted_factor(gnep_pivoted *factors);
/* False if there is no finite solution. */
bool gnep_pivoted_solve(gnep_pivoted *factors, const double *right_side, double *solution);
/* Forgets the pivot order. */
void gnep_pivoted_reset(gnep_pivoted *factors);

#endif
