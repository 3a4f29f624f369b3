#include "runtime/system/undefined.h"

#include "runtime/base/numeric.h"
#include "runtime/system/internals.h"

#include <float.h>

typedef struct {
  gnep_pool *pool;
  const gnep_system *system;
  gnep_doubles values; /* scratch, by node of a pattern */
  GNEP_VECTOR(bool) heeded;
} tracer;

static bool heeds_operand(const gnep_pattern *pattern, const gnep_node *node, const double *values, int k) {
  double a = values[node->operand[0]];
  double b = values[node->operand[1]];
  switch (node->op) {
  case GNEP_OP_SELECT: return k == (a != 0 ? 1 : 2);
  case GNEP_OP_MIN: return !(k ? a < b : b < a);
  case GNEP_OP_MAX: return !(k ? a > b : b > a);
  case GNEP_OP_SCALE: return a != 0 || pattern->nodes[node->operand[0]].op != GNEP_OP_CONSTANT;
  default: return true;
  }
}

/* A bit for each leaf that the term's value depends on near the point. */
static uint64_t heeded_leaves(tracer *trace, const gnep_term *term) {
  const gnep_pattern *pattern = term->pattern;
  if (term->constant[0] == 0)
    return 0;
  double leaves[GNEP_MOST_LEAVES];
  for (int k = 0; k < pattern->leaves; k++)
    leaves[k] = trace->system->values.node[term->leaf[k]];
  GNEP_RESERVE(trace->pool, trace->values, pattern->value + 1);
  GNEP_RESERVE(trace->pool, trace->heeded, pattern->value + 1);
  gnep_pattern_trace(pattern, pattern->value + 1, leaves, term->constant, trace->values.at);
  bool *heeded = memset(trace->heeded.at, 0, (size_t)pattern->value * sizeof(bool));
  heeded[pattern->value] = true;
  uint64_t found = 0;
  for (int i = pattern->value; i >= 0; i--) {
    const gnep_node *node = &pattern->nodes[i];
    if (heeded[i] && node->op == GNEP_OP_LEAF)
      found |= (uint64_t)1 << node->operand[0];
    for (int k = 0; heeded[i] && k < gnep_operators[node->op].arity; k++)
      heeded[node->operand[k]] |= heeds_operand(pattern, node, trace->values.at, k);
  }
  return found;
}

/* By slot. A slope that is a number other than 0 shows by itself that its leaf counts. */
static bool *counted_slots(gnep_pool *pool, const gnep_system *system) {
  const gnep_game *game = system->game;
  tracer trace = {.pool = pool, .system = system};
  bool *counts = GNEP_NEW(pool, bool, game->slots);
  for (int t = 0; t < game->terms; t++) {
    gnep_term term = gnep_game_term(game, t);
    bool plain = true;
    for (int k = 0; k < term.pattern->leaves; k++)
      plain &= isnormal(system->values.gradient[term.slot + k]) != 0;
    uint64_t heeded = plain ? UINT64_MAX : heeded_leaves(&trace, &term);
    for (int k = 0; k < term.pattern->leaves; k++)
      counts[term.slot + k] = heeded >> k & 1;
  }
  return counts;
}

static bool is_idle_multiplier(const gnep_system *system, int i) {
  if (i >= system->variables + system->multipliers || system->z[i] != 0)
    return false;
  gnep_constraint constraint = system->game->constraints.at[system->constraint_of[i - system->variables]];
  double body = system->values.node[constraint.row];
  return constraint.equality ? body == 0 : body <= 0;
}

bool *gnep_counted_edges(gnep_pool *pool, const gnep_system *system) {
  const bool *slot = counted_slots(pool, system);
  bool *weighed = GNEP_NEW(pool, bool, system->inner->first_intermediate);
  bool *counts = GNEP_NEW(pool, bool, system->inner->edges.count);
  for (int e = 0; e < system->inner->edges.count; e++) {
    gnep_edge edge = system->inner->edges.at[e];
    if (edge.source >= system->size)
      counts[e] = slot[edge.slot] && weighed[edge.source];
    else
      counts[e] = slot[edge.slot] && (edge.source < 0 || !is_idle_multiplier(system, edge.source));
    weighed[edge.target] |= counts[e];
  }
  return counts;
}

bool gnep_find_undefined_rows(gnep_system *system) {
  const gnep_game *game = system->game;
  const double *node = system->values.node;
  bool *counts = system->inner->undefined;
  int nodes = gnep_game_nodes(game);
  memset(counts, 0, (size_t)nodes * sizeof *counts);
  if (gnep_all_finite(node, nodes))
    return false;
  for (int p = 0; p < game->players; p++)
    counts[game->objective.at[p]] = true;
  for (int k = 0; k < game->constraints.count; k++)
    counts[game->constraints.at[k].row] = true;
  for (int c = 0; c < game->conditions.count; c++)
    counts[game->conditions.at[c].row] = true;
  gnep_pool *scratch = gnep_pool_new(system->pool);
  const bool *slot = counted_slots(scratch, system);
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; counts[term.row] && k < term.pattern->leaves; k++)
      counts[term.leaf[k]] |= slot[term.slot + k];
  }
  gnep_pool_free(scratch);
  bool any = false;
  for (int i = 0; i < nodes; i++) {
    counts[i] &= !isfinite(node[i]);
    any |= counts[i];
  }
  return any;
}

double gnep_least_margin(double bound) {
  const double well_within = 1e-10;
  return well_within * GNEP_HAIR + 4 * DBL_EPSILON * fabs(bound);
}

bool gnep_step_off_bounds(gnep_system *system, double *z) {
  for (int j = 0; j < system->variables; j++)
    if (system->lower[j] < system->upper[j] && (z[j] == system->lower[j] || z[j] == system->upper[j]))
      z[j] += (z[j] == system->lower[j] ? 1 : -1) * gnep_least_margin(z[j]);
  return gnep_system_evaluate(system, z);
}
