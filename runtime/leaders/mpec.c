/* Builds a leader's problem. The followers' F is the written system's backward sweep, with a term for each of
 * its edges, so it is as sparse as the game. */
#include "runtime/leaders/mpec.h"

#include "runtime/base/numeric.h"
#include "runtime/game/leaders.h"
#include "runtime/system/internals.h"

typedef struct {
  gnep_pool *scratch;
  gnep_mpec *mpec;
  gnep_game *game;
  const gnep_system *written;
  const gnep_game *source;
  int leader;
  bool *wanted;      /* by written node */
  bool *sloped;      /* by written term: it lies on an edge */
  int *term_of;      /* by slot */
  int *first_weight; /* by written term: the pair of its first kink, or -1 */
  int *node;
} builder;

static bool is_chosen(const builder *state, int player) {
  return gnep_game_is_leader(state->source, player) &&
         (state->leader == GNEP_ALL_LEADERS || state->leader == player);
}

/* A constraint among leaders is no concern of one who cannot change it, as long as another can. */
static void find_limits(builder *state) {
  const gnep_game *source = state->source;
  bool *own = GNEP_NEW(state->scratch, bool, gnep_game_nodes(source));
  bool *others = GNEP_NEW(state->scratch, bool, gnep_game_nodes(source));
  for (int j = 0; j < source->variables; j++) {
    others[j] = j < gnep_game_led(source) && !is_chosen(state, source->owner.at[j]);
    own[j] = !others[j];
  }
  gnep_game_mark_users(source, true, own);
  gnep_game_mark_users(source, true, others);
  for (int k = 0; k < source->constraints.count; k++) {
    gnep_constraint constraint = source->constraints.at[k];
    if (constraint.among_leaders ? own[constraint.row] || !others[constraint.row]
                                 : is_chosen(state, constraint.player))
      GNEP_PUSH(state->mpec->pool, state->mpec->limits, k);
  }
}

