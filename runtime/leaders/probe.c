/* A local search that uses only the followers' replies. It serves where no piece has a solution that stands:
 * where a follower is about to jump to a distant choice, or their conditions have no multipliers. */
#include "runtime/leaders/leader.h"

enum {
  MOST_VARIABLES = 3,
  SLANTS = 12, /* random directions for each further variable, to follow a ridge */
  MOST_TRIES = 1500
};
/* Steps, as shares of each variable's span. */
static const double FIRST_STEP = 0.1, LAST_STEP = 1e-10;

typedef struct {
  gnep_leader *leader;
  double span[MOST_VARIABLES];
  double *z;
  int tries;
} prober;

static gnep_prospect try_step(prober *state, const double *direction, double step) {
  gnep_leader *leader = state->leader;
  gnep_copy(state->z, leader->best.z, leader->length);
  for (int k = 0; k < leader->count; k++)
    state->z[leader->first + k] += step * direction[k] * state->span[k];
  state->tries++;
  return gnep_try_choice(leader, state->z);
}

/* The axes come first, each way. */
static void choose_direction(gnep_leader *leader, int number, double *direction) {
  for (int k = 0; k < leader->count; k++)
    if (number >= 2 * leader->count)
      direction[k] = gnep_uniform(&leader->random, -1, 1);
    else
      direction[k] = k == number / 2 ? 1 - 2 * (number % 2) : 0;
}

/* Tries `direction`, which paid last, and then others. */
static bool improve(prober *state, double *direction, double step) {
  gnep_leader *leader = state->leader;
  const double rounding = 1e-14;
  double before = leader->best.cost;
  for (int number = -1; number < 2 * leader->count + SLANTS * (leader->count - 1); number++) {
    if (number >= 0)
      choose_direction(leader, number, direction);
    gnep_prospect found = try_step(state, direction, step);
    if (gnep_beats(&found, &leader->best, rounding))
      gnep_offer_prospect(leader, found);
    if (leader->best.cost < before)
      return true;
  }
  return false;
}

/* A cost that only levels off, as a variable runs to infinity, has no least value. */
static bool is_bracketed(prober *state) {
  gnep_leader *leader = state->leader;
  const gnep_system *written = leader->written;
  double direction[MOST_VARIABLES];
  for (int number = 0; number < 2 * leader->count; number++) {
    int j = leader->first + number / 2;
    state->span[number / 2] = gnep_max(fabs(leader->best.z[j]), gnep_max(fabs(written->game->start.at[j]), 1));
    choose_direction(leader, number, direction);
    if (isfinite(number % 2 ? written->lower[j] : written->upper[j]))
      continue;
    gnep_prospect afar = try_step(state, direction, 1);
    if (!gnep_beats(&leader->best, &afar, leader->control->tolerance))
      return false;
  }
  return true;
}

/* No step keeps to an equality, so none could show a gain. */
static bool has_equality(const gnep_mpec *mpec) {
  for (int k = 0; k < mpec->constraints; k++)
    if (mpec->game->constraints.at[k].equality)
      return true;
  return false;
}

void gnep_probe(gnep_leader *leader) {
  if (leader->count > MOST_VARIABLES || !gnep_is_open(&leader->best) || has_equality(leader->mpec))
    return;
  gnep_pool *pool = gnep_pool_new(leader->pool);
  prober state = {.leader = leader, .z = GNEP_NEW(pool, double, leader->length)};
  for (int k = 0; k < leader->count; k++) {
    int j = leader->first + k;
    double size = leader->best.z[j] != 0 ? fabs(leader->best.z[j]) : 1;
    state.span[k] = gnep_min(size, leader->written->upper[j] - leader->written->lower[j]);
  }
  double direction[MOST_VARIABLES] = {1};
  double step = FIRST_STEP;
  while (step > LAST_STEP && state.tries < MOST_TRIES && !gnep_leader_is_done(leader))
    step *= improve(&state, direction, step) ? 1.5 : 0.25;
  leader->best.settled = step <= LAST_STEP && is_bracketed(&state);
  gnep_pool_free(pool);
}
