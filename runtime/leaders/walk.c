/* A leader's local search. It solves one piece exactly. Where the solution lies in the corner of some pairs
 * and the multipliers say that the cost falls beyond it, it goes on in that piece. */
#include "runtime/leaders/leader.h"

enum {
  MOST_PIECES = 200,
  MOST_IDLE = 6,      /* pieces that meet in one point, and are tried without gain */
  MOST_DOUBLINGS = 20 /* of a step that is carried on through further pieces */
};
static const double PIECE_BUDGET = 4e6;

typedef struct {
  gnep_leader *leader;
  gnep_pool *pool;
  gnep_mpec *mpec;
  double *u;
  gnep_side *sides;
  gnep_prospect reached; /* the best solution of a piece */
  double *trial;
} walker;

/* The written point of the problem's last one, with the leader's multipliers and slopes. */
static void lower(const walker *state, double *z) {
  const gnep_leader *leader = state->leader;
  const gnep_mpec *mpec = state->mpec;
  const gnep_system *written = leader->written;
  gnep_copy(z, leader->best.z, leader->length);
  gnep_copy(z, state->u, leader->followers->led);
  for (int i = 0; i < leader->followers->system->size; i++)
    z[leader->followers->place[i]] = state->u[leader->followers->place[i]];
  for (int k = 0; k < mpec->limits.count; k++)
    z[gnep_price_place(written, mpec->limits.at[k])] = state->u[mpec->system->variables + k];
  gnep_copy(z + written->size + leader->first, mpec->system->F + leader->first, leader->count);
}

/* What the point that a piece gave is really worth. It is `settled` if it solves the piece, and the followers
 * agree with it. */
static gnep_prospect confirm(const walker *state, gnep_end end) {
  gnep_leader *leader = state->leader;
  double promised = gnep_mpec_cost(state->mpec);
  lower(state, state->trial);
  gnep_prospect found = gnep_try_choice(leader, state->trial);
  if (found.cost < INFINITY)
    found = gnep_appraise(leader, state->trial);
  found.settled = end == GNEP_END_STATIONARY && gnep_is_open(&found) &&
                  fabs(found.cost - promised) <= leader->control->tolerance * found.size;
  return found;
}

static void keep(walker *state, gnep_prospect found) {
  gnep_copy(state->reached.z, found.z, state->leader->length);
  found.z = state->reached.z;
  state->reached = found;
}

/* Carries the step from `origin` to the point reached further, for as long as that pays. Returns how often it
 * was doubled. */
static int stride(walker *state, const double *origin, int most) {
  gnep_leader *leader = state->leader;
  int doublings = 0;
  for (; doublings < most && !gnep_halted(leader->control); doublings++) {
    gnep_copy(state->trial, state->reached.z, leader->length);
    for (int i = 0; i < leader->written->size; i++)
      state->trial[i] =
          gnep_clip(2 * state->trial[i] - origin[i], leader->written->lower[i], leader->written->upper[i]);
    gnep_prospect further = gnep_try_choice(leader, state->trial);
    if (!gnep_beats(&further, &state->reached, leader->control->tolerance))
      break;
    keep(state, further);
  }
  return doublings;
}

/* A descent has run off from `origin`. The piece is solved within ever larger boxes. The cost has no bound if
 * the followers bear each solution out, and the last order of magnitude gains about as much as the first. */
static void follow_ray(walker *state, const double *origin) {
  enum { LEAST_DECADE = 2, MOST_DECADE = 8 };
  gnep_leader *leader = state->leader;
  gnep_mpec *mpec = state->mpec;
  gnep_game *game = mpec->game;
  gnep_system_measure(mpec->system, origin);
  const double *unit = GNEP_COPY(state->pool, mpec->system->unit, game->variables);
  const double *lower = GNEP_COPY(state->pool, game->lower.at, game->variables);
  const double *upper = GNEP_COPY(state->pool, game->upper.at, game->variables);
  gnep_copy(state->u, origin, mpec->system->size);
  double first_gain = 0;
  double gain = 0;
  for (int decade = LEAST_DECADE; decade <= MOST_DECADE; decade++) {
    for (int j = 0; j < game->variables; j++) {
      game->lower.at[j] = gnep_max(lower[j], origin[j] - pow(10, decade) * unit[j]);
      game->upper.at[j] = gnep_min(upper[j], origin[j] + pow(10, decade) * unit[j]);
    }
    gnep_system_refresh(mpec->system, game);
    gnep_prospect found = confirm(state, gnep_leader_minimise(leader, mpec, GNEP_BY_DESCENT, state->u));
    found.settled = false;
    gain = state->reached.cost - found.cost;
    if (!gnep_beats(&found, &state->reached, leader->control->tolerance) ||
        gnep_certify_reply(leader->followers, found.z) != GNEP_REPLY_STANDS) {
      gain = 0;
      continue;
    }
    keep(state, found);
    if (first_gain == 0)
      gnep_offer_prospect(leader, found);
    if (first_gain == 0 && isfinite(gain))
      first_gain = gain;
  }
  gnep_copy(game->lower.at, lower, game->variables);
  gnep_copy(game->upper.at, upper, game->variables);
  leader->unbounded = first_gain > 0 && gain > first_gain / 2;
}

