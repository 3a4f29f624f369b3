/* The multipliers, the weights, and the edges of the backward sweep.
 *
 * With w[p, r] the derivative of player p's Lagrangian by row r, each of p's terms t passes
 * w[p, row(t)] * dt/da on to its leaf a: to w[p, a] if that is a row, to F if it is one of p's variables.
 * An anticipated variable passes nothing on: what it receives is the F of p's adjoint on its condition.
 * Common multipliers give every player the same weights, so those are swept once, for all. */
#include "runtime/system/internals.h"

enum { EDGES_BETWEEN_CUTS = 1 << 15 }; /* about what is worth a thread */

static void add_edge(gnep_system *system, int target, int source, int slot) {
  GNEP_PUSH(system->pool, system->inner->edges, (gnep_edge){target, source, slot});
}

static void list_multiplier(gnep_system *system, int *next, int constraint, int player) {
  int m = next[constraint]++;
  if (system->player_of)
    system->player_of[m] = player;
}

/* Counts, or once there is room stores in order, the players that each constraint binds under general
 * equilibrium, and those who anticipate each condition. */
static void list_bound_players(gnep_system *system, gnep_view *view, int *next) {
  const gnep_game *game = system->game;
  for (int c = 0; !system->general && c < game->conditions.count; c++)
    if (system->links->feeds_shared[game->conditions.at[c].row])
      list_multiplier(system, next, game->constraints.count + c, GNEP_SHARED);
  for (int p = 0; (system->general || system->links->circles) && p < game->players; p++) {
    gnep_view_player(view, p, system->general);
    for (int k = 0; system->general && k < view->constraints.count; k++)
      list_multiplier(system, next, view->constraints.at[k], p);
    for (int c = 0; c < view->conditions.count; c++)
      list_multiplier(system, next, game->constraints.count + view->conditions.at[c], p);
  }
}

/* A constraint that binds nobody keeps one multiplier, which makes the system ask that it holds. */
static void number_multipliers(gnep_system *system, gnep_view *view, gnep_pool *scratch) {
  const gnep_game *game = system->game;
  int constraints = game->constraints.count;
  int count = constraints + game->conditions.count;
  int *next = GNEP_NEW(scratch, int, count);
  int *first = system->first_multiplier = GNEP_NEW(system->pool, int, count + 1);
  list_bound_players(system, view, next);
  for (int k = 0; k < count; k++) {
    first[k + 1] = first[k] + (next[k] || k >= constraints ? next[k] : 1);
    next[k] = first[k];
  }
  system->multipliers = first[constraints];
  system->adjoints = first[count] - first[constraints];
  system->size = system->variables + first[count];
  system->constraint_of = GNEP_NEW(system->pool, int, first[count]);
  system->player_of = GNEP_NEW(system->pool, int, first[count]);
  for (int k = 0; k < count; k++)
    for (int m = first[k]; m < first[k + 1]; m++) {
      system->constraint_of[m] = k;
      system->player_of[m] = k < constraints ? game->constraints.at[k].player : GNEP_SHARED;
    }
  list_bound_players(system, view, next);
}

/* Where a row's weight is kept, or what an anticipated variable receives. */
static int place_weight(gnep_system *system, int node, int player) {
  const gnep_game *game = system->game;
  int condition = system->links->condition_of[node];
  if (condition >= 0)
    return gnep_system_multiplier(system, game->constraints.count + condition, player);
  int constraint = system->links->constraint_of[node - game->variables];
  return constraint >= 0 ? gnep_system_multiplier(system, constraint, player)
                         : system->inner->first_intermediate++;
}

static void sweep_player(gnep_system *system, const gnep_view *view, int *weight_of) {
  const gnep_game *game = system->game;
  for (int j = 0; j < view->count; j++)
    weight_of[j] = view->first + j;
  for (int r = 0; r < view->rows.count; r++) {
    int row = view->rows.at[r];
    system->heeded[row - game->variables] = true;
    weight_of[view->count + r] =
        row == game->objective.at[view->player] ? GNEP_WEIGHT_ONE : place_weight(system, row, view->player);
  }
  for (int c = 0; c < view->conditions.count; c++)
    weight_of[view->count + view->rows.count + c] =
        place_weight(system, game->conditions.at[view->conditions.at[c]].variable, view->player);
  for (int i = view->terms.count - 1; i >= 0; i--) {
    gnep_term term = gnep_game_term(game, view->terms.at[i]);
    int source = weight_of[gnep_view_local(view, term.row)];
    for (int k = 0; k < term.pattern->leaves; k++) {
      int local = gnep_view_leaf(view, &term, k);
      if (local >= 0)
        add_edge(system, weight_of[local], source, term.slot + k);
    }
  }
}

static void sweep_shared(gnep_system *system, gnep_pool *scratch) {
  const gnep_game *game = system->game;
  const gnep_links *links = system->links;
  int *weight_of = GNEP_NEW(scratch, int, gnep_game_nodes(game));
  int owned = gnep_game_owned(game);
  for (int node = 0; node < gnep_game_nodes(game); node++)
    if (node < owned)
      weight_of[node] = node;
    else if (links->feeds_shared[node] && links->rank[node] > 0)
      weight_of[node] = place_weight(system, node, GNEP_SHARED);
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; links->feeds_shared[term.row] && k < term.pattern->leaves; k++) {
      int leaf = term.leaf[k];
      bool has_weight = leaf < owned ? leaf >= gnep_game_led(game) : links->rank[leaf] > 0;
      if (gnep_links_pass(links, term.pattern, k) && has_weight)
        add_edge(system, weight_of[leaf], weight_of[term.row], term.slot + k);
    }
  }
}

static void sweep_price_limits(gnep_system *system) {
  const gnep_game *game = system->game;
  for (int t = 0; t < game->terms; t++) {
    gnep_term term = gnep_game_term(game, t);
    int k = system->links->constraint_of[term.row - game->variables];
    if (k >= 0 && game->constraints.at[k].limits_price)
      add_edge(system, term.leaf[0], gnep_system_multiplier(system, k, GNEP_SHARED), term.slot);
  }
}

void gnep_system_find_weights(gnep_system *system) {
  gnep_pool *scratch = gnep_pool_new(system->pool);
  gnep_view *view = gnep_view_new(scratch, system->game, system->links);
  gnep_ints weight_of = {0};
  number_multipliers(system, view, scratch);
  system->inner->first_intermediate = system->size;
  system->heeded = GNEP_NEW(system->pool, bool, system->game->offset.count);
  GNEP_RESERVE(system->pool, system->inner->edges, system->game->slots);
  for (int p = 0; p < system->game->players; p++) {
    gnep_view_player(view, p, system->general);
    GNEP_RESERVE(scratch, weight_of, gnep_view_size(view));
    sweep_player(system, view, weight_of.at);
    if (system->inner->edges.count >= (system->inner->edge_cuts.count + 1L) * EDGES_BETWEEN_CUTS)
      GNEP_PUSH(system->pool, system->inner->edge_cuts,
                (gnep_edge_cut){system->inner->edges.count, system->inner->first_intermediate});
  }
  if (!system->general)
    sweep_shared(system, scratch);
  if (system->game->conditions.count)
    sweep_price_limits(system);
  gnep_pool_free(scratch);
}
