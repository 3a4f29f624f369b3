/* The same game with lets in place of anticipated variables, wherever their equations can be solved for them
 * once and for all: those of a circle that is linear in its own variables, with constant coefficients. What
 * else the equations use may enter in any way. */
#ifndef GNEP_EXPLICIT_H
#define GNEP_EXPLICIT_H

#include "runtime/game/circles.h"
#include "runtime/game/values.h"

/* Variables, constraints and conditions keep their numbers. A variable that has become a let is fixed at its
 * present value, and only given(...) still uses it. */
typedef struct {
  gnep_game *game;
  int *row_of; /* by variable: the row that stands for it, or -1 */
} gnep_explicit;

/* `at` is the present point. With `bounded`, the bounds of the new lets follow the constraints, as shared
 * ones. The game is NULL if no circle is of that kind. */
gnep_explicit gnep_game_made_explicit(gnep_pool *pool, const gnep_game *source, const gnep_circles *circles,
                                      const gnep_values *at, bool bounded);

/* Whether the terms that join a circle's nodes are all linear. */
bool gnep_circle_is_linear(const gnep_game *game, const gnep_circles *circles, int head);

#endif
