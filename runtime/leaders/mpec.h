/* A leader's problem with the followers' conditions written out as rows: a programme with equilibrium
 * constraints (MPEC).
 *
 * Its variables are the written z, then a weight for each kink, then slacks. Each unknown of the followers
 * makes a *pair* with its slack, which a constraint ties to its F. What remains is that in each pair either
 * the slack is 0 or the unknown is on a bound. A choice of that for every pair is a *piece*: a smooth
 * problem, and a matter of bounds alone. Pairs that are left open give a relaxation. */
#ifndef GNEP_MPEC_H
#define GNEP_MPEC_H

#include "runtime/methods/subproblem.h"

typedef enum { GNEP_SIDE_OPEN, GNEP_SIDE_LOWER, GNEP_SIDE_INSIDE, GNEP_SIDE_UPPER } gnep_side;

typedef struct {
  int unknown;
  int slack; /* or -1, if the unknown has no bounds for its F to press against */
  int row;   /* F less the slack */
  int term;  /* of a weight: the written term; otherwise -1 */
  int kink;
  double lower, upper;
} gnep_mpec_pair;

typedef struct {
  gnep_pool *pool;
  gnep_system *written;
  gnep_game *game;
  gnep_system *system;
  const int *node; /* by written node: its copy, or -1 */
  GNEP_VECTOR(gnep_mpec_pair) pairs;
  int choices; /* the pairs that have a slack */
  bool has_kinks;
  /* The written numbers of the leaders' constraints. They come first here, then each pair's, and then any
   * that bound products. */
  gnep_ints limits;
} gnep_mpec;

enum { GNEP_ALL_LEADERS = -1 };

/* Where the written z has the one multiplier of a constraint on leaders. */
static inline int gnep_price_place(const gnep_system *written, int constraint) {
  return written->variables + written->first_multiplier[constraint];
}

/* ---- mpec.c ---- */

/* The finished game, with the constraints of `leader` and no others, and no system. For GNEP_ALL_LEADERS each
 * is a player and the rest is unowned. `wanted` marks further written nodes to copy, or is NULL. With
 * `products`, each slack times its unknown's distance from a bound gets a constraint, whose offset is 0. */
gnep_mpec *gnep_mpec_rows(gnep_pool *pool, gnep_system *written, int leader, const bool *wanted,
                          bool products);
/* One leader's, ready to solve. */
gnep_mpec *gnep_mpec_new(gnep_pool *pool, gnep_system *written, int leader, const bool *wanted,
                         bool products);

/* ---- pieces.c ---- */

/* The variables that stand for the written point z. */
void gnep_mpec_raise(const gnep_mpec *mpec, const double *z, double *u);
/* Holds the other leaders at z. It takes effect at the next gnep_mpec_confine. */
void gnep_mpec_hold(gnep_mpec *mpec, const double *z, int first, int count);
/* Sets the bounds for these sides, by pair, or for none if that is NULL; and clips u to them. */
void gnep_mpec_confine(gnep_mpec *mpec, const gnep_side *sides, double *u);
/* The side that a pair is nearest to at the system's point, which must be judged. */
gnep_side gnep_nearest_side(const gnep_mpec *mpec, const gnep_mpec_pair *pair, double *distance);
/* The piece nearest to u. It leaves all pairs open. */
void gnep_find_piece(gnep_mpec *mpec, double *u, gnep_side *sides);
/* At the solution of a piece, which the system is judged at: the side beyond a pair's corner, if the point
 * is in the corner and the cost falls that way. Otherwise `side`. */
gnep_side gnep_better_side(const gnep_mpec *mpec, const gnep_mpec_pair *pair, gnep_side side);

typedef enum {
  GNEP_ANY_SOLUTION,   /* Newton's method and the interior-point method, which may end at a saddle */
  GNEP_LOWER_SOLUTION, /* Newton's method may be tried, but must not end higher than it began */
  GNEP_BY_DESCENT
} gnep_approach;
/* Moves u to a local minimum within the present bounds, ends as gnep_descend does, and leaves the system
 * judged at u. */
gnep_end gnep_mpec_minimise(gnep_mpec *mpec, gnep_control *control, gnep_approach approach, double *u);

static inline double gnep_mpec_cost(const gnep_mpec *mpec) {
  return mpec->system->values.node[mpec->game->objective.at[0]];
}

/* ---- convex_piece.c ---- */

/* Whether the problem is convex within the present bounds, in which u lies. */
bool gnep_mpec_is_convex(gnep_mpec *mpec, gnep_control *control, const double *u);

#endif
