/* A game's optimality conditions, as the complementarity problem  lower <= z <= upper  _|_  F(z).
 *
 * z = (x, multipliers, adjoints). F holds each player's gradient of their Lagrangian, then the condition of
 * each unowned variable, then each multiplier's slack. An adjoint is a player's multiplier on an anticipated
 * condition, and its F is their Lagrangian's slope in that condition's variable. Such a variable is free
 * here: its bounds are the game's alone, and count in the residual as a domain.
 *
 * Methods see only z, F, and J = F' through its products and solves. How those are computed is in
 * internals.h. */
#ifndef GNEP_SYSTEM_H
#define GNEP_SYSTEM_H

#include "runtime/game/values.h"
#include "runtime/game/view.h"

typedef struct gnep_system {
  gnep_pool *pool;
  const gnep_game *game;
  bool general; /* a shared constraint has a multiplier for each player that it binds */
  int variables, multipliers, adjoints;
  int size;              /* their sum: the length of z and F */
  double *lower, *upper; /* `size` each */
  /* In these three the adjoints follow the multipliers, and the conditions are numbered on from the
   * constraints. A common adjoint carries what the common multipliers add to each player's own. */
  int *first_multiplier; /* by constraint, and one past the last; counted from the first multiplier */
  int *constraint_of, *player_of; /* by multiplier; a common one's player is GNEP_SHARED */
  gnep_links *links;
  bool *heeded; /* by row: for an objective or an own constraint, whether its player can change it */

  /* At the point evaluated last. */
  double *z, *F;
  gnep_values values;
  bool evaluated, defined, linearized;
  long evaluations, linearizations;

  /* If set, F_i has a further term proximal[i] * (z_i - centre[i]). Call gnep_system_forget after a change.
   */
  const double *proximal, *centre;

  /* The scaling that the residual is measured in; both positive. Set by gnep_system_rescale. */
  double *unit;      /* how large each unknown is, or would have to be to matter */
  double *norm;      /* how large the terms of each F_i are */
  double *magnitude; /* the same, but 0 where F_i has none */
  bool rescaled;     /* at this very point */

  struct gnep_internals *inner; /* see internals.h */
} gnep_system;

gnep_system *gnep_system_new(gnep_pool *pool, const gnep_game *game, bool general);
/* After the game's offsets, constants or bounds have changed, or to move to another game of the same shape.
 */
void gnep_system_refresh(gnep_system *system, const gnep_game *game);
/* Drops what is cached about the last point. */
void gnep_system_forget(gnep_system *system);
/* The index in z of a player's multiplier on a constraint that binds them. */
int gnep_system_multiplier(const gnep_system *system, int constraint, int player);
/* The same, counted from the first multiplier, in a system's two tables or copies of them. */
int gnep_find_multiplier(const int *first_multiplier, const int *player_of, int constraint, int player);

/* The index in z of the unknown whose F is this row of a condition, or of a constraint with one multiplier;
 * otherwise -1. */
int gnep_system_paired_with(const gnep_system *system, int row);

/* Whether unknown i is an anticipated variable. */
static inline bool gnep_system_is_anticipated(const gnep_system *system, int i) {
  return system->links->circles && i < system->variables && system->links->circles->head[i] != i;
}

/* Sets z, F and values; free if z is the last point. False outside the domain: F or an objective is not
 * finite. */
bool gnep_system_evaluate(gnep_system *system, const double *z);
/* The multiplier that a reading takes, as an index in z; or -1 if there is none such. */
int gnep_system_reading(const gnep_system *system, gnep_reading reading);
/* Gives the game's readings, and the rows that use them, their values at the last point. Until then they are
 * those for multipliers of 0. */
void gnep_system_read(gnep_system *system);
/* Computes J at the last point, for the functions below. An entry that is not finite counts as 0, since x^1.5
 * has a slope but no curvature at 0. J stays until the next call, whatever is evaluated in between. */
void gnep_system_linearize(gnep_system *system);

void gnep_system_multiply(gnep_system *system, const double *v, double *product);
void gnep_system_multiply_transposed(gnep_system *system, const double *v, double *product);
/* The entries of the sparse matrix that stands for J, which is about what a product costs. */
int gnep_system_entry_count(const gnep_system *system);
/* J itself, size by size, row by row. */
void gnep_system_dense(gnep_system *system, double *jacobian);

/* Factors diag(d1) + diag(d2) J. If it is singular, this or the solve returns false. */
bool gnep_system_factor(gnep_system *system, const double *d1, const double *d2);
/* Replaces the right side by the solution. False if there is no finite one. */
bool gnep_system_solve(gnep_system *system, double *right_side);
/* Both at once, which spares keeping J's values for later solves. It ends the life of the last factors. */
bool gnep_system_solve_once(gnep_system *system, const double *d1, const double *d2, double *right_side);
/* The size of each unknown (auxiliaries too) and of each F_i, for a method that keeps a scaling of its own.
 */
typedef struct {
  double *unit, *norm;
} gnep_scale;
bool gnep_system_factor_in(gnep_system *system, gnep_scale scale, const double *d1, const double *d2);
/* A solve that may leave this share of the right side unexplained, where that saves time. */
bool gnep_system_solve_to(gnep_system *system, double accuracy, double *right_side);
/* How many solves would take as long as the last factorisation, by prediction; 0 if it was cheap. */
double gnep_system_solves_per_factorisation(const gnep_system *system);
/* Replaces r by the d that minimises |(diag(d1) + diag(d2) J) d - r|^2 + sum of (damping[i] d[i])^2.
 * It ends the life of the last factors. */
bool gnep_system_least_squares(gnep_system *system, const double *d1, const double *d2, const double *damping,
                               double *r);
/* Ends the life of the last factors, and gives back a large game's scratch memory. */
void gnep_system_rest(gnep_system *system);
/* Makes later steps independent of earlier ones, down to their rounding. */
void gnep_system_reset_pivots(gnep_system *system);

/* Sets unit and norm from the last point (which it linearises) and nothing else, so that they change with the
 * units of the model and not with the way that the point was reached. */
void gnep_system_rescale(gnep_system *system);
/* Entry i of z - clip(z - F(z)) at the last point, in the present scaling. */
double gnep_system_error(const gnep_system *system, int i);
/* The largest; infinite outside the domain. */
double gnep_system_residual(const gnep_system *system);
/* Evaluates, rescales and returns the residual, without counting the work: the measure that decides a status.
 */
double gnep_system_measure(gnep_system *system, const double *z);

#endif
