#include "runtime/kinks/lift.h"

#include "runtime/base/numeric.h"
#include "runtime/game/derived.h"

#include <stdlib.h>

/* Many weights on one kink leave the conditions singular in as many directions, and each needs copies of
 * rows. Beyond these limits the players share them, which finds the equilibria with one slope for all. */
enum { MOST_PRIVATE_PLAYERS = 1000, MOST_COPIED_TERMS = 200000 };

/* A term of the lifted game. Nodes have their written numbers, and copies of rows are numbered on from those.
 */
typedef struct {
  int term, row, level;
  int first_leaf; /* in the plan's leaves */
  bool lifted;
  int player; /* who alone moves it, or GNEP_SHARED */
} placement;

typedef struct {
  gnep_pool *pool;
  const gnep_system *written;
  const gnep_game *game;
  gnep_view *view;
  int *movers, *mover;          /* by term: how many players move a kink of it, and one of them */
  GNEP_VECTOR(placement) terms; /* the written ones first, by number */
  gnep_ints leaves;
  gnep_ints copied; /* for each copy of a row: the row */
} plan;

bool gnep_has_kinks(const gnep_game *game) {
  for (int t = 0; t < game->tables.count; t++)
    if (game->tables.at[t].pattern->kinks && !game->written)
      return true;
  return false;
}

bool gnep_may_jump(const gnep_game *game) {
  for (int t = 0; t < game->tables.count; t++) {
    const gnep_pattern *pattern = game->tables.at[t].pattern;
    for (int k = 0; pattern->kinks && k < pattern->kinks->count; k++)
      if (gnep_is_comparison(gnep_kink_op(pattern, k)))
        return true;
  }
  return false;
}

void gnep_find_branches(gnep_pool *pool, gnep_doubles *trace, const gnep_term *term, const double *node,
                        double *weights) {
  const gnep_pattern *pattern = term->pattern;
  double leaves[GNEP_MOST_LEAVES];
  for (int k = 0; k < pattern->leaves; k++)
    leaves[k] = node[term->leaf[k]];
  GNEP_RESERVE(pool, *trace, pattern->value + 1);
  gnep_pattern_trace(pattern, pattern->value + 1, leaves, term->constant, trace->at);
  for (int k = 0; k < pattern->kinks->count; k++) {
    int at = pattern->kinks->node[k];
    bool is_first = trace->at[at] == trace->at[pattern->nodes[at].operand[0]];
    weights[k] = gnep_is_comparison(pattern->nodes[at].op) ? trace->at[at] : is_first;
  }
}

/* min(x, inf) has no kink, and no blend. */
static bool can_lift(const gnep_game *game, int t) {
  gnep_term term = gnep_game_term(game, t);
  if (!term.pattern->kinks || term.constant[0] == 0 ||
      !gnep_all_finite(term.constant, term.pattern->constants))
    return false;
  for (int k = 0; k < term.pattern->leaves; k++)
    if (term.leaf[k] >= game->variables && !isfinite(*gnep_game_offset(game, term.leaf[k])))
      return false;
  return true;
}

static bool moves_kink(const gnep_view *view, int t) {
  gnep_term term = gnep_game_term(view->game, t);
  for (int k = 0; term.pattern->kinks && k < term.pattern->leaves; k++)
    if (term.pattern->kinks->leaves >> k & 1 && gnep_view_leaf(view, &term, k) >= 0)
      return true;
  return false;
}

static void count_movers(plan *state) {
  for (int p = 0; p < state->game->players; p++) {
    gnep_view_player(state->view, p, true);
    for (int i = 0; i < state->view->terms.count; i++) {
      int t = state->view->terms.at[i];
      if (moves_kink(state->view, t)) {
        state->movers[t]++;
        state->mover[t] = p;
      }
    }
  }
}

static void place_term(plan *state, int t, int row, bool lifted, int player) {
  gnep_term term = gnep_game_term(state->game, t);
  GNEP_PUSH(state->pool, state->terms,
            (placement){t, row, state->game->level.at[term.row], state->leaves.count, lifted, player});
  for (int k = 0; k < term.pattern->leaves; k++)
    GNEP_PUSH(state->pool, state->leaves, term.leaf[k]);
}

