/* One player at a time, with the others fixed at the system's point: the workbench of the certificate.
 * The system must have been judged at that point, and is only read, so that each thread can have an examiner.
 */
#ifndef GNEP_EXAMINER_H
#define GNEP_EXAMINER_H

#include "runtime/methods/run.h"

/* One of the player's terms, in the view's local numbers; a leaf that does not move with the player is -1. */
typedef struct {
  gnep_term term;
  int index, row;
  const int *leaf;
} gnep_own_term;

typedef struct {
  int row;        /* local */
  int multiplier; /* in the system's z */
  bool equality;
  double shift; /* taken off its body: a constraint that binds to within the tolerance counts as binding
                   exactly */
} gnep_own_constraint;

/* What a choice of the player comes to. */
typedef struct {
  double cost; /* the terms of their objective that they can change; infinite if infeasible or undefined */
  double size; /* the sum of those terms' absolute values */
} gnep_outcome;

typedef struct {
  gnep_pool *pool; /* emptied for each player */
  const gnep_system *system;
  gnep_control *control;
  gnep_view *view;

  int count, size; /* their variables; with their rows */
  const double *x;
  double *lower, *upper; /* their bounds, which a proof may tighten by what their linear constraints imply */
  gnep_own_term *terms;
  gnep_own_constraint *constraints;
  int term_count, constraint_count;
  int objective; /* local, or -1 if they cannot change it */

  gnep_outcome present;
  double *best;          /* the best choice offered so far */
  double gain, relative; /* what it saves: absolute, and relative to the size of the payoff's terms */
  long points;           /* choices tried */

  double *base, *node; /* by local number: what the player cannot change, and scratch */
  gnep_system *own;    /* their own problem, once asked for */
} gnep_examiner;

gnep_examiner *gnep_examiner_new(gnep_pool *pool, const gnep_system *system, gnep_control *control);
void gnep_examine(gnep_examiner *examiner, int player);

gnep_outcome gnep_examiner_try(gnep_examiner *examiner, const double *y);
/* Tries y, and keeps it if it is the best so far. Returns its cost. */
double gnep_examiner_offer(gnep_examiner *examiner, const double *y);
/* A gain from moving to y, relative to the size of the payoff's terms, of which `terms` is the plain part. */
double gnep_examiner_relative(gnep_examiner *examiner, const double *y, double gain, double terms);

/* The player's own problem as a game, and a new vector with their present choice and multipliers. */
gnep_system *gnep_examiner_own(gnep_examiner *examiner, double **z);
/* Descends from y in their own problem, and offers where that ends. An unbounded descent does not replace a
 * refutation, which is easier to read. */
gnep_end gnep_examiner_descend(gnep_examiner *examiner, const double *y);

/* Whether the player's problem is convex, by structure. */
bool gnep_prove_convex(gnep_examiner *examiner);
/* Tries small moves: the player's own Newton step and, unless `convex`, a direction of negative curvature.
 * Returns the relative gain that the Newton step predicts. */
double gnep_try_small_moves(gnep_examiner *examiner, bool convex);
/* One of the player's variables whose best value lies at infinity, or -1. It may refute the point instead. */
int gnep_find_receding(gnep_examiner *examiner);
/* Tries about `points` choices all over the player's range, then descends from up to `descents` seeded
 * starts. */
void gnep_search(gnep_examiner *examiner, int points, int descents);

/* The gradient of each local node by the player's variables: size rows of count. Only for a player with few.
 */
double *gnep_examiner_gradients(gnep_examiner *examiner);

static inline bool gnep_examiner_is_small(const gnep_examiner *examiner) {
  return examiner->count <= 16 && examiner->size <= 4000;
}

static inline bool gnep_examiner_refuted(const gnep_examiner *examiner) {
  return examiner->relative > examiner->control->gain_tolerance;
}

#endif