/* Moves pairs to their better sides: all of them, or each with even odds. Returns how many could move. */
static int switch_sides(walker *state, bool all) {
  const gnep_mpec *mpec = state->mpec;
  int count = 0;
  int last = -1;
  bool moved = false;
  for (int k = 0; k < mpec->pairs.count; k++) {
    gnep_side side = gnep_better_side(mpec, &mpec->pairs.at[k], state->sides[k]);
    if (side == state->sides[k])
      continue;
    count++;
    last = k;
    if (all || gnep_uniform(&state->leader->random, 0, 1) < 0.5) {
      state->sides[k] = side;
      moved = true;
    }
  }
  if (count && !moved)
    state->sides[last] = gnep_better_side(mpec, &mpec->pairs.at[last], state->sides[last]);
  return count;
}

static void walk(walker *state, gnep_approach approach) {
  gnep_leader *leader = state->leader;
  gnep_mpec *mpec = state->mpec;
  double *origin = GNEP_NEW(state->pool, double, mpec->system->size);
  int most = gnep_leader_afford(leader, PIECE_BUDGET, 4 * MOST_IDLE, MOST_PIECES);
  for (int piece = 0, idle = 0; piece < most; piece++) {
    gnep_mpec_confine(mpec, state->sides, state->u);
    gnep_copy(origin, state->u, mpec->system->size);
    gnep_end end = gnep_leader_minimise(leader, mpec, approach, state->u);
    if (end == GNEP_END_UNBOUNDED)
      follow_ray(state, origin);
    if (end == GNEP_END_UNBOUNDED || gnep_halted(leader->control))
      break;
    bool goes_on = end == GNEP_END_STATIONARY && switch_sides(state, idle < 2);
    gnep_prospect found = confirm(state, end);
    bool gains = gnep_beats(&found, &state->reached, leader->control->tolerance);
    idle = gains ? 0 : idle + 1;
    if (gains || (found.settled && !gnep_beats(&state->reached, &found, leader->control->tolerance)))
      keep(state, found);
    if (found.settled && (!goes_on || idle >= MOST_IDLE))
      return;
    if (!found.settled && !(gains && piece < MOST_IDLE))
      break;
    if (!found.settled || (gains && piece && stride(state, origin, MOST_DOUBLINGS))) {
      gnep_mpec_raise(mpec, state->reached.z, state->u);
      gnep_find_piece(mpec, state->u, state->sides);
    }
    approach = GNEP_LOWER_SOLUTION;
  }
  state->reached.settled = false;
}

void gnep_walk_piece(gnep_leader *leader, const gnep_side *sides, const double *u, gnep_approach approach) {
  gnep_mpec *mpec = leader->mpec;
  gnep_pool *pool = gnep_pool_new(leader->pool);
  walker state = {.leader = leader,
                  .pool = pool,
                  .mpec = mpec,
                  .u = GNEP_NEW(pool, double, mpec->system->size),
                  .sides = GNEP_NEW(pool, gnep_side, mpec->pairs.count),
                  .reached = {.z = GNEP_NEW(pool, double, leader->length), .cost = INFINITY},
                  .trial = GNEP_NEW(pool, double, leader->length)};
  gnep_copy(state.u, u, mpec->system->variables);
  if (sides)
    memcpy(state.sides, sides, (size_t)mpec->pairs.count * sizeof *sides);
  else
    gnep_find_piece(mpec, state.u, state.sides);
  walk(&state, approach);
  if (!leader->unbounded)
    gnep_offer_prospect(leader, state.reached);
  gnep_pool_free(pool);
}

void gnep_walk_from(gnep_leader *leader, const double *z, gnep_approach approach) {
  gnep_pool *scratch = gnep_pool_new(leader->pool);
  double *u = GNEP_NEW(scratch, double, leader->mpec->system->size);
  gnep_mpec_raise(leader->mpec, z, u);
  gnep_walk_piece(leader, NULL, u, approach);
  gnep_pool_free(scratch);
}
