/* One player at a time, with the others fixed at the judged point: the workbench of the certificate.
 * The system is only read, so that each thread can have an examiner.
 *
 * Whatever proposes a choice may use any heuristic, the solver's scaling included. Only gnep_examiner_offer
 * decides whether it is a gain. */
#ifndef GNEP_EXAMINER_H
#define GNEP_EXAMINER_H

#include "runtime/base/numeric.h"
#include "runtime/certificate/judge.h"
#include "runtime/methods/subproblem.h"

/* One of the player's terms, in the view's local numbers; a leaf that does not move with the player is -1. */
typedef struct {
  gnep_term term;
  int index, row;
  const int *leaf;
  double present; /* its value at the present choice */
  double *slope;  /* by leaf, at the choice tried last */
} gnep_own_term;

typedef struct {
  int row;        /* local */
  int multiplier; /* in the system's z */
  bool equality;
  double shift; /* taken off its body: a constraint that the judge finds binding counts as binding exactly */
} gnep_own_constraint;

typedef struct {
  gnep_pool *pool; /* emptied for each player */
  gnep_control *control;
  const gnep_judgement *whole; /* of the game */
  gnep_view *whole_view;
  int player;

  /* The game's; or, for a player who anticipates variables, those of their own problem. The variables that
   * they move then follow their choices, and the equations their constraints. */
  const gnep_judgement *judgement;
  const gnep_system *system;
  gnep_view *view;
  int choices;
  struct gnep_follower *follower;

  int count, size; /* their variables; with their rows */
  const double *x;
  double *lower, *upper; /* their bounds, which a proof may tighten by what their linear constraints imply */
  gnep_own_term *terms;
  gnep_own_constraint *constraints;
  int term_count, constraint_count;
  int objective; /* local, or -1 if they cannot change it */
  double *base;  /* by local number: what the player cannot change; 0 where it only adds to their cost */

  gnep_bending bending; /* the most of any of their terms */
  bool *convex_terms;   /* by term, after a proof of convexity has failed; or NULL */
  double cost;          /* of the present choice; infinite if it is infeasible */
  double magnitude;     /* the absolute sum of that cost's terms */
  struct gnep_excuse *excuse;

  double *best;          /* the best choice offered so far */
  double gain, relative; /* what it saves: absolute, and as a share of what the move changes */
  long points;           /* choices tried */

  /* By local number, at the choice tried last. */
  double *node;
  double *moved; /* the absolute sum of the changes in its terms */

  gnep_system *own;                 /* their own problem, once asked for */
  struct gnep_enclosure *enclosure; /* likewise */
} gnep_examiner;

/* ---- examiner.c: a player's problem, and its value at a choice ---- */

gnep_examiner *gnep_examiner_new(gnep_pool *pool, const gnep_judgement *judgement, gnep_control *control);
void gnep_examine(gnep_examiner *examiner, int player);

/* Sets the nodes and slopes at y, taken as it is. */
void gnep_examiner_sweep(gnep_examiner *examiner, const double *y);
/* The cost of y, with the equations solved again; infinite if it is infeasible or undefined. */
double gnep_examiner_try(gnep_examiner *examiner, const double *y);
/* How far the choice tried last breaks a constraint, with its sign; 0 if by no more than rounding. */
double gnep_examiner_breach(const gnep_examiner *examiner, int constraint);
/* Given weights on rows, passes them down to the variables by the slopes at the choice tried last. */
void gnep_examiner_pull_back(const gnep_examiner *examiner, double *weight);
/* The gradient of each local node by the player's variables at the present choice: size rows of count. Only
 * for a player with few. */
double *gnep_examiner_gradients(gnep_examiner *examiner);

/* The player's own problem as a game, and a new vector with their present choice and multipliers. */
gnep_system *gnep_examiner_own(gnep_examiner *examiner, double **z);
/* Descends from y in their own problem, and offers where that ends, which it leaves in y. A descent that runs
 * off does not replace a refutation, which is easier to read. */
