/* A local search that uses only the followers' replies. It serves where no piece has a solution that stands:
 * where a follower is about to jump to a distant choice, or their conditions have no multipliers.
 *
 * Such an optimum lies on an edge, along which no fixed direction leads. So with two variables, each step in
 * the first is valued by a whole search in the second. */
#include "runtime/leaders/leader.h"

enum { MOST_VARIABLES = 2, MOST_STEPS = 200 };
/* Steps, as shares of each variable's span. The outer of two variables stops sooner, since each of its
 * steps costs a whole search. */
static const double FIRST_STEP = 0.1, ROUGH_STEP = 2e-3, OUTER_STEP = 1e-9, LAST_STEP = 1e-11;
/* The share by which a constraint or a bound is moved, to find its price. */
static const double NUDGE = 1e-5;

typedef struct {
  gnep_leader *leader;
  gnep_pool *pool;
  int count, variable[MOST_VARIABLES];
  double span[MOST_VARIABLES];
  double *trial[MOST_VARIABLES];
} prober;

static void move_to(const prober *state, gnep_prospect *at, gnep_prospect found) {
  gnep_copy(at->z, found.z, state->leader->length);
  found.z = at->z;
  *at = found;
}

/* A smaller breach is a gain too, so that a step which has left the open choices finds back. */
static bool is_better(const gnep_prospect *a, const gnep_prospect *b) {
  const double rounding = 1e-15;
  return gnep_beats(a, b, rounding) || (a->cost < INFINITY && (isinf(b->cost) || a->breach < b->breach));
}

static bool climb(const prober *state, int level, gnep_prospect *at, double step, double last);

static void climb_inside(const prober *state, int level, gnep_prospect *at, double step) {
  if (level + 1 < state->count)
    climb(state, level + 1, at, gnep_min(sqrt(step), 2 * FIRST_STEP),
          gnep_max(step * step / 100, LAST_STEP / 100));
}

static bool take_step(const prober *state, int level, gnep_prospect *at, double step) {
  gnep_leader *leader = state->leader;
  int j = state->variable[level];
  double *z = state->trial[level];
  gnep_copy(z, at->z, leader->length);
  z[j] = gnep_clip(z[j] + step * state->span[level], leader->written->lower[j], leader->written->upper[j]);
  if (z[j] == at->z[j])
    return false;
  gnep_prospect found = gnep_try_choice(leader, z);
  climb_inside(state, level, &found, fabs(step));
  if (!is_better(&found, at))
    return false;
  move_to(state, at, found);
  return true;
}

/* Returns whether the step has shrunk to the last. */
static bool climb(const prober *state, int level, gnep_prospect *at, double step, double last) {
  int gains = 0;
  for (int steps = 0; fabs(step) > last; steps++) {
    if (steps == MOST_STEPS || gnep_halted(state->leader->control))
      return false;
    if (!gains)
      climb_inside(state, level, at, fabs(step));
    if (take_step(state, level, at, step)) {
      step *= gains++ > 1 ? 2 : 1;
    } else if (!gains && take_step(state, level, at, -step)) {
      step = -step;
      gains++;
    } else {
      step /= 4;
      gains = 0;
    }
  }
  return true;
}

/* Over the leader's variables but `held`, which may be -1. */
static prober prober_at(gnep_leader *leader, gnep_pool *pool, const double *z, int held) {
  const gnep_system *written = leader->written;
  prober state = {.leader = leader, .pool = pool};
  for (int level = 0; level < MOST_VARIABLES; level++)
    state.trial[level] = GNEP_NEW(pool, double, leader->length);
  for (int j = leader->first; j < leader->first + leader->count; j++) {
    if (j == held)
      continue;
    state.variable[state.count] = j;
    state.span[state.count] = gnep_min(z[j] != 0 ? fabs(z[j]) : 1, written->upper[j] - written->lower[j]);
    state.count++;
  }
  return state;
}