static void place_written_terms(plan *state) {
  state->terms.count = state->leaves.count = state->copied.count = 0;
  for (int t = 0; t < state->game->terms; t++)
    place_term(state, t, gnep_game_term(state->game, t).row, state->movers[t] && can_lift(state->game, t),
               state->movers[t] == 1 ? state->mover[t] : GNEP_SHARED);
}

static bool is_common_kink(const plan *state, int t) {
  return state->movers[t] > 1 && can_lift(state->game, t);
}

/* Sends the leaves that move with the view's player to their copies, by local number. */
static void redirect(plan *state, const placement *placed, const int *copy) {
  gnep_term term = gnep_game_term(state->game, placed->term);
  for (int k = 0; k < term.pattern->leaves; k++) {
    int local = gnep_view_leaf(state->view, &term, k);
    if (local >= 0 && copy[local])
      state->leaves.at[placed->first_leaf + k] = copy[local];
  }
}

/* Gives the view's player copies of the intermediates that lie between a common kink and their objective or
 * own constraints. `next_in_row` chains the terms of each row, from `first_in_row`. */
static void copy_for_player(plan *state, const int *first_in_row, const int *next_in_row, bool *in_view) {
  const gnep_game *game = state->game;
  const gnep_view *view = state->view;
  int *copy = GNEP_NEW(state->pool, int, gnep_view_size(view));
  for (int i = 0; i < view->terms.count; i++) {
    gnep_term term = gnep_game_term(game, view->terms.at[i]);
    bool follows_kink = is_common_kink(state, view->terms.at[i]);
    for (int k = 0; k < term.pattern->leaves; k++)
      follows_kink |= gnep_view_leaf(view, &term, k) >= 0 && copy[gnep_view_leaf(view, &term, k)];
    int *row = &copy[gnep_view_local(view, term.row)];
    bool is_root = term.row == game->objective.at[view->player] ||
                   view->links->constraint_of[term.row - game->variables] >= 0;
    if (is_root) {
      redirect(state, &state->terms.at[view->terms.at[i]], copy);
    } else if (follows_kink && !*row) {
      *row = gnep_game_nodes(game) + state->copied.count;
      GNEP_PUSH(state->pool, state->copied, term.row);
    }
    in_view[view->terms.at[i]] = moves_kink(view, view->terms.at[i]);
  }
  for (int r = 0; r < view->rows.count; r++)
    for (int t = first_in_row[view->rows.at[r]]; copy[view->count + r] && t >= 0; t = next_in_row[t]) {
      place_term(state, t, copy[view->count + r], in_view[t] && can_lift(game, t), view->player);
      redirect(state, &state->terms.at[state->terms.count - 1], copy);
    }
  for (int i = 0; i < view->terms.count; i++)
    in_view[view->terms.at[i]] = false;
}

/* The common version of a kink then needs a weight only for the shared constraints. */
static void give_players_their_own(plan *state) {
  const gnep_game *game = state->game;
  bool any = false;
  for (int t = 0; t < game->terms; t++)
    any |= is_common_kink(state, t);
  if (!any || game->players > MOST_PRIVATE_PLAYERS || state->written->links->circles)
    return;
  int *first_in_row = GNEP_NEW(state->pool, int, gnep_game_nodes(game));
  int *next_in_row = GNEP_NEW(state->pool, int, game->terms);
  bool *in_view = GNEP_NEW(state->pool, bool, game->terms);
  memset(first_in_row, -1, (size_t)gnep_game_nodes(game) * sizeof *first_in_row);
  for (int t = game->terms - 1; t >= 0; t--) {
    int row = state->terms.at[t].row;
    next_in_row[t] = first_in_row[row];
    first_in_row[row] = t;
  }
  for (int p = 0; p < game->players; p++) {
    gnep_view_player(state->view, p, false);
    copy_for_player(state, first_in_row, next_in_row, in_view);
    if (state->terms.count - game->terms > MOST_COPIED_TERMS) {
      place_written_terms(state);
      return;
    }
  }
  for (int t = 0; t < game->terms; t++)
    if (is_common_kink(state, t))
      state->terms.at[t].lifted = state->written->links->feeds_shared[state->terms.at[t].row];
}

