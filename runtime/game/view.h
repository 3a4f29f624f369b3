/* What one player sees of a game: the terms on a path from their variables to their objective or constraints.
 * Finding them costs about as much as there are of them, however many rivals share a total or a price. */
#ifndef GNEP_VIEW_H
#define GNEP_VIEW_H

#include "runtime/game/circles.h"

/* Which terms use each node. Built once for a game's shape; any number of threads may read it. In `use` and
 * `child` a circle is one node, its head. */
typedef struct {
  bool through_given;   /* whether paths pass through given(...) */
  int *first_use, *use; /* by node: terms with it as a leaf, those that feed a shared constraint first */
  int *first_child;     /* by node: its terms' leaves that are rows with terms, highest level first */
  struct gnep_child {
    int term, node;
  } * child;
  bool *feeds_shared;       /* by node */
  int *constraint_of;       /* by row: its constraint, or -1 */
  int *condition_of;        /* by node: the condition whose row or variable it is, or -1 */
  int *first_owned, *owned; /* by player: their own constraints */
  gnep_circles *circles;    /* or NULL */
  const int *rank;          /* by node: the circles' ranks, or else the game's levels */
} gnep_links;

gnep_links *gnep_links_new(gnep_pool *pool, const gnep_game *game, bool through_given);

static inline bool gnep_links_pass(const gnep_links *links, const gnep_pattern *pattern, int leaf) {
  return links->through_given || !(pattern->given >> leaf & 1);
}

static inline int gnep_links_head(const gnep_links *links, int node) {
  return links->circles ? links->circles->head[node] : node;
}

/* One thread's view, of one player at a time. The player's variables, then `rows`, and then the variables of
 * `conditions` have local numbers. */
typedef struct {
  const gnep_game *game;
  const gnep_links *links;
  int player, first, count; /* their variables are [first, first + count) */
  gnep_ints terms;          /* leaves before the rows that use them */
  gnep_ints rows;           /* the rows of those terms, in the same order */
  gnep_ints constraints;    /* those that the player's variables reach: their own, then the shared ones */
  gnep_ints conditions; /* the anticipated ones on those paths, circle by circle; their rows are in `rows` */
  struct gnep_search *search;
} gnep_view;

gnep_view *gnep_view_new(gnep_pool *pool, const gnep_game *game, const gnep_links *links);
/* A leader sees no term: what they move depends on the followers, and they have no conditions here. */
void gnep_view_player(gnep_view *view, int player, bool with_shared);
/* A node's local number, or -1 if it does not move with the player. */
int gnep_view_local(const gnep_view *view, int node);

/* Likewise for a term's leaf, which stays put if it is given. */
static inline int gnep_view_leaf(const gnep_view *view, const gnep_term *term, int leaf) {
  return gnep_links_pass(view->links, term->pattern, leaf) ? gnep_view_local(view, term->leaf[leaf]) : -1;
}

static inline int gnep_view_size(const gnep_view *view) {
  return view->count + view->rows.count + view->conditions.count;
}

#endif
