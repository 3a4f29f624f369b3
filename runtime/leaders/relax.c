/* Scholtes's relaxation: in each pair, the slack times the unknown's distance from its bound may be up to t.
 * That joins the pieces into one region, through which a descent passes as t shrinks. It needs no reply to
 * start from, and moves the leader's choice and the followers' equilibrium together. */
#include "runtime/leaders/leader.h"

/* In problems' sizes, and in work. */
static const double START_BUDGET = 3e4, WORK_BUDGET = 5e6;
/* t, in the pair's units. The last is small enough to show the piece. */
static const double WIDTHS[] = {1, 0.1, 1e-2, 1e-3, 1e-5};
enum { MOST_STARTS = 6 };

static void set_width(gnep_mpec *relaxed, const double *unit, double width) {
  const gnep_constraint *product =
      relaxed->game->constraints.at + relaxed->limits.count + relaxed->pairs.count;
  for (int k = 0; k < relaxed->pairs.count; k++) {
    const gnep_mpec_pair *pair = &relaxed->pairs.at[k];
    for (int sides = !!isfinite(pair->lower) + !!isfinite(pair->upper); sides > 0; sides--)
      *gnep_game_offset(relaxed->game, product++->row) = -width * unit[pair->unknown] * unit[pair->slack];
  }
}

static void relax_from(gnep_leader *leader, gnep_mpec *relaxed, int first_width, double *z) {
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  gnep_system *system = relaxed->system;
  double *u = GNEP_NEW(scratch, double, system->size);
  double *next = GNEP_NEW(scratch, double, system->size);
  gnep_mpec_raise(relaxed, z, u);
  gnep_mpec_confine(leader->mpec, NULL, u);
  gnep_system_measure(leader->mpec->system, u);
  const double *unit = GNEP_COPY(scratch, leader->mpec->system->unit, system->variables);
  bool solved = false;
  for (int w = first_width, failures = 0; w < GNEP_LENGTH(WIDTHS) && failures < 2; w++) {
    set_width(relaxed, unit, WIDTHS[w]);
    gnep_mpec_confine(relaxed, NULL, u);
    gnep_copy(next, u, system->size);
    gnep_end end = solved ? gnep_leader_minimise(leader, relaxed, GNEP_ANY_SOLUTION, next) : GNEP_END_STALLED;
    if (end != GNEP_END_STATIONARY)
      end = gnep_leader_minimise(leader, relaxed, GNEP_BY_DESCENT, next);
    failures += end != GNEP_END_STATIONARY;
    if (end == GNEP_END_STATIONARY || end == GNEP_END_STALLED) {
      gnep_copy(u, next, system->size);
      solved = true;
    }
  }
  if (solved) {
    gnep_walk_piece(leader, NULL, u, GNEP_BY_DESCENT);
    gnep_copy(z, u, leader->written->size);
    gnep_prospect replied = gnep_try_choice(leader, z);
    if (gnep_beats(&replied, &leader->best, leader->control->tolerance))
      gnep_walk_from(leader, z, GNEP_LOWER_SOLUTION);
  }
  gnep_pool_free(scratch);
}

void gnep_relax(gnep_leader *leader) {
  int starts =
      gnep_leader_afford(leader, START_BUDGET, leader->count > 1 || !leader->best.settled, MOST_STARTS);
  if (!starts || !leader->mpec->choices || gnep_leader_is_done(leader))
    return;
  gnep_pool *pool = gnep_pool_new(leader->pool);
  gnep_mpec *relaxed = gnep_mpec_new(pool, leader->written, leader->player, NULL, true);
  gnep_mpec_hold(relaxed, leader->best.z, leader->first, leader->count);
  double *z = GNEP_NEW(pool, double, leader->length);
  double limit = gnep_leader_allow(leader, WORK_BUDGET);
  for (int start = 0; start < starts && leader->work < limit && !gnep_leader_is_done(leader); start++) {
    gnep_copy(z, leader->best.z, leader->length);
    if (start) {
      gnep_draw_choice(leader, start, z);
      gnep_try_choice(leader, z);
    }
    relax_from(leader, relaxed, start % 2, z);
  }
  gnep_pool_free(pool);
}
