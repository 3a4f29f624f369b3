/* The methods that other code calls, to solve a derived game or to finish a point. */
#ifndef GNEP_SUBPROBLEM_H
#define GNEP_SUBPROBLEM_H

#include "runtime/kit/run.h"

/* These keep to the bounds, and work in the system's scaling. */
void gnep_projected_newton(gnep_run *run);
void gnep_interior_point(gnep_run *run);
void gnep_levenberg_marquardt(gnep_run *run); /* with no settings, it takes its defaults */
void gnep_proximal_point(gnep_run *run);

/* Solves a subproblem from z with the first of those that succeeds. */
bool gnep_solve_subproblem(gnep_pool *pool, gnep_control *control, gnep_system *system, double tolerance,
                           double *z);
/* For a game of one player: moves z downhill to a local minimum (GNEP_END_STATIONARY). The start need not be
 * feasible. Otherwise GNEP_END_UNBOUNDED, GNEP_END_INFEASIBLE if no feasible point was reached, or
 * GNEP_END_STALLED. */
gnep_end gnep_descend(gnep_pool *pool, gnep_control *control, gnep_system *system, double *z);

#endif
