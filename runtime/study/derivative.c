/* Where an unknown is weakly at its bound, the derivative solves a linear complementarity problem: the
 * unknown stays and its F turns against the bound, or it leaves and F stays 0. Pivoting finds out which. */
#include "runtime/study/derivative.h"

enum { BLOCK_PIVOTS = 8, MOST_PIVOTS = 40, PROBES = 2 };
/* A change that cancels to this share of its parts is 0. */
static const double ROUNDING = 1e-14;
/* A difference between solutions must exceed the noise by this factor. */
static const double CLEARLY = 10;
/* How many units away the other multipliers are chosen. */
static const double OTHER_CHOICE = 0.5;
/* A corner is looked for within this many units, and is one if the slopes on its sides differ by this share:
 * far more than a smooth term's would over that way. */
static const double NUDGE = 1e-9;
static const double CORNER = 1e-4;

typedef struct {
  gnep_pool *pool;
  gnep_system *system;
  gnep_tangent *tangent;
  double *push, *shift; /* by unknown: how its F, and the bound that it is at, move with the param alone */
  double *slope;        /* by unknown: how its F moves in all */
  bool *loose, *loose_node; /* by unknown and by node: it is not determined */
  double *gross;            /* by node, after a sweep: what its change would be if nothing cancelled */
  gnep_derivative found;
} study;

/* The change of every node, from that of z. One that cancels to a share `rounding` is 0. */
static void sweep(const study *state, const double *change, double rounding, double *node) {
  const gnep_game *game = state->system->game;
  for (int i = 0; i < gnep_game_nodes(game); i++)
    state->gross[i] = fabs(node[i] = i < game->variables ? change[i] : 0);
  for (int r = 0; r < game->readings.count; r++) {
    int row = game->readings.at[r].row;
    int i = gnep_system_reading(state->system, game->readings.at[r]);
    node[row] = i < 0 ? state->system->values.node[row] * 0 : change[i];
    state->gross[row] = fabs(node[row]);
  }
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++) {
      if (fabs(node[term.leaf[k]]) / rounding <= state->gross[term.leaf[k]] && isfinite(node[term.leaf[k]]))
        continue;
      double part = state->system->values.gradient[term.slot + k] * node[term.leaf[k]];
      node[term.row] += part;
      state->gross[term.row] += fabs(part);
    }
  }
  for (int i = 0; i < gnep_game_nodes(game); i++)
    if (!isfinite(node[i]))
      node[i] = NAN;
    else if (fabs(node[i]) / rounding <= state->gross[i])
      node[i] = 0;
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
  sweep(state, state->shift, ROUNDING, state->found.node);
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
    if (speed < -least) {
      tangent->held[i] = !tangent->held[i];
      switched++;
    }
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

static void mark_loose(const study *state, const double *direction) {
  const gnep_system *system = state->system;
  double *node = GNEP_NEW(state->pool, double, gnep_game_nodes(system->game));
  sweep(state, direction, CLEARLY * GNEP_NEGLIGIBLE, node);
  for (int i = 0; i < system->size; i++)
    state->loose[i] |= direction[i] != 0;
  for (int i = 0; i < gnep_game_nodes(system->game); i++)
    state->loose_node[i] |= node[i] != 0;
}

/* Marks what differs between the solutions nearby. */
static void find_loose(const study *state) {
  for (int probe = 0; probe < PROBES && gnep_tangent_null_direction(state->tangent, state->slope); probe++)
    mark_loose(state, state->slope);
}

/* Where only the multipliers are open, the derivatives may still depend on their choice. This makes another,
 * and marks what comes out differently. */
