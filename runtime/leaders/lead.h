/* Games with leaders, as the rest of the library uses them. The task is on the written system. */
#ifndef GNEP_LEAD_H
#define GNEP_LEAD_H

#include "runtime/leaders/followers.h"
#include "runtime/study/derivative.h"
#include "runtime/study/survey.h"

/* ---- lead.c: as gnep_task_solve and gnep_task_verify ---- */

void gnep_lead(gnep_task *task);
/* Returns whether the followers' conditions hold, and the leaders have common prices. */
bool gnep_verify_leaders(gnep_task *task);

/* ---- respond.c. Both start from task->z, and leave the point that they speak of there ---- */

/* The best choice that a search finds for one leader. False if they have no open or no best one. */
bool gnep_respond_as_leader(gnep_task *task, int player);
/* A leader's cost at their present choice, with the best of the followers' replies that is found; NaN if none
 * is, or none meets the leader's constraints. */
double gnep_cost_to_leader(gnep_task *task, int player);

/* ---- census.c and derive.c: as gnep_take_census and gnep_derive ---- */

gnep_census gnep_take_leaders_census(const gnep_task *base, int begin, int end);
gnep_derivative gnep_derive_leaders(gnep_pool *pool, gnep_system *written, const double *z, int param,
                                    const int *bound_nodes);

#endif
