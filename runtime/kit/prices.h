/* The augmented Lagrangian. A constraint g with a price and a penalty adds to a player's objective
 *
 *     (price + penalty g)^2 / (2 penalty),
 *
 * or only the positive part of that bracket if it is an inequality. A shared constraint has one price for all
 * players, so these methods find variational equilibria. */
#ifndef GNEP_PRICES_H
#define GNEP_PRICES_H

#include "runtime/kit/published.h"

/* The penalties relative to the system's scaling, and the range in which the outer loop may move them. */
typedef struct {
  double now, least, most;
} gnep_strength;

typedef struct {
  const gnep_system *system;
  bool shared_only;        /* players keep their own constraints, and those multipliers */
  double *price, *penalty; /* by constraint */

  /* The outer loop. */
  gnep_strength strength;
  double violation; /* at the last revision */
  int since_revision;
} gnep_prices;

/* Prices start at the multipliers in z. The system must have been scaled. */
gnep_prices gnep_prices_new(gnep_pool *pool, const gnep_system *system, const double *z, bool shared_only,
                            gnep_strength strength);
bool gnep_is_priced(const gnep_prices *prices, int constraint);
/* Sets the penalties from the strength and the system's present scaling. */
void gnep_prices_scale(gnep_prices *prices);

/* price + penalty g, and not below 0 for an inequality: the multiplier that a player acts on. */
double gnep_price_at(const gnep_prices *prices, int constraint, double g);
/* Gives each of a constraint's multipliers in z this value. */
void gnep_set_multipliers(const gnep_system *system, int constraint, double value, double *z);
/* Evaluates the system at z, whose multipliers then become those that players act on there. */
void gnep_prices_write(const gnep_prices *prices, gnep_system *system, double *z);

/* One step of the outer loop, for a system evaluated at such a z. Once the players are nearer to their
 * optimum than the constraints are to holding, or are `stuck`, the prices move to z's multipliers; the
 * penalties grow unless the violation fell fast. They also move when the players take too long, and then the
 * penalties shrink. False if nothing changed. */
bool gnep_prices_revise(gnep_prices *prices, bool stuck);

/* The rows of a derived game whose offsets carry one constraint's price and penalty. */
typedef struct {
  int root, bracket;
} gnep_priced_rows;

/* Adds the term above to `row`, for the constraint whose body in `game` is `body`. */
gnep_priced_rows gnep_add_priced(gnep_game *game, const gnep_prices *prices, int constraint, int body,
                                 int row);
void gnep_reprice(gnep_game *game, const gnep_prices *prices, int constraint, gnep_priced_rows rows);

#endif
