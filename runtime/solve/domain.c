/* Points outside a game's domain: finding the cause, and finding a point inside. */
#include "runtime/base/numeric.h"
#include "runtime/solve/task.h"
#include "runtime/system/internals.h"
#include "runtime/system/undefined.h"

enum { MOST_PUSHES = 60, MOST_GUESSES = 100, MOST_DECADES = 12, MOST_PATTERN_NODES = 256 };
/* A secant's step, as a share of the leaf, which is taken to be at least SMALL_LEAF. */
static const double SECANT_STEP = 1e-4, SMALL_LEAF = 1e-3;
/* Each round of pushes aims this much less far inside, since a domain may be thin. */
static const double NARROWING = 0.6;
/* For all guesses, in evaluations of a term: under a second. */
static const double GUESS_BUDGET = 2e7;

/* Marks the terms that are undefined, or whose slope is, although their leaves are not. */
static bool *undefined_terms(gnep_pool *pool, const gnep_system *system) {
  const gnep_game *game = system->game;
  const bool *row = system->inner->undefined;
  bool *slot = GNEP_NEW(pool, bool, game->slots), *marked = GNEP_NEW(pool, bool, game->terms);
  const bool *counts = gnep_counted_edges(pool, system);
  for (int e = 0; e < system->inner->edges.count; e++) {
    gnep_edge edge = system->inner->edges.at[e];
    slot[edge.slot] |= counts[e] && !isfinite(system->values.gradient[edge.slot]);
  }
  for (int t = 0; t < game->terms; t++) {
    gnep_term term = gnep_game_term(game, t);
    bool undefined = row[term.row] && !isfinite(system->values.term[t]), leaves_defined = true;
    for (int k = 0; k < term.pattern->leaves; k++) {
      undefined |= slot[term.slot + k];
      leaves_defined &= isfinite(system->values.node[term.leaf[k]]);
    }
    marked[t] = undefined && leaves_defined;
  }
  return marked;
}

int gnep_find_undefined(gnep_pool *pool, const gnep_system *system) {
  const bool *marked = undefined_terms(pool, system);
  GNEP_EACH_TERM(system->game, t) {
    if (marked[t])
      return t;
  }
  return -1;
}

/* The node whose value puts the term outside its domain, with in *target a value that would not; or -1. */
static int offending_node(const gnep_pattern *pattern, const double *values, double margin, double *target) {
  for (int i = 0; i <= pattern->value; i++) {
    const gnep_node *node = &pattern->nodes[i];
    int argument = node->operand[node->op == GNEP_OP_DIVIDE];
    if (gnep_operators[node->op].arity == 0)
      continue;
    double value = values[argument];
    bool root = node->op == GNEP_OP_SQRT || (node->op == GNEP_OP_POWER && values[node->operand[1]] < 1);
    if (isfinite(values[i]) && !(root && value == 0))
      continue;
    bool too_large = node->op == GNEP_OP_ASIN || node->op == GNEP_OP_ACOS || (isinf(values[i]) && value != 0);
    double size = value == 0 ? 1 : fabs(value);
    *target = too_large ? value / (2 + fabs(value)) : margin * size;
    return argument;
  }
  return -1;
}

/* Asks the term's leaves for the shortest move that brings the offending value to its target. */
static void push_term(const gnep_system *system, const gnep_term *term, double margin, double *push) {
  const gnep_pattern *pattern = term->pattern;
  double leaves[GNEP_MOST_LEAVES], slope[GNEP_MOST_LEAVES], values[MOST_PATTERN_NODES] = {0}, target = 0;
  if (pattern->value >= MOST_PATTERN_NODES)
    return;
  for (int k = 0; k < pattern->leaves; k++)
    leaves[k] = system->values.node[term->leaf[k]];
  gnep_pattern_trace(pattern, pattern->value + 1, leaves, term->constant, values);
  int node = offending_node(pattern, values, margin, &target);
  if (node < 0)
    return;
  double value = values[node];
  for (int k = 0; k < pattern->leaves; k++) { /* a secant, since the slope itself may be what is undefined */
    double kept = leaves[k];
    double step = SECANT_STEP * (fabs(kept) + SMALL_LEAF);
    leaves[k] += step;
    gnep_pattern_trace(pattern, node + 1, leaves, term->constant, values);
    slope[k] = isfinite(values[node]) ? (values[node] - value) / step : 0;
    leaves[k] = kept;
  }
  double length = gnep_dot(slope, slope, pattern->leaves);
  for (int k = 0; k < pattern->leaves && length > 0; k++) {
    double move = (target - value) * slope[k] / length;
    push[term->leaf[k]] = fabs(move) > fabs(push[term->leaf[k]]) ? move : push[term->leaf[k]];
  }
}

/* Whether a node can go in the direction of `move`. */
static bool can_move(const gnep_system *system, int node, double move) {
  const gnep_game *game = system->game;
  if (node >= system->variables)
    return game->level.at[node] > 0;
  return system->z[node] != (move > 0 ? game->upper.at[node] : game->lower.at[node]);
}

/* Hands the moves asked of rows down to their leaves, a level at a time, again by the shortest way. */
static void pass_down(gnep_pool *pool, const gnep_system *system, double *push) {
  const gnep_game *game = system->game;
  double *length = GNEP_NEW(pool, double, gnep_game_nodes(game));
  for (int pass = 0; pass < 2; pass++)
    GNEP_EACH_TERM_BACKWARD(game, t) {
      gnep_term term = gnep_game_term(game, t);
      for (int k = 0; k < term.pattern->leaves; k++) {
        double slope = system->values.gradient[term.slot + k], wanted = push[term.row] * slope;
        if (!isfinite(slope) || slope == 0 || (wanted != 0 && !can_move(system, term.leaf[k], wanted)))
          continue;
        if (pass == 0)
          length[term.row] += slope * slope;
        else if (fabs(wanted) > fabs(push[term.leaf[k]]) * length[term.row])
          push[term.leaf[k]] = wanted / length[term.row];
      }
    }
}

