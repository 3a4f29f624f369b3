/* Solves by supernodal factors and their refinement. If that goes badly, the order is made again, with weak
 * pivots in pairs; and if the factors are still unstable, their diagonal is shifted. */
#ifndef GNEP_EXACT_H
#define GNEP_EXACT_H

#include "runtime/linear/elimination.h"
#include "runtime/linear/krylov.h"

typedef struct gnep_exact gnep_exact;

/* The matrix must outlive it, and its rows must be balanced. Nothing is analysed until it is asked for. */
gnep_exact *gnep_exact_new(gnep_pool *pool, const gnep_compressed *matrix);
/* As gnep_guess_cost. */
double gnep_exact_guess(gnep_exact *exact);
/* Only the plan's totals may be read. NULL if the watch stopped the ordering. */
const gnep_elimination *gnep_exact_plan(gnep_exact *exact);
/* Says that the matrix has new values. */
void gnep_exact_renew(gnep_exact *exact);
/* The task's preconditioner and steps are set here. */
gnep_krylov_outcome gnep_exact_solve(gnep_exact *exact, gnep_krylov *krylov, gnep_krylov_task task,
                                     const double *right_side, double *solution);
/* Forgets the pairs and the shift. */
void gnep_exact_reset(gnep_exact *exact);

#endif
