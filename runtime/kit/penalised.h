/* The game with every constraint moved into the objectives by an augmented Lagrangian, for the methods that
 * are stated without constraints. Bounds stay bounds.
 *
 * It exists twice. In `joint` all players move, so its Jacobian has every block. In `apart` each player faces
 * rivals frozen at one point, so one evaluation gives every player's cost and gradient at choices of their
 * own, and the Jacobian has only the players' own Hessians. */
#ifndef GNEP_PENALISED_H
#define GNEP_PENALISED_H

#include "runtime/game/derived.h"
#include "runtime/kit/prices.h"

typedef struct {
  gnep_run *run;
  const gnep_game *game; /* the run's, for its players and bounds */
  gnep_prices prices;
  gnep_system *joint, *apart;
  int widest;       /* the most variables that a player has */
  int *first_entry; /* by player, and one past the last: where their block begins in `hessian` */
  double *hessian;  /* each player's own block, row by row */
  double *gradient; /* each player's own, at the iterate */

  gnep_game *joint_game;
  gnep_priced_rows *rows; /* by constraint */
  gnep_part *part;
  double *probe, *product;
} gnep_penalised;

/* One player's share of the vectors over all variables, and of the blocks. */
typedef struct {
  int first, count, entry;
} gnep_block;

static inline gnep_block gnep_block_of(const gnep_penalised *game, int player) {
  const int *first = game->game->first_variable.at + player;
  return (gnep_block){first[0], first[1] - first[0], game->first_entry[player]};
}

/* A method's `refuse`: the blocks are dense. */
const char *gnep_refuse_wide_players(gnep_pool *pool, const gnep_system *system, const double *settings);

/* The iterate is run->z, which is first moved inside the bounds.  */
gnep_penalised *gnep_penalised_new(gnep_run *run, gnep_strength strength);
/* gnep_run_continue, with the multipliers that the players act on. */
bool gnep_penalised_continue(gnep_penalised *game);
/* gnep_prices_revise, passed on to the game. */
bool gnep_penalised_revise(gnep_penalised *game, bool stuck);
/* Sets the gradient and the own Hessians at the iterate, where it leaves the rivals frozen. */
void gnep_penalised_model(gnep_penalised *game);

/* Freezes the rivals at x. False outside the domain. */
bool gnep_penalised_freeze(gnep_penalised *game, const double *x);
/* Each player's cost at their own part of x, against the frozen rivals; the gradients are then in apart->F.
 */
void gnep_penalised_costs(gnep_penalised *game, const double *x, double *costs);
/* How far rounding may move a player's cost. */
double gnep_penalised_noise(const gnep_penalised *game, gnep_block block, double cost);
/* Whether variable j of the iterate lies on a bound that this slope presses it against. */
bool gnep_penalised_holds(const gnep_penalised *game, int j, double slope);

#endif