/* Projects onto the broken domain conditions again and again, aiming ever less far inside. */
static bool push_inside(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z) {
  bool defined = false;
  for (int round = 0; round < MOST_PUSHES && !defined && !gnep_halted(control); round++) {
    gnep_pool *scratch = gnep_pool_new(pool);
    const bool *marked = undefined_terms(scratch, system);
    double *push = GNEP_NEW(scratch, double, gnep_game_nodes(system->game));
    for (int t = 0; t < system->game->terms; t++)
      if (marked[t]) {
        gnep_term term = gnep_game_term(system->game, t);
        push_term(system, &term, pow(NARROWING, round), push);
      }
    pass_down(scratch, system, push);
    for (int j = 0; j < system->variables;
         j++) /* at most halfway to a bound, where the domain often ends too */
      z[j] = gnep_clip(z[j] + (isfinite(push[j]) ? push[j] : 0), (z[j] + system->game->lower.at[j]) / 2,
                       (z[j] + system->game->upper.at[j]) / 2);
    gnep_pool_free(scratch);
    defined = gnep_system_evaluate(system, z);
  }
  return defined;
}

void gnep_random_start(const gnep_system *system, uint64_t seed, int number, double *z) {
  static const double sizes[] = {1, 5, 2, 20, 0.3, 3, 100, 10};
  gnep_random random = gnep_random_stream(seed + 2, (uint64_t)number);
  double size = sizes[number % GNEP_LENGTH(sizes)];
  gnep_fill(z, 0, system->size);
  for (int j = 0; j < system->variables; j++) {
    double lower = system->game->lower.at[j];
    double upper = system->game->upper.at[j];
    double start = fabs(system->game->start.at[j]);
    double reach = size * (number % 3 && start > 0 ? start : 1);
    if (isinf(lower) || isinf(upper) || (number % 2 && upper - lower > 100 * reach)) {
      double centre = gnep_clip(0, lower, upper);
      lower = gnep_max(lower, centre - reach);
      upper = gnep_min(upper, centre + reach);
    }
    z[j] = gnep_uniform(&random, lower, upper);
  }
}

/* Puts all variables equally far inside their bounds, or from 0, at one order of magnitude after another.
 * What is taken from a stock is then small enough, or what is added to it large enough, however many periods
 * share it. With `start`, the variables that have one of their own keep it. */
static bool try_magnitudes(gnep_system *system, gnep_control *control, const double *start, double *z) {
  const gnep_game *game = system->game;
  for (int k = 0; k < 2 * MOST_DECADES && !gnep_halted(control); k++) {
    int decade = (k + 1) / 2;
    double distance = pow(10, k % 2 ? -decade : decade);
    for (int j = 0; j < system->variables; j++) {
      double lower = game->lower.at[j];
      double upper = game->upper.at[j];
      double base = gnep_clip(0, lower, upper);
      double room = gnep_min(distance, (upper - lower) / 2);
      z[j] = base + room <= upper ? base + room : base - room;
      if (start && start[j] != base)
        z[j] = start[j];
    }
    if (gnep_system_evaluate(system, z))
      return true;
  }
  return false;
}

/* Pushing stops at the very edge of the domain, which is a poor start, so a round size is tried before it. */
static bool find_defined(gnep_pool *pool, gnep_system *system, gnep_control *control, const double *start,
                         double *z) {
  if (gnep_system_evaluate(system, z) || try_magnitudes(system, control, start, z))
    return true;
  gnep_copy(z, start, system->size);
  gnep_system_evaluate(system, z);
  return push_inside(pool, system, control, z) || try_magnitudes(system, control, NULL, z);
}

/* Differences of neighbours, as in log(W[t] - W[t + 1]), need values that fall or rise all along. */
static bool try_ramps(gnep_system *system, double *z) {
  const gnep_game *game = system->game;
  for (int rises = 0; rises < 2; rises++) {
    for (int j = 0; j < system->variables; j++) {
      double base = gnep_clip(0, game->lower.at[j], game->upper.at[j]);
      double height = (rises ? j + 1.0 : system->variables - j) / (system->variables + 1.0);
      z[j] = base + height * gnep_min(1, game->upper.at[j] - base);
    }
    if (gnep_system_evaluate(system, z))
      return true;
  }
  return false;
}

bool gnep_repair(gnep_pool *pool, gnep_system *system, gnep_control *control, double *z) {
  if (gnep_system_evaluate(system, z))
    return true;
  gnep_clip_to_bounds(system, z);
  double *trial = GNEP_COPY(pool, z, system->size);
  bool defined = find_defined(pool, system, control, z, trial) || try_ramps(system, trial);
  int guesses = (int)gnep_clip(GUESS_BUDGET / (system->game->terms + 1.0), 8, MOST_GUESSES);
  for (int k = 0; k < guesses && !defined && !gnep_halted(control); k++) {
    gnep_random_start(system, control->seed, k, trial);
    defined =
        gnep_system_evaluate(system, trial) || (k < guesses / 8 && push_inside(pool, system, control, trial));
  }
  if (defined)
    gnep_copy(z, trial, system->variables);
  return gnep_system_evaluate(system, z);
}