static int by_level(const void *left, const void *right) {
  const placement *a = left;
  const placement *b = right;
  return a->level != b->level ? a->level - b->level : a->first_leaf - b->first_leaf;
}

/* ---- Building the game ---- */

typedef struct {
  const plan *plan;
  gnep_lifted *result;
  int piece;
  int weights;      /* how many there are */
  int next_weight;  /* variable */
  int truth_row[2]; /* constants 0 and 1 */
  gnep_doubles trace, constants;
} builder;

static bool has_weight(gnep_op op, int piece) {
  return !gnep_is_comparison(op) || (piece == GNEP_BLENDED && op != GNEP_OP_EQUAL);
}

static int moved_up(const builder *state, int node) {
  return node < state->plan->game->variables ? node : node + state->weights;
}

static int add_gap(builder *state, const gnep_term *term, int kink, const int *leaves, double sign) {
  gnep_game *game = state->result->game;
  GNEP_RESERVE(state->plan->pool, state->constants, term->pattern->constants);
  gnep_copy(state->constants.at, term->constant, term->pattern->constants);
  state->constants.at[0] = sign;
  int row = gnep_game_add_row(game, 0);
  gnep_game_add_term(game, gnep_game_table(game, term->pattern->kinks->gap[kink]), row, leaves,
                     state->constants.at);
  return row;
}

static bool truth_on_piece(const builder *state, double present) {
  if (state->piece == GNEP_BLENDED)
    return false;
  return state->piece == GNEP_PRESENT_PIECE ? present != 0 : state->piece >> state->result->comparisons & 1;
}

/* A comparison in a branch that is not taken may have no value, and then gets no wall. */
static bool needs_wall(const builder *state, const gnep_pattern *pattern, const gnep_lifted_kink *kink) {
  const gnep_node *node = &pattern->nodes[pattern->kinks->node[kink->kink]];
  return state->piece != GNEP_BLENDED && (kink->truth || node->op != GNEP_OP_EQUAL) &&
         isfinite(state->trace.at[node->operand[0]] - state->trace.at[node->operand[1]]);
}

static void add_kinks(builder *state, const placement *placed, const gnep_term *term, int *leaves) {
  const gnep_pattern *pattern = term->pattern;
  gnep_lifted *result = state->result;
  gnep_game *game = result->game;
  double present[GNEP_MOST_LEAVES] = {0};
  if (state->piece != GNEP_BLENDED)
    gnep_find_branches(state->plan->pool, &state->trace, term, state->plan->written->values.node, present);
  int first = result->kinks.count;
  for (int k = 0; k < pattern->kinks->count; k++) {
    gnep_lifted_kink kink = {.term = placed->term, .kink = k, .weight = -1, .wall = -1};
    if (has_weight(gnep_kink_op(pattern, k), state->piece))
      kink.weight = state->next_weight++;
    else
      kink.truth = truth_on_piece(state, present[k]);
    result->comparisons += gnep_is_comparison(gnep_kink_op(pattern, k));
    leaves[pattern->leaves + k] = kink.weight >= 0 ? kink.weight : state->truth_row[kink.truth];
    GNEP_PUSH(game->pool, result->kinks, kink);
  }
  for (int k = 0; k < pattern->kinks->count; k++) {
    gnep_lifted_kink *kink = &result->kinks.at[first + k];
    if (kink->weight >= 0) {
      gnep_game_add_condition(game, add_gap(state, term, k, leaves, 1), kink->weight, false);
    } else if (needs_wall(state, pattern, kink)) {
      kink->wall = game->constraints.count;
      gnep_game_add_constraint(game, add_gap(state, term, k, leaves, kink->truth ? 1 : -1), placed->player,
                               gnep_kink_op(pattern, k) == GNEP_OP_EQUAL);
    }
  }
}

