/* A payoff such as (p - 1) / p improves for ever, by ever less. Far enough out its slope passes for 0, so the
 * best choice is compared with ones that are orders of magnitude further out and further in. */
#include "runtime/leaders/leader.h"

static const double VARIABLE_BUDGET = 2e5;
/* Shares of the cost's size: what two solves of the followers may differ by; and a loss that is too slight to
 * be the edge of a plateau. */
static const double NOISE = 1e-13, CREEPING = 1e-9;
enum { DECADES_OUT = 3, DECADES_IN = 16, MOST_VARIABLES = 50 };

/* Multiplies the variables in [begin, end) that have no bound on their side of 0. */
static gnep_prospect try_scaled(gnep_leader *leader, int begin, int end, double factor, double *z) {
  const gnep_system *written = leader->written;
  bool moves = false;
  gnep_copy(z, leader->best.z, leader->length);
  for (int j = begin; j < end; j++)
    if (z[j] != 0 && isinf(z[j] > 0 ? written->upper[j] : written->lower[j])) {
      z[j] *= factor;
      moves = true;
    }
  return moves ? gnep_try_choice(leader, z) : (gnep_prospect){.cost = INFINITY};
}

static bool recedes(gnep_leader *leader, int begin, int end, double *z) {
  const gnep_prospect *best = &leader->best;
  bool gains = false;
  for (int decade = 0; decade <= DECADES_OUT; decade++) {
    gnep_prospect further = try_scaled(leader, begin, end, 2 * pow(10, decade), z);
    if (gnep_beats(best, &further, NOISE))
      return false;
    gains |= gnep_beats(&further, best, NOISE);
  }
  for (int decade = 1; decade <= DECADES_IN && !gains; decade++) {
    gnep_prospect nearer = try_scaled(leader, begin, end, pow(10, -decade), z);
    if (gnep_beats(best, &nearer, NOISE))
      return !gnep_beats(best, &nearer, CREEPING);
  }
  return gains;
}

void gnep_check_receding(gnep_leader *leader) {
  if (!gnep_is_open(&leader->best) || gnep_leader_is_done(leader))
    return;
  gnep_pool *pool = gnep_pool_new(leader->pool);
  double *z = GNEP_NEW(pool, double, leader->length);
  int first = leader->first;
  int singles = leader->count > 1 ? gnep_leader_afford(leader, VARIABLE_BUDGET, 1, MOST_VARIABLES) : 0;
  leader->recedes = recedes(leader, first, first + leader->count, z);
  for (int k = 0; k < singles && k < leader->count && !leader->recedes; k++)
    leader->recedes = recedes(leader, first + k, first + k + 1, z);
  leader->unbounded = leader->recedes;
  gnep_pool_free(pool);
}
