/* Runs and tasks on the lifted game of one with kinks. */
#ifndef GNEP_ON_KINKS_H
#define GNEP_ON_KINKS_H

#include "runtime/kinks/lifting.h"
#include "runtime/solve/task.h"

/* Carries out a run that is set up for the written system on its lifted one, as far as finishing it there,
 * and brings the result back. False, with nothing done, if the method does not take that system. */
bool gnep_run_lifted(gnep_run *run, const gnep_method *method, int piece);

/* A study moves among equilibria by the conditions alone, so it works on a task whose system is the lifted
 * one. Such a task is solved and certified as the written one. */
gnep_task *gnep_lift_task(const gnep_task *task);
/* At the lifted point z, on a system of the written game, or on a new one if that is NULL. */
gnep_task *gnep_lower_task(gnep_pool *pool, const gnep_task *lifted, const double *z, gnep_system *written);
void gnep_solve_lifted_task(gnep_task *lifted);

#endif