static void add_terms(builder *state) {
  const plan *planned = state->plan;
  gnep_game *game = state->result->game;
  for (const placement *placed = planned->terms.at; placed < GNEP_PAST(planned->terms); placed++) {
    gnep_term term = gnep_game_term(planned->game, placed->term);
    int leaves[GNEP_MOST_LEAVES];
    for (int k = 0; k < term.pattern->leaves; k++)
      leaves[k] = moved_up(state, planned->leaves.at[placed->first_leaf + k]);
    if (placed->lifted)
      add_kinks(state, placed, &term, leaves);
    const gnep_pattern *pattern = placed->lifted ? term.pattern->kinks->blended : term.pattern;
    gnep_game_add_term(game, gnep_game_table(game, pattern), moved_up(state, placed->row), leaves,
                       term.constant);
  }
}

static void add_nodes(builder *state) {
  const plan *planned = state->plan;
  const gnep_game *source = planned->game;
  gnep_game *game = state->result->game;
  for (const placement *placed = planned->terms.at; placed < GNEP_PAST(planned->terms); placed++) {
    const gnep_pattern *pattern = gnep_game_term(source, placed->term).pattern;
    for (int k = 0; placed->lifted && k < pattern->kinks->count; k++)
      state->weights += has_weight(gnep_kink_op(pattern, k), state->piece);
  }
  gnep_game_copy_players(game, source);
  for (int k = 0; k < state->weights; k++)
    gnep_game_add_unowned(game, 0, 1, 0.5);
  for (int r = 0; r < source->offset.count; r++)
    gnep_game_add_row(game, source->offset.at[r]);
  for (int c = 0; c < planned->copied.count; c++)
    gnep_game_add_row(game, *gnep_game_offset(source, planned->copied.at[c]));
  for (int truth = 0; truth < 2; truth++)
    state->truth_row[truth] = gnep_game_add_row(game, truth);
}

static void declare_rows(const builder *state) {
  const gnep_game *source = state->plan->game;
  gnep_game *game = state->result->game;
  for (int p = 0; p < source->players; p++)
    game->objective.at[p] = moved_up(state, source->objective.at[p]);
  for (int k = 0; k < source->constraints.count; k++) {
    gnep_constraint constraint = source->constraints.at[k];
    constraint.row = moved_up(state, constraint.row);
    GNEP_PUSH(game->pool, game->constraints, constraint);
  }
  for (int c = 0; c < source->conditions.count; c++) {
    gnep_condition condition = source->conditions.at[c];
    gnep_game_add_condition(game, moved_up(state, condition.row), condition.variable, condition.anticipated);
  }
}

static void copy_readings(const builder *state) {
  const gnep_game *source = state->plan->game;
  gnep_game *game = state->result->game;
  for (int r = 0; r < source->readings.count; r++) {
    gnep_reading reading = source->readings.at[r];
    reading.row = moved_up(state, reading.row);
    if (reading.constraint >= source->constraints.count)
      reading.constraint += game->constraints.count - source->constraints.count;
    GNEP_PUSH(game->pool, game->readings, reading);
  }
}

gnep_lifted gnep_lift(gnep_pool *pool, const gnep_system *written, int piece) {
  const gnep_game *source = written->game;
  gnep_pool *scratch = gnep_pool_new(pool);
  plan planned = {.pool = scratch,
                  .written = written,
                  .game = source,
                  .view = gnep_view_new(scratch, source, written->links),
                  .movers = GNEP_NEW(scratch, int, source->terms),
                  .mover = GNEP_NEW(scratch, int, source->terms)};
  GNEP_RESERVE(scratch, planned.terms, source->terms);
  count_movers(&planned);
  place_written_terms(&planned);
  give_players_their_own(&planned);
  qsort(planned.terms.at, (size_t)planned.terms.count, sizeof *planned.terms.at, by_level);

  gnep_lifted result = {.game = gnep_game_new(pool)};
  result.game->written = source;
  result.game->ignores_given = source->ignores_given;
  builder state = {.plan = &planned, .result = &result, .piece = piece, .next_weight = source->variables};
  add_nodes(&state);
  declare_rows(&state);
  add_terms(&state);
  copy_readings(&state);
  gnep_game_finish(result.game);
  gnep_pool_free(scratch);
  return result;
}
