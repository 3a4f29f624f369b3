/* The lists that a player's view is searched in. Each is a counting sort: count, sum, then fill from the
 * back. */
#include "runtime/game/view.h"

static void accumulate(int *first, int count) {
  for (int i = 0; i < count; i++)
    first[i + 1] += first[i];
}

static void link_constraints(gnep_links *links, gnep_pool *pool, const gnep_game *game) {
  links->constraint_of = GNEP_NEW(pool, int, game->offset.count);
  links->first_owned = GNEP_NEW(pool, int, game->players + 1);
  links->owned = GNEP_NEW(pool, int, game->constraints.count);
  for (int r = 0; r < game->offset.count; r++)
    links->constraint_of[r] = -1;
  for (int k = 0; k < game->constraints.count; k++) {
    gnep_constraint constraint = game->constraints.at[k];
    links->constraint_of[constraint.row - game->variables] = k;
    if (constraint.player == GNEP_SHARED)
      links->feeds_shared[constraint.row] = true;
    else
      links->first_owned[constraint.player]++;
  }
  accumulate(links->first_owned, game->players);
  for (int k = game->constraints.count - 1; k >= 0; k--)
    if (game->constraints.at[k].player != GNEP_SHARED)
      links->owned[--links->first_owned[game->constraints.at[k].player]] = k;
}

static void link_conditions(gnep_links *links, gnep_pool *pool, const gnep_game *game) {
  links->condition_of = GNEP_NEW(pool, int, gnep_game_nodes(game));
  for (int node = 0; node < gnep_game_nodes(game); node++)
    links->condition_of[node] = -1;
  for (int c = 0; c < game->conditions.count; c++) {
    links->condition_of[game->conditions.at[c].row] = c;
    links->condition_of[game->conditions.at[c].variable] = c;
  }
}

/* A circle's head hears from all that uses the circle, before any of its members passes that on. */
static void feed_through_circles(gnep_links *links, const gnep_game *game) {
  const gnep_circles *circles = links->circles;
  for (int i = gnep_game_nodes(game) - 1; i >= 0; i--) {
    int node = circles->order[i];
    links->feeds_shared[node] = links->feeds_shared[circles->head[node]];
    for (int s = circles->first_source[node]; s < circles->first_source[node + 1]; s++)
      links->feeds_shared[circles->head[circles->source[s]]] |= links->feeds_shared[node];
  }
}

/* The node that a term uses as its k-th leaf, or -1 if no path enters the term there. */
static int used_node(const gnep_links *links, const gnep_term *term, int k) {
  int node = gnep_links_head(links, term->leaf[k]);
  return gnep_links_pass(links, term->pattern, k) && node != gnep_links_head(links, term->row) ? node : -1;
}

static void link_uses(gnep_links *links, gnep_pool *pool, const gnep_game *game) {
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++) {
      int node = used_node(links, &term, k);
      if (node < 0)
        continue;
      links->first_use[node]++;
      links->first_child[gnep_links_head(links, term.row)] += links->rank[node] > 0;
      links->feeds_shared[node] |= links->feeds_shared[term.row];
    }
  }
  int nodes = gnep_game_nodes(game);
  accumulate(links->first_use, nodes);
  links->use = GNEP_NEW(pool, int, links->first_use[nodes]);
  for (int shared = 0; shared < 2; shared++)
    for (int t = game->terms - 1; t >= 0; t--) {
      gnep_term term = gnep_game_term(game, t);
      for (int k = 0; links->feeds_shared[term.row] == shared && k < term.pattern->leaves; k++) {
        int node = used_node(links, &term, k);
        if (node >= 0)
          links->use[--links->first_use[node]] = t;
      }
    }
}

static void link_children(gnep_links *links, gnep_pool *pool, const gnep_game *game) {
  int nodes = gnep_game_nodes(game);
  int ranks = (links->circles ? links->circles->highest_rank : game->batches.count) + 1;
  const int *rank = links->rank;
  accumulate(links->first_child, nodes);
  links->child = GNEP_NEW(pool, struct gnep_child, links->first_child[nodes]);

  gnep_pool *scratch = gnep_pool_new(pool);
  int *first = GNEP_NEW(scratch, int, ranks + 1);
  for (int node = game->variables; node < nodes; node++)
    first[rank[node]] += rank[node] > 0 && links->first_use[node] < links->first_use[node + 1];
  accumulate(first, ranks);
  int count = first[ranks], *ascending = GNEP_NEW(scratch, int, count);
  for (int node = game->variables; node < nodes; node++)
    if (rank[node] > 0 && links->first_use[node] < links->first_use[node + 1])
      ascending[--first[rank[node]]] = node;
  for (int i = 0; i < count; i++)
    for (int node = ascending[i], u = links->first_use[node]; u < links->first_use[node + 1]; u++) {
      int term = links->use[u];
      int user = gnep_links_head(links, gnep_game_term(game, term).row);
      links->child[--links->first_child[user]] = (struct gnep_child){term, node};
    }
  gnep_pool_free(scratch);
}

gnep_links *gnep_links_new(gnep_pool *pool, const gnep_game *game, bool through_given) {
  gnep_links *links = GNEP_NEW(pool, gnep_links, 1);
  int nodes = gnep_game_nodes(game);
  links->through_given = through_given;
  links->first_use = GNEP_NEW(pool, int, nodes + 1);
  links->first_child = GNEP_NEW(pool, int, nodes + 1);
  links->feeds_shared = GNEP_NEW(pool, bool, nodes);
  links->circles = gnep_circles_new(pool, game, through_given);
  links->rank = links->circles ? links->circles->rank : GNEP_COPY(pool, game->level.at, nodes);
  link_constraints(links, pool, game);
  link_conditions(links, pool, game);
  if (links->circles)
    feed_through_circles(links, game);
  link_uses(links, pool, game);
  link_children(links, pool, game);
  return links;
}
