/* A game with kinks, as a smooth game with more unknowns.
 *
 * Each abs, min, max or comparison that some player moves gets a weight in [0, 1], which nobody owns and
 * which is paired with the kink's gap (see gnep_kinks). Off the kink that makes it 0 or 1; on the kink it
 * picks a slope between the two sides. Players who move the same kink each get weights of their own, where
 * that is cheap.
 *
 * A comparison may also jump, and then no weight between 0 and 1 means anything. On a *piece* of the game
 * each comparison keeps one truth, and a constraint, its *wall*, keeps the players on that side. */
#ifndef GNEP_LIFT_H
#define GNEP_LIFT_H

#include "runtime/system/system.h"

/* One kink of one written term, as one player or all of them see it. */
typedef struct {
  int term, kink; /* the second counts the pattern's kinks */
  int weight;     /* its variable, or -1 if it has a fixed truth */
  int wall;       /* its constraint, or -1 */
  bool truth;     /* where it is fixed */
} gnep_lifted_kink;

typedef struct {
  /* The written variables, then the weights; the written rows, moved up by that many, then others; the
   * written constraints, then the walls. */
  gnep_game *game;
  GNEP_VECTOR(gnep_lifted_kink) kinks; /* those of one term's copy stand together */
  int comparisons;                     /* how many of them are */
} gnep_lifted;

/* Which truths the comparisons have. From 0 up, bit k gives that of the k-th. */
enum {
  GNEP_BLENDED = -1,      /* a weight each, but an equality is false */
  GNEP_PRESENT_PIECE = -2 /* those at the system's last point */
};

bool gnep_has_kinks(const gnep_game *game);
/* Whether some kink is a comparison, and so may be a jump. */
bool gnep_may_jump(const gnep_game *game);

gnep_lifted gnep_lift(gnep_pool *pool, const gnep_system *written, int piece);

/* The weight of each of a term's kinks by the branches that it takes at the given nodes. `trace` is scratch.
 */
void gnep_find_branches(gnep_pool *pool, gnep_doubles *trace, const gnep_term *term, const double *node,
                        double *weights);

static inline gnep_op gnep_kink_op(const gnep_pattern *pattern, int kink) {
  return pattern->nodes[pattern->kinks->node[kink]].op;
}

#endif
