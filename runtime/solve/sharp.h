/* Points at which every payoff has a value, but some have no slope: the exit of a firm that makes sqrt(L), or
 * the tip of a norm.
 *
 * The variables without a slope are held where they are, which leaves an ordinary game in the others. The
 * certificate then sets them free, and has to prove their players content by subdivision. */
#ifndef GNEP_SHARP_H
#define GNEP_SHARP_H

#include "runtime/solve/task.h"

/* A copy of the task, at z, whose game holds those variables. NULL if z is not such a point. Its system lasts
 * as long as `pool`. */
gnep_task *gnep_hold_sharp_variables(gnep_pool *pool, const gnep_task *task, const double *z);
/* The certificate for a judgement of such a task. It ends as undefined if it neither proves nor refutes. */
gnep_findings gnep_certify_set_free(gnep_task *held, gnep_judgement *judgement);
/* Takes the held task's point and verdict. */
void gnep_adopt(gnep_task *task, const gnep_task *held);

/* Looks for an equilibrium of this kind at the task's deviation, near its point, and at the origin. It
 * changes the task only if it finds one. */
void gnep_try_sharp_points(gnep_task *task);

#endif