static bool climb_fully(const prober *state, gnep_prospect *at, double step) {
  return !state->count || climb(state, 0, at, step, state->count > 1 ? OUTER_STEP : LAST_STEP);
}

/* A cost that only levels off, as a variable runs to infinity, has no least value. */
static bool is_bracketed(const prober *state, const gnep_prospect *at) {
  gnep_leader *leader = state->leader;
  const gnep_system *written = leader->written;
  for (int number = 0; number < 2 * state->count; number++) {
    int j = state->variable[number / 2];
    if (isfinite(number % 2 ? written->lower[j] : written->upper[j]))
      continue;
    double *z = state->trial[0];
    double reach = gnep_max(fabs(at->z[j]), gnep_max(fabs(written->game->start.at[j]), 1));
    gnep_copy(z, at->z, leader->length);
    z[j] += number % 2 ? -reach : reach;
    gnep_prospect afar = gnep_try_choice(leader, z);
    if (!gnep_beats(at, &afar, leader->control->tolerance))
      return false;
  }
  return true;
}

/* The least cost near a point, with variable `held` moved by `shift`; or that of the point, if there is none.
 */
static double cost_nearby(gnep_leader *leader, gnep_pool *pool, const gnep_prospect *at, int held,
                          double shift) {
  double *z = GNEP_COPY(pool, at->z, leader->length);
  if (held >= 0)
    z[held] += shift;
  prober state = prober_at(leader, pool, z, held);
  gnep_prospect found = gnep_try_choice(leader, z);
  climb_fully(&state, &found, 10 * NUDGE);
  bool differs = gnep_beats(&found, at, leader->control->tolerance) ||
                 gnep_beats(at, &found, leader->control->tolerance);
  return gnep_is_open(&found) && differs ? found.cost : at->cost;
}

/* No conditions hold here to give the prices, so they are differences. */
static void find_prices(const prober *state, gnep_prospect *at) {
  gnep_leader *leader = state->leader;
  const gnep_system *written = leader->written;
  for (int k = 0; k < leader->mpec->limits.count; k++) {
    int constraint = leader->mpec->limits.at[k];
    gnep_appraise(leader, at->z);
    leader->eased = constraint;
    leader->easing = NUDGE * leader->sizes[written->game->constraints.at[constraint].row];
    double saving = leader->easing > 0 ? at->cost - cost_nearby(leader, state->pool, at, -1, 0) : 0;
    at->z[gnep_price_place(written, constraint)] = saving > 0 ? saving / leader->easing : 0;
    leader->easing = 0;
  }
  for (int level = 0; level < state->count; level++) {
    int j = state->variable[level];
    double inward = (at->z[j] == written->lower[j]) - (at->z[j] == written->upper[j]);
    double shift = inward * NUDGE * state->span[level];
    at->z[written->size + j] =
        shift != 0 ? (cost_nearby(leader, state->pool, at, j, shift) - at->cost) / shift : 0;
  }
}

/* No step keeps to an equality, so none could show a gain. */
bool gnep_can_probe(const gnep_leader *leader) {
  for (int k = 0; k < leader->mpec->limits.count; k++)
    if (leader->mpec->game->constraints.at[k].equality)
      return false;
  return leader->count > 0 && leader->count <= MOST_VARIABLES;
}

void gnep_probe(gnep_leader *leader, gnep_prospect from, bool roughly) {
  if (!gnep_can_probe(leader) || isinf(from.cost))
    return;
  gnep_pool *pool = gnep_pool_new(leader->pool);
  from.z = GNEP_COPY(pool, from.z, leader->length);
  from.settled = false;
  prober state = prober_at(leader, pool, from.z, -1);
  if (roughly) {
    climb(&state, 0, &from, FIRST_STEP, ROUGH_STEP);
  } else if (climb_fully(&state, &from, FIRST_STEP) && gnep_is_open(&from) && is_bracketed(&state, &from)) {
    find_prices(&state, &from);
    from.settled = true;
  }
  gnep_offer_prospect(leader, from);
  gnep_pool_free(pool);
}
