/* What a solve does about anticipated variables: they start where their equations put them, and a point at
 * which those do not fix them is no answer. */
#ifndef GNEP_SOLVE_EQUATIONS_H
#define GNEP_SOLVE_EQUATIONS_H

#include "runtime/solve/task.h"

/* Replaces the anticipated variables in x by a solution of their equations, sought from there and then from
 * other starts. False, with x as it was, if none is found. */
bool gnep_solve_states(gnep_pool *pool, const gnep_game *game, gnep_control *control, double *x);

/* Brings the anticipated variables and the adjoints in z into line with the rest of it, as the values and
 * slopes of lets would be, if that is easily done. A z whose adjoints are not 0 comes from a solution, and is
 * left alone. */
void gnep_align_states(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z);

/* The same in any case, after a player has moved. */
void gnep_realign_states(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z);

/* For a task whose system is judged at its point: if its equations are singular there, ends it as undefined
 * with a message. */
void gnep_task_check_equations(gnep_task *task);
/* Advice for a failed task with an anticipated variable at or past a bound. False if there is none such. */
bool gnep_advise_on_states(const gnep_task *task, gnep_text *text);

#endif
