#include "runtime/kit/scope.h"

#include "runtime/base/text.h"

enum { NOBODY = -1, SEVERAL = -2, MOST_TERMS_IN_A_ROUND = 20000000 };

static bool moves(const gnep_game *game, int node) {
  return node < game->variables || game->level.at[node] > 0;
}

const char *gnep_refuse_unowned(gnep_pool *pool, const gnep_system *system, const double *settings) {
  (void)pool;
  (void)settings;
  if (!system->game->conditions.count)
    return NULL;
  return "it moves the players' choices, and the game has variables that nobody chooses. Use newton or auto";
}

const char *gnep_refuse_coupled_own(gnep_pool *pool, const gnep_system *system, const double *settings) {
  const gnep_game *game = system->game;
  if (game->conditions.count)
    return gnep_refuse_unowned(pool, system, settings);
  int *mover = GNEP_NEW(pool, int, gnep_game_nodes(game)); /* whose variables a node depends on */
  for (int node = 0; node < gnep_game_nodes(game); node++)
    mover[node] = node < game->variables ? game->owner.at[node] : NOBODY;
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++) {
      int added = mover[term.leaf[k]], *known = &mover[term.row];
      if (added != NOBODY)
        *known = *known == NOBODY || *known == added ? added : SEVERAL;
    }
  }
  for (int k = 0; k < game->constraints.count; k++) {
    gnep_constraint constraint = game->constraints.at[k];
    if (constraint.player != GNEP_SHARED && mover[constraint.row] != NOBODY &&
        mover[constraint.row] != constraint.player)
      return "a player's own constraint uses a rival's variable, so the game is not jointly convex. Declare "
             "that constraint 'shared' if it binds them all, or use newton or auto";
  }
  return NULL;
}

static bool is_linear(const gnep_game *game, const gnep_term *term) {
  uint64_t moving = 0;
  for (int k = 0; k < term->pattern->leaves; k++)
    moving |= (uint64_t)moves(game, term->leaf[k]) << k;
  return gnep_pattern_is_linear(term->pattern, moving);
}

const char *gnep_refuse_nonlinear_shared(gnep_pool *pool, const gnep_system *system) {
  const gnep_game *game = system->game;
  bool *shared = GNEP_NEW(pool, bool, gnep_game_nodes(game));
  for (int k = 0; k < game->constraints.count; k++)
    shared[game->constraints.at[k].row] |= game->constraints.at[k].player == GNEP_SHARED;
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    if (shared[term.row] && !is_linear(game, &term))
      return "a shared constraint is not linear. Use newton or auto";
    for (int k = 0; k < term.pattern->leaves; k++)
      shared[term.leaf[k]] |= shared[term.row];
  }
  return NULL;
}

const char *gnep_refuse_long_turns(gnep_pool *pool, const gnep_system *system, const char *instead) {
  const gnep_game *game = system->game;
  if ((double)game->players * game->terms <= MOST_TERMS_IN_A_ROUND)
    return NULL;
  return gnep_format(pool,
                     "the game is too large for its %d players to move in turn, since it is evaluated after "
                     "each. Use %s or auto",
                     game->players, instead);
}

bool gnep_game_has_given(const gnep_game *game) {
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      if (term.pattern->given >> k & 1 && moves(game, term.leaf[k]))
        return true;
  }
  return false;
}
