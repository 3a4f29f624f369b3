/* Where an unknown is weakly at its bound, the derivative solves a linear complementarity problem: the
 * unknown stays and its F turns against the bound, or it leaves and F stays 0. Pivoting finds out which. */
#include "runtime/study/derivative.h"

enum { BLOCK_PIVOTS = 8, MOST_PIVOTS = 40, PROBES = 2 };

typedef struct {
  gnep_pool *pool;
  gnep_system *system;
  gnep_tangent *tangent;
  double *push, *shift; /* by unknown: how its F, and the bound that it is at, move with the param alone */
  double *slope;        /* by unknown: how its F moves in all */
  double *gross;        /* by node, after a sweep: what its change would be if nothing cancelled */
  gnep_derivative found;
} study;

/* The change of every node, from that of the variables. */
static void sweep(const study *state, const double *change, double *node) {
  const gnep_game *game = state->system->game;
  for (int i = 0; i < gnep_game_nodes(game); i++)
    state->gross[i] = fabs(node[i] = i < game->variables ? change[i] : 0);
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++) {
      if (node[term.leaf[k]] == 0)
        continue;
      double part = state->system->values.gradient[term.slot + k] * node[term.leaf[k]];
      node[term.row] += part;
      state->gross[term.row] += fabs(part);
    }
  }
  for (int i = 0; i < gnep_game_nodes(game); i++)
    node[i] = isfinite(node[i]) ? node[i] : NAN;
}

static double bound_change(const study *state, const int *bound_nodes, int variable, int side) {
  int node = bound_nodes[2 * variable + (side > 0)];
  return node < 0 ? 0 : state->found.node[node];
}

/* Sets `push` and `shift`. False if the game itself has no derivative by the param, as sqrt(p) at 0. */
static bool move_param(study *state, int param, const int *bound_nodes) {
  gnep_system *system = state->system;
  const gnep_game *game = system->game;
  state->shift[param] = 1;
  gnep_system_multiply(system, state->shift, state->push);
  sweep(state, state->shift, state->found.node);
  for (int j = 0; j < system->variables; j++) {
    if (j == param || !state->tangent->side[j])
      continue;
    state->shift[j] = bound_change(state, bound_nodes, j, state->tangent->side[j]);
    if (system->lower[j] == system->upper[j] &&
        bound_change(state, bound_nodes, j, -1) != bound_change(state, bound_nodes, j, 1))
      state->found.kink = j;
  }
  bool finite = gnep_all_finite(state->shift, system->size);
  for (int p = 0; p < game->players; p++)
    finite &= !isnan(state->found.node[game->objective.at[p]]);
  for (int m = 0; m < system->multipliers; m++)
    finite &= state->tangent->held[system->variables + m] ||
              !isnan(state->found.node[game->constraints.at[system->constraint_of[m]].row]);
  return finite;
}

/* How fast a weak unknown leaves its bound, or its F turns against it; negative if neither is allowed. */
static double departure(const study *state, int i) {
  const gnep_system *system = state->system;
  return -state->tangent->side[i] * (state->tangent->held[i]
                                         ? (state->slope[i] + state->push[i]) / system->norm[i]
                                         : (state->found.z[i] - state->shift[i]) / system->unit[i]);
}

/* What a departure must exceed to be more than rounding. */
static double noise(const study *state) {
  const gnep_system *system = state->system;
  double largest = 0;
  for (int i = 0; i < system->size; i++)
    if (system->lower[i] < system->upper[i])
      largest = gnep_max(largest, gnep_max(fabs(state->found.z[i]) / system->unit[i],
                                           fabs(state->push[i]) / system->norm[i]));
  return GNEP_NEGLIGIBLE * largest;
}

/* Switches the weak unknowns that go the wrong way: all of them, or only the first, which cannot cycle in a
 * monotone game. Returns how many. */
static int pivot(study *state, bool only_first) {
  gnep_tangent *tangent = state->tangent;
  double least = noise(state);
  int switched = 0;
  for (int i = 0; i < state->system->size && !(only_first && switched); i++) {
    double speed = tangent->weak[i] ? departure(state, i) : 0;
    if (fabs(speed) > least && state->found.kink < 0)
      state->found.kink = i;
    if (speed < -least)
      tangent->held[i] = !tangent->held[i], switched++;
  }
  return switched;
}

static bool solve(study *state, int param) {
  gnep_tangent *tangent = state->tangent;
  double *change = state->found.z;
  state->shift[param] = 0; /* its effect is in `push` */
  for (int round = 0; round < MOST_PIVOTS; round++) {
    bool consistent = gnep_tangent_solve(tangent, state->push, state->shift, change);
    if (!consistent && (round > 0 || !tangent->weak_count))
      return false;
    gnep_system_multiply(state->system, change, state->slope);
    if (!consistent)
      for (int i = 0; i < state->system->size; i++)
        tangent->held[i] |= tangent->weak[i];
    else if (!pivot(state, round >= BLOCK_PIVOTS))
      return true;
    gnep_tangent_factor(tangent);
  }
  return false;
}

