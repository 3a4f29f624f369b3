/* One leader's options at a given point, for hosts and for the report. */
#include "runtime/leaders/lead.h"
#include "runtime/leaders/play.h"

bool gnep_respond_as_leader(gnep_task *task, int player) {
  gnep_play *play = gnep_play_new(task);
  gnep_leader *leader = gnep_leader_new(task->pool, play->followers, player, play->z);
  gnep_find_local_choice(leader, false);
  gnep_find_best_choice(leader);
  gnep_copy(task->z, leader->best.z, task->system->size);
  return gnep_is_open(&leader->best) && !leader->unbounded;
}

/* With the choice held, a walk seeks the best of the replies that are connected to the one that it starts at.
 */
double gnep_cost_to_leader(gnep_task *task, int player) {
  gnep_play *play = gnep_play_new(task);
  if (!gnep_reply(play->followers, play->z))
    return NAN;
  gnep_leader *leader = gnep_leader_new(task->pool, play->followers, player, play->z);
  gnep_mpec_hold(leader->mpec, play->z, 0, 0);
  leader->count = 0;
  gnep_find_local_choice(leader, false);
  gnep_copy(task->z, leader->best.z, task->system->size);
  return gnep_is_open(&leader->best) ? leader->best.cost : NAN;
}
