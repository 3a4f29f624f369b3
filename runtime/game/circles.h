/* The order in which anticipated variables move one another.
 *
 * An anticipated variable depends on the row of its condition, and that row on the variable, so they lie on a
 * circle. A circle here is a largest set of nodes that all depend on one another: equations that must be
 * solved together, their variables, and the intermediates between them. Whoever moves one of its nodes moves
 * them all. With each circle taken as one node, the game has no cycle. */
#ifndef GNEP_CIRCLES_H
#define GNEP_CIRCLES_H

#include "runtime/game/game.h"

typedef struct {
  int *head; /* by node: the row of one condition of its circle, or the node itself if it is on none */
  int *rank; /* by node: as the game's `level`, but the same throughout a circle */
  int highest_rank;
  int *order; /* all nodes, each circle's together, after those that they depend on */

  /* By a head, each with one past the last: its circle's conditions, and the terms that join its nodes. */
  int *first_condition, *conditions;
  int *first_inner, *inner;

  int *first_source, *source; /* by node: the nodes that it depends on directly */
} gnep_circles;

/* For a finished game; NULL if it has no anticipated variable. */
gnep_circles *gnep_circles_new(gnep_pool *pool, const gnep_game *game, bool through_given);

/* Gives each anticipated condition of a finished game a variable that it can fix, among those that nobody
 * owns and that no other condition has. Where none is left for it, its variable is -1. */
void gnep_game_match(gnep_game *game);

#endif
