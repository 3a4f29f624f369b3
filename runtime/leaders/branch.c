/* Branch and bound over the pairs of a leader's problem. A node settles some pairs and leaves the rest open,
 * so no bound on a multiplier has to be guessed.
 *
 * It is a proof if every node is closed as a convex problem: by a least cost that is no better than the best
 * choice, or by a certificate that its constraints conflict. Where nodes are not convex it is one more
 * search. */
#include "runtime/leaders/leader.h"

/* In work: for a tree that may still be a proof, if it is small enough to hope for one; and otherwise. */
static const double PROOF_BUDGET = 4e7, SEARCH_BUDGET = 4e6;
/* How much more is spent when only a proof will do. */
static const double INSISTENCE = 20;
/* In units: a pair that is this near to a side is on it. */
static const double ON_SIDE = 1e-8;
/* Numbers of pairs. */
enum {
  FEW_CHOICES = 6,      /* whose pieces can all be solved */
  HOPEFUL_CHOICES = 50, /* for which a proof is often found */
  MOST_CHOICES = 2000   /* which limit the depth of the recursion */
};
/* The steps that a proof of infeasibility counts as, and one of convexity. */
enum { COST_OF_CONFLICT = 60, COST_OF_CONVEXITY = 20 };

typedef struct {
  gnep_leader *leader;
  gnep_mpec *mpec;
  gnep_side *sides;
  double proof_limit, search_limit; /* of the leader's work */
  bool complete;                    /* every node so far was closed by a proof */
} tree;

static void no_name(void *context, gnep_thing thing, int index, gnep_text *text) {
  (void)context;
  (void)thing;
  (void)index;
  (void)text;
}

static bool is_proved_infeasible(const tree *state, gnep_pool *scratch, const double *u) {
  gnep_system *system = state->mpec->system;
  gnep_task task = {.pool = scratch,
                    .system = system,
                    .control = state->leader->control,
                    .namer = {no_name, NULL},
                    .z = GNEP_COPY(scratch, u, system->size)};
  gnep_leader_spend(state->leader, system, COST_OF_CONFLICT);
  return gnep_task_is_infeasible(&task, false);
}

static bool is_outdone(const gnep_leader *leader, double cost) {
  return gnep_is_open(&leader->best) &&
         cost >= leader->best.cost - leader->control->tolerance * leader->best.size;
}

/* The open pair that is furthest from a side at the system's point, or -1. */
static int choose_pair(const tree *state, gnep_side *nearest, double *furthest) {
  int chosen = -1;
  *furthest = 0;
  for (int k = 0; k < state->mpec->pairs.count; k++) {
    if (state->sides[k] != GNEP_SIDE_OPEN || state->mpec->pairs.at[k].slack < 0)
      continue;
    double distance;
    gnep_side side = gnep_nearest_side(state->mpec, &state->mpec->pairs.at[k], &distance);
    if (chosen < 0 || distance > *furthest) {
      chosen = k;
      *nearest = side;
      *furthest = distance;
    }
  }
  return chosen;
}

/* Solves the present node from u. Returns the pair to branch on, or -1. */
static int solve_node(tree *state, gnep_pool *scratch, double *u, gnep_side *nearest) {
  gnep_leader *leader = state->leader;
  gnep_mpec *mpec = state->mpec;
  gnep_mpec_confine(mpec, state->sides, u);
  bool convex = gnep_mpec_is_convex(mpec, leader->control, u);
  gnep_leader_spend(leader, mpec->system, COST_OF_CONVEXITY);
  double *solution = GNEP_COPY(scratch, u, mpec->system->size);
  gnep_end end = convex ? gnep_leader_minimise(leader, mpec, GNEP_ANY_SOLUTION, solution) : GNEP_END_STALLED;
  if (end != GNEP_END_STATIONARY && convex && is_proved_infeasible(state, scratch, u))
    return -1;
  if (end != GNEP_END_STATIONARY)
    end = gnep_leader_minimise(leader, mpec, GNEP_BY_DESCENT, solution);
  double cost = gnep_mpec_cost(mpec);
  double distance;
  int pair = choose_pair(state, nearest, &distance);
  if (end == GNEP_END_INFEASIBLE) {
    if (!state->complete || (!convex && is_proved_infeasible(state, scratch, u)))
      return -1;
    state->complete = convex && pair >= 0;
    return state->complete ? pair : -1;
  }
  if (end == GNEP_END_UNBOUNDED && pair < 0) {
    gnep_walk_piece(leader, state->sides, u, GNEP_BY_DESCENT);
  } else if (end != GNEP_END_UNBOUNDED) {
    gnep_copy(u, solution, mpec->system->size);
    if (distance <= ON_SIDE && !is_outdone(leader, cost))
      gnep_walk_piece(leader, NULL, u, GNEP_LOWER_SOLUTION);
  }
  bool outdone = end == GNEP_END_STATIONARY && is_outdone(leader, cost);
  if (outdone && convex)
    return -1;
  state->complete &= pair >= 0;
  return outdone && !state->complete && mpec->choices > FEW_CHOICES ? -1 : pair;
}

