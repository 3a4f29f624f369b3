/* The order in which a leader's searches run. */
#include "runtime/leaders/leader.h"

static const double SHAKE_BUDGET = 2e5;
/* As a share of each variable: far enough to leave a saddle, and to cross a corner that hid a way down. */
static const double SHAKE = 0.02;
enum { MOST_SHAKES = 3 };

static void settle(gnep_leader *leader) {
  if (leader->best.settled || !gnep_is_open(&leader->best) || leader->unbounded)
    return;
  gnep_walk_from(leader, leader->best.z, GNEP_BY_DESCENT);
  if (leader->best.settled || gnep_leader_is_done(leader))
    return;
  gnep_probe(leader);
}

/* Newton's method also ends at saddle points. A descent from nearby does not. */
static void shake(gnep_leader *leader) {
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  double *z = GNEP_NEW(scratch, double, leader->length);
  int shakes = gnep_leader_afford(leader, SHAKE_BUDGET, 1, MOST_SHAKES);
  for (int k = 0; k < shakes && gnep_is_open(&leader->best) && !gnep_leader_is_done(leader); k++) {
    gnep_copy(z, leader->best.z, leader->length);
    gnep_appraise(leader, z);
    for (int j = leader->first; j < leader->first + leader->count; j++) {
      double span =
          gnep_min(leader->mpec->system->unit[j], leader->written->upper[j] - leader->written->lower[j]);
      z[j] += SHAKE * span * gnep_uniform(&leader->random, -1, 1);
    }
    gnep_prospect shaken = gnep_try_choice(leader, z);
    gnep_offer_prospect(leader, shaken);
    if (shaken.cost < INFINITY)
      gnep_walk_from(leader, z, GNEP_BY_DESCENT);
  }
  gnep_pool_free(scratch);
}

void gnep_find_local_choice(gnep_leader *leader, bool is_all) {
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  double *z = GNEP_COPY(scratch, leader->best.z, leader->length);
  gnep_prospect start = gnep_try_choice(leader, z);
  if (start.cost < INFINITY)
    start = gnep_appraise(leader, z);
  gnep_walk_from(leader, z, gnep_is_open(&start) ? GNEP_LOWER_SOLUTION : GNEP_BY_DESCENT);
  gnep_offer_prospect(leader, start);
  if (is_all)
    settle(leader);
  gnep_pool_free(scratch);
}

/* The branching gains from a good choice to compare with, and a proof by it saves the rest. */
void gnep_find_best_choice(gnep_leader *leader) {
  bool was_wary = leader->followers->wary;
  gnep_scan_choices(leader);
  gnep_branch(leader);
  gnep_relax(leader);
  if (leader->followers->wary && !was_wary)
    gnep_scan_choices(leader);
  gnep_vary_singly(leader);
  shake(leader);
  settle(leader);
}
