/* Games made from another game, so that one solver serves every subproblem. */
#ifndef GNEP_DERIVED_H
#define GNEP_DERIVED_H

#include "runtime/game/values.h"
#include "runtime/game/view.h"

/* Gives `to` the source's players and variables, unowned ones included, without objectives or conditions. */
void gnep_game_copy_players(gnep_game *to, const gnep_game *source);
/* Copies the rows that `wanted` marks (by node; it is extended to the rows that they use), into a game whose
 * first variables stand for the source's. Returns each source node's number in `to`, or -1. */
int *gnep_game_copy_rows(gnep_game *to, const gnep_game *source, bool *wanted);

/* Gives an empty game the source's players with their objectives, its conditions, and the rows of its
 * constraints, which it does not declare. Returns as gnep_game_copy_rows does. */
const int *gnep_game_copy_objectives(gnep_game *game, const gnep_game *source);

/* The same game with free variables and each finite bound as a constraint of its player, as the papers have
 * it. The bounds follow the source's constraints, by variable, lower before upper; a fixed variable has one
 * equality. So the source's z is this game's without the bounds' multipliers. An anticipated variable keeps
 * its bounds. */
gnep_game *gnep_game_with_explicit_bounds(gnep_pool *pool, const gnep_game *source);

typedef struct {
  int row, source;
} gnep_origin;

/* A game in which all but some players' own choices are frozen at a point of the source. Everything frozen is
 * an offset, so moving to another point costs only the part's own terms and keeps its analysis. */
typedef struct {
  gnep_game *game;
  GNEP_VECTOR(gnep_origin) rows;  /* a row's offset is the value of a node of the source, */
  GNEP_VECTOR(gnep_origin) terms; /* less those of its terms that the part has itself */
} gnep_part;

/* An empty part: add players and variables to its game, then views and any further rows, and finish the game.
 */
gnep_part *gnep_part_new(gnep_pool *pool);
/* Gives the part's game a player with copies of the view's variables, and then of those that its conditions
 * fix. Returns the number of the first. */
int gnep_part_add_player(gnep_part *part, const gnep_view *view);
/* Copies the view's terms, with the player's variables at `first`. Returns the objective's row, which leaves
 * out what the player cannot change, and stores the rows of the view's constraints, and then of its
 * conditions, in `bodies`. It declares none of them: they may become objectives and constraints, or leaves of
 * further terms. */
int gnep_part_add_view(gnep_part *part, const gnep_view *view, int first, int *bodies);
/* Freezes at the source's values. A system on the part must then be told with gnep_system_refresh. */
void gnep_part_freeze(gnep_part *part, const gnep_values *source);

/* The player's own problem, finished but not frozen. Its constraints are the view's, in order. The
 * variables that they anticipate are further choices, and the conditions further equalities. */
gnep_part *gnep_part_of_player(gnep_pool *pool, const gnep_view *view);

/* What is left of a total without some of its terms. A remainder that is only their rounding error is 0. */
double gnep_remainder(double total, double terms, double magnitude);

#endif
