/* What a game's structure allows, for methods that take only some games. Each function returns the reason for
 * refusing the game, or NULL. */
#ifndef GNEP_SCOPE_H
#define GNEP_SCOPE_H

#include "runtime/system/system.h"

/* Refuses a game with variables that nobody chooses, for a method that moves player by player. */
const char *gnep_refuse_unowned(gnep_pool *pool, const gnep_system *system, const double *settings);
/* Refuses those too, and a game in which a player's own constraint uses a rival's variable. It has the form
 * of a method's `refuse`. */
const char *gnep_refuse_coupled_own(gnep_pool *pool, const gnep_system *system, const double *settings);
const char *gnep_refuse_nonlinear_shared(gnep_pool *pool, const gnep_system *system);
/* Players who move in turn need the game evaluated after each of them. `instead` moves them all at once. */
const char *gnep_refuse_long_turns(gnep_pool *pool, const gnep_system *system, const char *instead);

/* Whether something inside a given(...) depends on the game's variables. */
bool gnep_game_has_given(const gnep_game *game);

#endif
