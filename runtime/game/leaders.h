/* Which constraints of a finished game with leaders are theirs. A shared one that no follower can move is: it
 * limits the leaders' choices, and its multiplier is their price. */
#ifndef GNEP_GAME_LEADERS_H
#define GNEP_GAME_LEADERS_H

#include "runtime/game/game.h"

/* Sets each constraint's `among_leaders`. */
void gnep_game_sort_out_shared(gnep_game *game);

/* Conditions are numbered on from the constraints. */
static inline bool gnep_binds_leaders(const gnep_game *game, int constraint) {
  if (constraint >= game->constraints.count)
    return false;
  const gnep_constraint *found = &game->constraints.at[constraint];
  return found->among_leaders || gnep_game_is_leader(game, found->player);
}

/* A reading that a leader's problem uses, of a multiplier that comes from solving it; or -1. */
int gnep_find_circular_reading(const gnep_game *game);

/* Extends marks, by node, to the rows that depend on them. */
void gnep_game_mark_users(const gnep_game *game, bool through_given, bool *marked);

#endif