static void try_other_multipliers(study *state, const double *z, int param) {
  gnep_system *system = state->system;
  double *other = state->slope, least = noise(state);
  if (memchr(state->loose, true, (size_t)system->variables) ||
      !gnep_tangent_null_direction(state->tangent, other))
    return;
  double *unit = GNEP_COPY(state->pool, system->unit, system->size);
  gnep_advance(other, z, OTHER_CHOICE, other, system->size);
  gnep_system_measure(system, other);
  gnep_tangent_factor(state->tangent);
  gnep_fill(other, 0, system->size);
  other[param] = 1;
  gnep_system_multiply(system, other, state->push);
  state->found.exists = gnep_tangent_solve(state->tangent, state->push, state->shift, other);
  for (int i = 0; i < system->size; i++) {
    other[i] -= state->found.z[i];
    other[i] = fabs(other[i]) > CLEARLY * least * unit[i] ? other[i] : 0;
  }
  mark_loose(state, other);
  gnep_system_measure(system, z);
  gnep_system_read(system);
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

/* A weight on a derivative that keeps its size and shows its sign, and is another for each place. */
static double signature(double derivative, int place) {
  return fabs(derivative) + derivative / (place + 2);
}

/* Whether a term takes different branches after a tiny rise and a tiny fall of the param. A branch that
 * joins its neighbour smoothly, as in a logistic function written for large arguments, does not count.
 * `reach` is the change in the param that would move some variable by its unit. */
static bool is_at_corner(const study *state, int t, double reach, double *values) {
  gnep_term term = gnep_game_term(state->system->game, t);
  const gnep_pattern *pattern = term.pattern;
  double leaves[GNEP_MOST_LEAVES], slopes[2] = {0};
  const double *change = state->found.node;
  uint64_t branches[2] = {0};
  for (int side = 0; side < 2; side++) {
    for (int k = 0; k < pattern->leaves; k++)
      leaves[k] =
          state->system->values.node[term.leaf[k]] + (side ? NUDGE : -NUDGE) * reach * change[term.leaf[k]];
    gnep_pattern_trace(pattern, pattern->node_count, leaves, term.constant, values);
    for (int n = 0; n <= pattern->value; n++)
      branches[side] = gnep_mix(branches[side] + branch_of(&pattern->nodes[n], values));
    for (int k = 0; k < pattern->leaves; k++)
      slopes[side] += signature(values[pattern->gradient[k]], k);
    for (int h = 0; h < pattern->curvatures; h++) {
      gnep_curvature pair = pattern->curvature[h];
      slopes[side] += signature(values[pair.node], h) * reach *
                      (fabs(change[term.leaf[pair.first]]) + fabs(change[term.leaf[pair.second]]));
    }
  }
  return branches[0] != branches[1] && fabs(slopes[0] - slopes[1]) > CORNER * (slopes[0] + slopes[1]);
}

static int find_corner(const study *state) {
  const gnep_system *system = state->system;
  double speed = 0;
  for (int j = 0; j < system->variables; j++)
    speed = gnep_max(speed, fabs(state->found.z[j]) / system->unit[j]);
  for (int table = 0; table < system->game->tables.count; table++) {
    const gnep_terms *terms = &system->game->tables.at[table];
    const gnep_pattern *pattern = terms->pattern;
    if (gnep_pattern_is_smooth(pattern))
      continue;
    double *values = GNEP_NEW(state->pool, double, pattern->node_count);
    for (int t = terms->first_term; t < terms->first_term + terms->row.count; t++)
      if (is_at_corner(state, t, 1 / speed, values))
        return t;
  }
  return -1;
}

gnep_derivative gnep_derive(gnep_pool *pool, gnep_system *system, const double *z, int param,
                            const int *bound_nodes) {
  int size = system->size, nodes = gnep_game_nodes(system->game);
  study state = {
      .pool = pool,
      .system = system,
      .tangent = gnep_tangent_new(pool, system, z),
      .push = GNEP_NEW(pool, double, size),
      .shift = GNEP_NEW(pool, double, size),
      .slope = GNEP_NEW(pool, double, size),
      .loose = GNEP_NEW(pool, bool, size),
      .loose_node = GNEP_NEW(pool, bool, nodes),
      .gross = GNEP_NEW(pool, double, nodes),
      .found = {GNEP_NEW(pool, double, size), GNEP_NEW(pool, double, nodes), false, -1, -1, -1, -1}};
  gnep_derivative *found = &state.found;
  gnep_system_read(system);
  find_loose(&state);
  found->exists = move_param(&state, param, bound_nodes) && solve(&state, param);
  if (found->exists && state.tangent->weak_count)
    find_loose(&state);
  if (found->exists)
    try_other_multipliers(&state, z, param);
  if (!found->exists)
    gnep_fill(found->z, NAN, size);
  found->z[param] = 1;
  sweep(&state, found->z, ROUNDING, found->node);
  found->corner = found->exists ? find_corner(&state) : -1;
  for (int i = size - 1; i >= 0; i--)
    if (state.loose[i])
      found->z[found->loose = i] = NAN;
  for (int i = 0; i < nodes; i++)
    found->node[i] = state.loose_node[i] ? NAN : found->node[i];
  return *found;
}
