/* Games whose shared constraints are not convex, such as keeping a distance.
 *
 * From a start where all coincide, their slopes say nothing, and Newton's method is drawn to saddle points.
 * So the players first plan as if there were no shared constraints. Their plans are shaken, to break any
 * symmetry, and damped steps then bring the constraints in gradually. */
#ifndef GNEP_APART_H
#define GNEP_APART_H

#include "runtime/solve/task.h"

/* Moves z toward a solution of the game without its shared constraints. Each player keeps the best of their
 * plans from up to `tries` starts. False if there are none. */
bool gnep_plan_apart(gnep_task *task, int tries, double *z);
/* The number-th seeded small change of z's variables. */
void gnep_shake(const gnep_system *system, uint64_t seed, int number, double *z);

#endif
