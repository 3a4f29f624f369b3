/* Players who each solve their own problem, with the rivals frozen and the shared constraints priced by an
 * augmented Lagrangian.
 *
 * A player's problem is built when it is solved and dropped afterwards. So memory does not grow with the
 * number of players, and no result depends on which thread solved what. A player's own variables do move
 * inside given(...), so that a block of a variational inequality is solved as one. */
#ifndef GNEP_FOLLOWERS_H
#define GNEP_FOLLOWERS_H

#include "runtime/kit/prices.h"

typedef enum {
  GNEP_FOLLOW_DOWNHILL,  /* to a local minimum of the player's cost */
  GNEP_FOLLOW_STATIONARY /* to a solution of their optimality conditions */
} gnep_following;

typedef struct {
  gnep_end end; /* GNEP_END_STATIONARY; or the player found no response, and stays where they were */
  /* With c the change in the shared constraints' bodies that the player makes: |c|^2, and c' diag(penalty) c.
   */
  double change, weighted_change;
} gnep_response;

typedef struct {
  gnep_run *run;
  const gnep_prices *prices;
  gnep_following following;
  const double *proximal;   /* NULL; or by variable, the weight of a term that holds it near its last value */
  double damping;           /* the share of the way to their response that a player goes */
  double *next;             /* the new z; the priced multipliers are those of run->z */
  gnep_response *responses; /* by player */
  int workers;
  struct gnep_worker *worker;
} gnep_followers;

gnep_followers gnep_followers_new(gnep_run *run, const gnep_prices *prices, gnep_following following);

/* Every player responds to run->z, side by side; or in turn, each to the choices made before theirs. Returns
 * GNEP_END_STATIONARY, or else why the run cannot go on. */
gnep_end gnep_followers_respond(gnep_followers *followers, bool in_turn);

#endif