static void mark_wanted(builder *state) {
  const gnep_game *source = state->source;
  for (int t = 0; t < source->terms; t++) {
    gnep_term term = gnep_game_term(source, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      state->term_of[term.slot + k] = t;
  }
  for (int e = 0; e < state->written->inner->edges.count; e++)
    state->sloped[state->term_of[state->written->inner->edges.at[e].slot]] = true;
  for (int p = 0; p < source->leaders; p++)
    state->wanted[source->objective.at[p]] |= is_chosen(state, p);
  for (int k = 0; k < source->constraints.count; k++)
    state->wanted[source->constraints.at[k].row] |= !gnep_binds_leaders(source, k);
  for (int k = 0; k < state->mpec->limits.count; k++)
    state->wanted[source->constraints.at[state->mpec->limits.at[k]].row] = true;
  for (int c = 0; c < source->conditions.count; c++)
    state->wanted[source->conditions.at[c].row] = true;
  GNEP_EACH_TERM_BACKWARD(source, t) {
    gnep_term term = gnep_game_term(source, t);
    bool needs_leaves = state->wanted[term.row] || (state->sloped[t] && term.pattern != &gnep_linear);
    for (int k = 0; k < term.pattern->leaves; k++)
      state->wanted[term.leaf[k]] |= needs_leaves;
  }
}

static int add_variable(const builder *state, double lower, double upper, double start) {
  start = gnep_clip(start, lower, upper);
  if (state->leader == GNEP_ALL_LEADERS && state->game->variables >= gnep_game_led(state->source))
    return gnep_game_add_unowned(state->game, lower, upper, start);
  return gnep_game_add_variable(state->game, lower, upper, start);
}

static void add_pair(builder *state, int unknown, double lower, double upper, int term, int kink) {
  GNEP_PUSH(state->mpec->pool, state->mpec->pairs,
            (gnep_mpec_pair){unknown, -1, -1, term, kink, lower, upper});
}

/* The multipliers of the leaders' own constraints only keep their places. */
static void add_unknowns(builder *state) {
  const gnep_system *written = state->written;
  const gnep_game *source = state->source;
  for (int p = 0; p < source->leaders; p++) {
    if (p == 0 || state->leader == GNEP_ALL_LEADERS)
      gnep_game_add_player(state->game);
    for (int j = source->first_variable.at[p]; j < source->first_variable.at[p + 1]; j++)
      add_variable(state, source->lower.at[j], source->upper.at[j], source->start.at[j]);
  }
  for (int i = gnep_game_led(source); i < written->size; i++) {
    int m = i - written->variables;
    if (m < 0)
      add_variable(state, source->lower.at[i], source->upper.at[i], source->start.at[i]);
    else if (gnep_binds_leaders(source, written->constraint_of[m]))
      add_variable(state, 0, 0, 0);
    else
      add_variable(state, written->lower[i], written->upper[i], 0);
    if (state->game->lower.at[i] < state->game->upper.at[i] || gnep_system_is_anticipated(written, i))
      add_pair(state, i, written->lower[i], written->upper[i], -1, -1);
  }
}

static void add_weights_and_slacks(builder *state) {
  gnep_mpec *mpec = state->mpec;
  for (int t = 0; t < state->source->terms; t++) {
    gnep_term term = gnep_game_term(state->source, t);
    bool counts = (state->wanted[term.row] || state->sloped[t]) && term.constant[0] != 0;
    mpec->has_kinks |= counts && term.pattern->kinks;
    state->first_weight[t] = counts && term.pattern->kinks ? mpec->pairs.count : -1;
    for (int k = 0; state->first_weight[t] >= 0 && k < term.pattern->kinks->count; k++)
      add_pair(state, add_variable(state, 0, 1, 0), 0, 1, t, k);
  }
  for (gnep_mpec_pair *pair = mpec->pairs.at; pair < GNEP_PAST(mpec->pairs); pair++)
    if (isfinite(pair->lower) || isfinite(pair->upper)) {
      pair->slack = add_variable(state, -INFINITY, INFINITY, 0);
      mpec->choices++;
    }
}

static void add_rows(builder *state) {
  const gnep_game *source = state->source;
  gnep_mpec *mpec = state->mpec;
  for (int node = 0; node < gnep_game_nodes(source); node++)
    state->node[node] = node < source->variables ? node : -1;
  for (int r = 0; r < source->readings.count; r++) {
    gnep_reading reading = source->readings.at[r];
    int i = gnep_system_reading(state->written, reading);
    state->node[reading.row] = i >= 0 ? i : gnep_game_add_row(state->game, reading.player < 0 ? NAN : 0);
  }
  for (int row = source->variables; row < gnep_game_nodes(source); row++)
    if (state->wanted[row] && state->node[row] < 0)
      state->node[row] = gnep_game_add_row(state->game, *gnep_game_offset(source, row));
  for (gnep_mpec_pair *pair = mpec->pairs.at; pair < GNEP_PAST(mpec->pairs); pair++) {
    pair->row = gnep_game_add_row(state->game, 0);
    if (pair->slack >= 0)
      gnep_game_add_simple(state->game, &gnep_linear, pair->row, pair->slack, -1);
  }
}

/* The pattern that stands for a written term, and its leaves. */
static const gnep_pattern *translate(const builder *state, int t, int *leaves) {
  gnep_term term = gnep_game_term(state->source, t);
  for (int k = 0; k < term.pattern->leaves; k++)
    leaves[k] = state->node[term.leaf[k]];
  if (state->first_weight[t] < 0)
    return term.pattern;
  for (int k = 0; k < term.pattern->kinks->count; k++)
    leaves[term.pattern->leaves + k] = state->mpec->pairs.at[state->first_weight[t] + k].unknown;
  return term.pattern->kinks->blended;
}

/* A term with the constants of a written one, but its own coefficient. */
static void add_like(const builder *state, const gnep_pattern *pattern, int row, const int *leaves,
                     const double *constants, double coefficient) {
  int table = gnep_game_table(state->game, pattern);
  gnep_game_add_term(state->game, table, row, leaves, constants);
  gnep_doubles *stored = &state->game->tables.at[table].constant;
  stored->at[stored->count - pattern->constants] = coefficient;
}

static void copy_terms(const builder *state) {
  int leaves[GNEP_MOST_LEAVES];
  GNEP_EACH_TERM(state->source, t) {
    gnep_term term = gnep_game_term(state->source, t);
    if (!state->wanted[term.row] && state->first_weight[t] < 0)
      continue;
    const gnep_pattern *pattern = translate(state, t, leaves);
    if (state->wanted[term.row])
      add_like(state, pattern, state->node[term.row], leaves, term.constant, term.constant[0]);
    for (int k = 0; state->first_weight[t] >= 0 && k < term.pattern->kinks->count; k++)
      add_like(state, term.pattern->kinks->gap[k], state->mpec->pairs.at[state->first_weight[t] + k].row,
               leaves, term.constant, 1);
  }
}

/* Adds to `row` an edge's slope, times the node `weight` or, if that is -1, times `sign`. `slope_row` keeps
 * the slopes that have a row of their own, by slot. */
static void add_edge(const builder *state, int row, int slot, int weight, double sign, int *slope_row) {
  int t = state->term_of[slot];
  gnep_term term = gnep_game_term(state->source, t);
  double coefficient = term.constant[0];
  if (coefficient == 0)
    return;
  if (term.pattern == &gnep_linear) {
    if (weight < 0)
      *gnep_game_offset(state->game, row) += sign * coefficient;
    else
      gnep_game_add_simple(state->game, &gnep_linear, row, weight, coefficient);
    return;
  }
  int leaves[GNEP_MOST_LEAVES];
  const gnep_pattern *slope = translate(state, t, leaves)->slopes[slot - term.slot];
  if (weight < 0) {
    add_like(state, slope, row, leaves, term.constant, sign * coefficient);
    return;
  }
  if (!slope_row[slot]) {
    slope_row[slot] = gnep_game_add_row(state->game, 0);
    add_like(state, slope, slope_row[slot], leaves, term.constant, coefficient);
  }
  add_like(state, &gnep_product, row, (const int[]){weight, slope_row[slot]}, &coefficient, 1);
}

static void add_conditions(const builder *state) {
  const gnep_system *written = state->written;
  const gnep_mpec *mpec = state->mpec;
  int *row_of =
      GNEP_NEW(state->scratch, int, written->inner->first_intermediate); /* of an F or a weight; or 0 */
  int *slope_row = GNEP_NEW(state->scratch, int, state->source->slots);
  for (int k = 0; k < mpec->pairs.count && mpec->pairs.at[k].term < 0; k++)
    row_of[mpec->pairs.at[k].unknown] = mpec->pairs.at[k].row;
  for (int w = written->size; w < written->inner->first_intermediate; w++)
    row_of[w] = gnep_game_add_row(state->game, 0);
  for (int e = 0; e < written->inner->edges.count; e++) {
    gnep_edge edge = written->inner->edges.at[e];
    int weight = edge.source < written->size ? edge.source : row_of[edge.source];
    if (row_of[edge.target])
      add_edge(state, row_of[edge.target], edge.slot, weight, edge.source == GNEP_WEIGHT_ONE ? 1 : -1,
               slope_row);
  }
  for (int c = 0; c < state->source->conditions.count; c++) {
    gnep_condition condition = state->source->conditions.at[c];
    if (row_of[condition.variable])
      gnep_game_add_simple(state->game, &gnep_linear, row_of[condition.variable], state->node[condition.row],
                           1);
  }
  for (int m = 0; m < written->multipliers; m++) {
    int body = state->source->constraints.at[written->constraint_of[m]].row;
    if (row_of[written->variables + m])
      gnep_game_add_simple(state->game, &gnep_linear, row_of[written->variables + m], state->node[body], -1);
  }
}

/* (unknown - bound) * slack */
static int add_product(const builder *state, const gnep_mpec_pair *pair, double bound) {
  int distance = gnep_game_add_row(state->game, -bound);
  gnep_game_add_simple(state->game, &gnep_linear, distance, pair->unknown, 1);
  int row = gnep_game_add_row(state->game, 0);
  add_like(state, &gnep_product, row, (const int[]){distance, pair->slack}, &bound, 1);
  return row;
}

static void declare(const builder *state, bool products) {
  gnep_game *game = state->game;
  gnep_mpec *mpec = state->mpec;
  bool alone = state->leader != GNEP_ALL_LEADERS;
  for (int p = 0; p < game->players; p++)
    game->objective.at[p] = state->node[state->source->objective.at[alone ? state->leader : p]];
  for (int k = 0; k < mpec->limits.count; k++) {
    gnep_constraint constraint = state->source->constraints.at[mpec->limits.at[k]];
    gnep_game_add_constraint(game, state->node[constraint.row], alone ? 0 : constraint.player,
                             constraint.equality);
  }
  for (int k = 0; alone && k < mpec->pairs.count; k++)
    gnep_game_add_constraint(game, mpec->pairs.at[k].row, 0, true);
  for (int k = 0; products && k < mpec->pairs.count; k++) {
    const gnep_mpec_pair *pair = &mpec->pairs.at[k];
    if (isfinite(pair->lower))
      gnep_game_add_constraint(game, add_product(state, pair, pair->lower), 0, false);
    if (isfinite(pair->upper))
      gnep_game_add_constraint(game, add_product(state, pair, pair->upper), 0, false);
  }
}

gnep_mpec *gnep_mpec_rows(gnep_pool *pool, gnep_system *written, int leader, const bool *wanted,
                          bool products) {
  const gnep_game *source = written->game;
  int nodes = gnep_game_nodes(source);
  gnep_pool *scratch = gnep_pool_new(pool);
  gnep_mpec *mpec = GNEP_NEW(pool, gnep_mpec, 1);
  builder state = {.scratch = scratch,
                   .mpec = mpec,
                   .game = gnep_game_new(pool),
                   .written = written,
                   .source = source,
                   .leader = leader,
                   .wanted = wanted ? GNEP_COPY(scratch, wanted, nodes) : GNEP_NEW(scratch, bool, nodes),
                   .sloped = GNEP_NEW(scratch, bool, source->terms),
                   .term_of = GNEP_NEW(scratch, int, source->slots),
                   .first_weight = GNEP_NEW(scratch, int, source->terms),
                   .node = GNEP_NEW(pool, int, nodes)};
  *mpec = (gnep_mpec){.pool = pool, .written = written, .game = state.game, .node = state.node};
  GNEP_RESERVE(pool, mpec->pairs, 1);
  state.game->ignores_given = true;
  find_limits(&state);
  mark_wanted(&state);
  add_unknowns(&state);
  add_weights_and_slacks(&state);
  add_rows(&state);
  copy_terms(&state);
  add_conditions(&state);
  declare(&state, products);
  gnep_game_finish(state.game);
  gnep_pool_free(scratch);
  return mpec;
}

gnep_mpec *gnep_mpec_new(gnep_pool *pool, gnep_system *written, int leader, const bool *wanted,
                         bool products) {
  gnep_mpec *mpec = gnep_mpec_rows(pool, written, leader, wanted, products);
  mpec->system = gnep_system_new(pool, mpec->game, false);
  return mpec;
}