/* Marks what differs between the solutions nearby. */
static void find_loose(const study *state, bool *unknowns, bool *nodes) {
  const gnep_system *system = state->system;
  if (!gnep_tangent_is_singular(state->tangent))
    return;
  double *direction = state->slope, *node = GNEP_NEW(state->pool, double, gnep_game_nodes(system->game));
  for (int probe = 0; probe < PROBES && gnep_tangent_null_direction(state->tangent, direction); probe++) {
    sweep(state, direction, node);
    for (int i = 0; i < system->size; i++)
      unknowns[i] |= direction[i] != 0;
    for (int i = 0; i < gnep_game_nodes(system->game); i++)
      nodes[i] |= !(fabs(node[i]) <= 10 * GNEP_NEGLIGIBLE * state->gross[i]);
  }
}

static bool branch_of(const gnep_node *node, const double *values) {
  switch (node->op) {
  case GNEP_OP_ABS: return values[node->operand[0]] < 0;
  case GNEP_OP_MIN:
  case GNEP_OP_MAX: return values[node->operand[0]] < values[node->operand[1]];
  case GNEP_OP_SELECT: return values[node->operand[0]] != 0;
  default: return false;
  }
}

static bool differ(double a, double b) {
  return fabs(a - b) > 1e-4 * (a + b);
}

/* Whether a term takes different branches after a tiny rise and a tiny fall of the param. A branch that
 * joins its neighbour smoothly, as in a logistic function written for large arguments, does not count. */
static bool is_at_corner(const study *state, int t, double step, double *values) {
  gnep_term term = gnep_game_term(state->system->game, t);
  const gnep_pattern *pattern = term.pattern;
  double leaves[GNEP_MOST_LEAVES], slope[2] = {0}, bend[2] = {0};
  uint64_t branches[2] = {0};
  for (int side = 0; side < 2; side++) {
    for (int k = 0; k < pattern->leaves; k++)
      leaves[k] =
          state->system->values.node[term.leaf[k]] + (side ? step : -step) * state->found.node[term.leaf[k]];
    gnep_pattern_trace(pattern, pattern->node_count, leaves, term.constant, values);
    for (int n = 0; n <= pattern->value; n++)
      branches[side] = gnep_mix(branches[side] + branch_of(&pattern->nodes[n], values));
    for (int k = 0; k < pattern->leaves; k++)
      slope[side] += fabs(values[pattern->gradient[k]]) + values[pattern->gradient[k]] / (k + 2);
    for (int h = 0; h < pattern->curvatures; h++)
      bend[side] += fabs(values[pattern->curvature[h].node]) + values[pattern->curvature[h].node] / (h + 2);
  }
  return branches[0] != branches[1] && (differ(slope[0], slope[1]) || differ(bend[0], bend[1]));
}

static int find_corner(const study *state) {
  const gnep_system *system = state->system;
  double speed = 0;
  for (int j = 0; j < system->variables; j++)
    speed = gnep_max(speed, fabs(state->found.z[j]) / system->unit[j]);
  for (int table = 0; table < system->game->tables.count; table++) {
    const gnep_terms *terms = &system->game->tables.at[table];
    const gnep_pattern *pattern = terms->pattern;
    bool smooth = true;
    for (int n = 0; n <= pattern->value; n++)
      smooth &= gnep_operators[pattern->nodes[n].op].smooth;
    double *values = GNEP_NEW(state->pool, double, pattern->node_count);
    for (int t = terms->first_term; !smooth && t < terms->first_term + terms->row.count; t++)
      if (is_at_corner(state, t, 1e-9 / speed, values))
        return t;
  }
  return -1;
}

gnep_derivative gnep_derive(gnep_pool *pool, gnep_system *system, const double *z, int param,
                            const int *bound_nodes) {
  int size = system->size, nodes = gnep_game_nodes(system->game);
  study state = {pool,
                 system,
                 gnep_tangent_new(pool, system, z),
                 GNEP_NEW(pool, double, size),
                 GNEP_NEW(pool, double, size),
                 GNEP_NEW(pool, double, size),
                 GNEP_NEW(pool, double, nodes),
                 {GNEP_NEW(pool, double, size), GNEP_NEW(pool, double, nodes), false, -1, -1, -1}};
  gnep_derivative *found = &state.found;
  bool *loose = GNEP_NEW(pool, bool, size), *loose_node = GNEP_NEW(pool, bool, nodes);
  find_loose(&state, loose, loose_node);
  found->exists = move_param(&state, param, bound_nodes) && solve(&state, param);
  if (!found->exists)
    gnep_fill(found->z, NAN, size);
  else if (state.tangent->weak_count)
    find_loose(&state, loose, loose_node);
  found->z[param] = 1;
  sweep(&state, found->z, found->node);
  found->corner = found->exists ? find_corner(&state) : -1;
  for (int i = size - 1; i >= 0; i--)
    if (loose[i])
      found->z[found->loose = i] = NAN;
  for (int i = 0; i < nodes; i++)
    found->node[i] = loose_node[i] ? NAN : found->node[i];
  return *found;
}