static void explore(tree *state, const double *start) {
  if (state->leader->work > (state->complete ? state->proof_limit : state->search_limit) ||
      gnep_leader_is_done(state->leader)) {
    state->complete = false;
    return;
  }
  gnep_pool *scratch = gnep_pool_new(state->leader->pool);
  double *u = GNEP_COPY(scratch, start, state->mpec->system->size);
  gnep_side nearest = GNEP_SIDE_INSIDE;
  int k = solve_node(state, scratch, u, &nearest);
  const gnep_side order[] = {nearest, GNEP_SIDE_INSIDE, GNEP_SIDE_LOWER, GNEP_SIDE_UPPER};
  for (int turn = 0; k >= 0 && turn < GNEP_LENGTH(order); turn++) {
    const gnep_mpec_pair *pair = &state->mpec->pairs.at[k];
    bool is_possible = order[turn] == GNEP_SIDE_INSIDE ||
                       isfinite(order[turn] == GNEP_SIDE_LOWER ? pair->lower : pair->upper);
    if (!is_possible || (turn && order[turn] == nearest))
      continue;
    state->sides[k] = order[turn];
    explore(state, u);
    state->sides[k] = GNEP_SIDE_OPEN;
  }
  gnep_pool_free(scratch);
}

/* The followers' conditions leave out a bound on a variable that they anticipate, and so every reply that it
 * holds back. A weight is one for all who move its kink, which leaves out some replies too. */
static bool holds_every_reply(const gnep_mpec *mpec) {
  const gnep_system *written = mpec->written;
  for (int j = 0; written->adjoints && j < written->variables; j++)
    if (gnep_system_is_anticipated(written, j) &&
        (isfinite(written->game->lower.at[j]) || isfinite(written->game->upper.at[j])))
      return false;
  return !mpec->has_kinks;
}

void gnep_branch(gnep_leader *leader) {
  gnep_mpec *mpec = leader->mpec;
  if (mpec->choices > MOST_CHOICES || gnep_leader_is_done(leader))
    return;
  gnep_pool *pool = gnep_pool_new(leader->pool);
  double *u = GNEP_NEW(pool, double, mpec->system->size);
  gnep_mpec_raise(mpec, leader->best.z, u);
  gnep_mpec_confine(mpec, NULL, u);
  tree state = {leader, mpec, GNEP_NEW(pool, gnep_side, mpec->pairs.count), 0, 0, holds_every_reply(mpec)};
  bool insists = leader->control->certify == GNEP_CERTIFY_PROOF;
  bool is_hopeful = mpec->choices <= HOPEFUL_CHOICES;
  state.search_limit = gnep_leader_allow(leader, SEARCH_BUDGET);
  state.proof_limit = state.search_limit;
  if (insists || (is_hopeful && gnep_mpec_is_convex(mpec, leader->control, u)))
    state.proof_limit = gnep_leader_allow(leader, insists ? INSISTENCE * PROOF_BUDGET : PROOF_BUDGET);
  if (is_hopeful || gnep_mpec_is_convex(mpec, leader->control, u)) {
    explore(&state, u);
    leader->proved = state.complete && !gnep_halted(leader->control);
  }
  gnep_pool_free(pool);
}
