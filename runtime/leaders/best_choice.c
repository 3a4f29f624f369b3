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
  gnep_probe(leader, leader->best, false);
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

bool gnep_is_held_by_domain(gnep_leader *leader) {
  gnep_mpec *mpec = leader->mpec;
  const gnep_system *written = leader->written;
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  double *u = GNEP_NEW(scratch, double, mpec->system->size);
  gnep_side *sides = GNEP_NEW(scratch, gnep_side, mpec->pairs.count);
  bool touches = false;
  for (int j = 0; written->adjoints && j < written->variables; j++)
    if (gnep_system_is_anticipated(written, j)) {
      touches |= leader->best.z[j] <= mpec->game->lower.at[j] || leader->best.z[j] >= mpec->game->upper.at[j];
      mpec->game->lower.at[j] = -INFINITY;
      mpec->game->upper.at[j] = INFINITY;
    }
  bool is_held = false;
  if (touches) {
    gnep_mpec_raise(mpec, leader->best.z, u);
    gnep_find_piece(mpec, u, sides);
    gnep_mpec_confine(mpec, sides, u);
    gnep_end end = gnep_mpec_minimise(mpec, leader->control, GNEP_BY_DESCENT, u);
    is_held = end != GNEP_END_INFEASIBLE &&
              gnep_mpec_cost(mpec) < leader->best.cost - leader->control->tolerance * leader->best.size;
  }
  gnep_pool_free(scratch);
  return is_held;
}

/* The branching gains from a good choice to compare with, and a proof by it saves the rest. */
void gnep_find_best_choice(gnep_leader *leader) {
  bool jumped = leader->followers->jumps;
  gnep_scan_choices(leader);
  gnep_branch(leader);
  gnep_relax(leader);
  if (leader->followers->jumps && !jumped)
    gnep_scan_choices(leader);
  gnep_vary_singly(leader);
  shake(leader);
  settle(leader);
  gnep_check_receding(leader);
}