gnep_end gnep_examiner_descend(gnep_examiner *examiner, double *y);

/* ---- anticipation.c ---- */

/* Judges the own problem of the view's player, and sets the follower. */
const gnep_judgement *gnep_examiner_unfold(gnep_examiner *examiner, const gnep_view *view);
/* y with the anticipated variables where its choices take them, or NaN. Valid until the next call. */
const double *gnep_examiner_complete(gnep_examiner *examiner, const double *y);

/* ---- gain.c: what counts as a gain ---- */

/* Tries y, and keeps it if it is the best so far. Returns its cost. */
double gnep_examiner_offer(gnep_examiner *examiner, const double *y);
/* The gain that the errors which the judge lets pass would explain, over a move of these lengths. */
double gnep_excused_gain(gnep_examiner *examiner, const double *lengths);
/* Whether the player's conditions hold in a way that bounds the gain of a small move: to both tolerances, and
 * not by virtue of vast multipliers. */
bool gnep_is_stationary(gnep_examiner *examiner);
/* Whether their multipliers are so large that errors in them outweigh the payoff's slopes. */
bool gnep_has_vast_multipliers(gnep_examiner *examiner);

/* The test behind that, in multipliers.c; the answer is not kept. */
bool gnep_multipliers_are_vast(gnep_examiner *examiner);

static inline bool gnep_examiner_refuted(const gnep_examiner *examiner) {
  return examiner->relative > examiner->control->gain_tolerance;
}

/* ---- Proofs ---- */

/* Whether the player's problem is convex, by structure. */
bool gnep_prove_convex(gnep_examiner *examiner);
/* Whether no choice saves more than `margin`, beyond what is excused, by interval subdivision within a budget
 * of operations. It may refute the point instead. */
bool gnep_prove_by_subdivision(gnep_examiner *examiner, double margin, double budget);

/* ---- Proposals ---- */

/* Steps down the slope that is left, and descends from the present choice. */
void gnep_try_downhill(gnep_examiner *examiner);
/* Moves along a direction of negative curvature, if there is one. */
void gnep_try_curvature(gnep_examiner *examiner);
/* Steps off each kink that the present choice is on, to both sides. */
void gnep_try_kinks(gnep_examiner *examiner);
/* Moves one choice at a time to where the two sides of a comparison are equal. */
void gnep_try_ties(gnep_examiner *examiner);
/* Walks to about that many vertices of the feasible set. */
void gnep_try_vertices(gnep_examiner *examiner, int walks);
/* Solves up to `most` other pieces of a problem that jumps, the nearest first. */
void gnep_try_pieces(gnep_examiner *examiner, int most);
/* Goes on from z in their own problem, where a descent has ended. Leaves the cheapest solution in z. */
void gnep_descend_along_kinks(gnep_examiner *examiner, double *z);
/* Tries about `points` choices all over the player's range, then descends from up to `descents` starts. */
void gnep_search(gnep_examiner *examiner, int points, int descents);
/* Moves y onto the constraints that it breaks, leaving variable `held` alone (or none, if -1), and offers it.
 * Returns its cost. */
double gnep_offer_mended(gnep_examiner *examiner, double *y, int held);

/* How long a move of variable j is worth trying first. */
static inline double gnep_examiner_span(const gnep_examiner *examiner, int j) {
  return gnep_min(examiner->system->unit[examiner->view->first + j], examiner->upper[j] - examiner->lower[j]);
}

static inline gnep_bending gnep_bending_of(const gnep_examiner *examiner, const gnep_own_term *own) {
  return examiner->judgement->bendings ? examiner->judgement->bendings[own->index] : GNEP_AS_WRITTEN;
}

static inline bool gnep_examiner_is_small(const gnep_examiner *examiner) {
  return examiner->count <= 16 && examiner->size <= 4000;
}

#endif
