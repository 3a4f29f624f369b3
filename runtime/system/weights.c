/* The multipliers, the weights, and the edges of the backward sweep.
 *
 * With w[p, r] the derivative of player p's Lagrangian by row r, each of p's terms t passes
 * w[p, row(t)] * dt/da on to its leaf a: to w[p, a] if that is a row, to F if it is one of p's variables.
 * Common multipliers give every player the same weights, so those are swept once, for all. */
#include "runtime/system/system.h"

static void add_edge(gnep_system *system, int target, int source, int slot) {
  GNEP_PUSH(system->pool, system->edges, (gnep_edge){target, source, slot});
}

/* Under general equilibrium: counts, or stores in order, the players that each constraint binds. */
static void list_bound_players(gnep_system *system, gnep_view *view, int *next, bool store) {
  for (int p = 0; system->general && p < system->game->players; p++) {
    gnep_view_player(view, p, true);
    for (int k = 0; k < view->constraints.count; k++) {
      int m = next[view->constraints.at[k]]++;
      if (store)
        system->player_of[m] = p;
    }
  }
}

/* A constraint that binds nobody keeps one multiplier, which makes the system ask that it holds. */
static void number_multipliers(gnep_system *system, gnep_view *view, gnep_pool *scratch) {
  const gnep_game *game = system->game;
  int count = game->constraints.count, *next = GNEP_NEW(scratch, int, count);
  int *first = system->first_multiplier = GNEP_NEW(system->pool, int, count + 1);
  list_bound_players(system, view, next, false);
  for (int k = 0; k < count; k++) {
    first[k + 1] = first[k] + (next[k] ? next[k] : 1);
    next[k] = first[k];
  }
  system->multipliers = first[count];
  system->size = system->variables + system->multipliers;
  system->constraint_of = GNEP_NEW(system->pool, int, system->multipliers);
  system->player_of = GNEP_NEW(system->pool, int, system->multipliers);
  for (int k = 0; k < count; k++)
    for (int m = first[k]; m < first[k + 1]; m++)
      system->constraint_of[m] = k, system->player_of[m] = game->constraints.at[k].player;
  list_bound_players(system, view, next, true);
}

static void sweep_player(gnep_system *system, const gnep_view *view, int *weight_of) {
  const gnep_game *game = system->game;
  for (int j = 0; j < view->count; j++)
    weight_of[j] = view->first + j;
  for (int r = 0; r < view->rows.count; r++) {
    int row = view->rows.at[r], constraint = system->links->constraint_of[row - game->variables];
    system->heeded[row - game->variables] = true;
    weight_of[view->count + r] = row == game->objective.at[view->player] ? GNEP_WEIGHT_ONE
                                 : constraint >= 0 ? gnep_system_multiplier(system, constraint, view->player)
                                                   : system->first_intermediate++;
  }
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
  for (int row = game->variables; row < gnep_game_nodes(game); row++) {
    int constraint = links->constraint_of[row - game->variables];
    if (links->feeds_shared[row] && game->level.at[row] > 0)
      weight_of[row] = constraint >= 0 ? gnep_system_multiplier(system, constraint, GNEP_SHARED)
                                       : system->first_intermediate++;
  }
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; links->feeds_shared[term.row] && k < term.pattern->leaves; k++) {
      int leaf = term.leaf[k];
      if (gnep_links_pass(links, term.pattern, k) && (leaf < game->variables || game->level.at[leaf] > 0))
        add_edge(system, leaf < game->variables ? leaf : weight_of[leaf], weight_of[term.row], term.slot + k);
    }
  }
}

void gnep_system_find_weights(gnep_system *system) {
  gnep_pool *scratch = gnep_pool_new(system->pool);
  gnep_view *view = gnep_view_new(scratch, system->game, system->links);
  gnep_ints weight_of = {0};
  number_multipliers(system, view, scratch);
  system->first_intermediate = system->size;
  system->heeded = GNEP_NEW(system->pool, bool, system->game->offset.count);
  GNEP_RESERVE(system->pool, system->edges, system->game->slots);
  for (int p = 0; p < system->game->players; p++) {
    gnep_view_player(view, p, system->general);
    GNEP_RESERVE(scratch, weight_of, gnep_view_size(view));
    sweep_player(system, view, weight_of.at);
  }
  if (!system->general)
    sweep_shared(system, scratch);
  gnep_pool_free(scratch);
}
