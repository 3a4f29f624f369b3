/* The matching and the circles are the two halves of a block triangular form, and come from SuiteSparse's
 * BTF. Its matrices are graphs by columns: a column lists what one node depends on. */
#include "runtime/game/circles.h"

#include <btf.h>

typedef struct {
  int to, from;
} arrow;

typedef GNEP_VECTOR(arrow) arrows;

/* Lists the `from`s by their `to`, in their order. */
static int *list_by_target(gnep_pool *pool, const arrows *all, int targets, int **first_out) {
  int *first = GNEP_NEW(pool, int, targets + 1);
  int *list = GNEP_NEW(pool, int, all->count);
  for (int a = 0; a < all->count; a++)
    first[all->at[a].to]++;
  for (int i = 0; i < targets; i++)
    first[i + 1] += first[i];
  for (int a = all->count - 1; a >= 0; a--)
    list[--first[all->at[a].to]] = all->at[a].from;
  *first_out = first;
  return list;
}

static bool passes(const gnep_term *term, int leaf, bool through_given) {
  return through_given || !(term->pattern->given >> leaf & 1);
}

/* ---- Matching ---- */

/* Numbers the unknowns of the equations: the variables that are still open, and then the intermediates that
 * lead from those to an anticipated condition. Returns each node's number plus one, or 0. */
static int *number_unknowns(gnep_pool *pool, const gnep_game *game, gnep_ints *node_of) {
  int nodes = gnep_game_nodes(game);
  bool *moves = GNEP_NEW(pool, bool, nodes);
  bool *feeds = GNEP_NEW(pool, bool, nodes);
  for (int j = gnep_game_owned(game); j < game->variables; j++)
    moves[j] = true;
  for (int c = 0; c < game->conditions.count; c++)
    if (!game->conditions.at[c].anticipated)
      moves[game->conditions.at[c].variable] = false;
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      moves[term.row] |= passes(&term, k, false) && moves[term.leaf[k]];
  }
  for (int c = 0; c < game->conditions.count; c++)
    feeds[game->conditions.at[c].row] = game->conditions.at[c].anticipated;
  int *number = GNEP_NEW(pool, int, nodes);
  GNEP_EACH_TERM_BACKWARD(game, t) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; feeds[term.row] && k < term.pattern->leaves; k++) {
      int leaf = term.leaf[k];
      if (passes(&term, k, false) && moves[leaf] && !feeds[leaf]) {
        feeds[leaf] = true;
        GNEP_PUSH(pool, *node_of, leaf);
        number[leaf] = node_of->count;
      }
    }
  }
  return number;
}

/* An intermediate is one more unknown with its own equation, so that a total which many equations use costs
 * one entry in each. Column u is the equation of unknown u, and the conditions follow. */
void gnep_game_match(gnep_game *game) {
  if (!gnep_game_anticipates(game))
    return;
  gnep_pool *pool = gnep_pool_new(game->pool);
  gnep_ints node_of = {0};
  const int *number = number_unknowns(pool, game, &node_of);
  int unknowns = node_of.count;
  int columns = unknowns + game->conditions.count;
  int *column_of = GNEP_NEW(pool, int, gnep_game_nodes(game)); /* plus one */
  arrows entries = {0};
  for (int u = 0; u < unknowns; u++)
    if (node_of.at[u] >= game->variables) {
      column_of[node_of.at[u]] = u + 1;
      GNEP_PUSH(pool, entries, (arrow){u, u});
    }
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].anticipated)
      column_of[game->conditions.at[c].row] = unknowns + c + 1;
  for (int t = 0; t < game->terms; t++) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; column_of[term.row] && k < term.pattern->leaves; k++)
      if (passes(&term, k, game->ignores_given) && number[term.leaf[k]])
        GNEP_PUSH(pool, entries, (arrow){column_of[term.row] - 1, number[term.leaf[k]] - 1});
  }
  int *first = NULL;
  int *list = list_by_target(pool, &entries, columns, &first);
  int *column_for = GNEP_NEW(pool, int, unknowns);
  double work = 0;
  btf_maxtrans(unknowns, columns, first, list, 0, &work, column_for,
               GNEP_NEW(pool, int, 5 * (size_t)columns));

  /* A variable may have gone to an intermediate, which then went to whatever uses it, and so on. */
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].anticipated)
      game->conditions.at[c].variable = -1;
  for (int u = 0; u < unknowns; u++) {
    int column = node_of.at[u] < game->variables ? column_for[u] : -1;
    while (column >= 0 && column < unknowns)
      column = column_for[column];
    if (column >= 0)
      game->conditions.at[column - unknowns].variable = node_of.at[u];
  }
  gnep_pool_free(pool);
}

/* ---- Circles ---- */

static void list_sources(gnep_circles *circles, gnep_pool *pool, gnep_pool *scratch, const gnep_game *game,
                         bool through_given) {
  arrows all = {0};
  for (int t = 0; t < game->terms; t++) {
    gnep_term term = gnep_game_term(game, t);
    for (int k = 0; k < term.pattern->leaves; k++)
      if (passes(&term, k, through_given))
        GNEP_PUSH(scratch, all, (arrow){term.row, term.leaf[k]});
  }
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].anticipated)
      GNEP_PUSH(scratch, all, (arrow){game->conditions.at[c].variable, game->conditions.at[c].row});
  circles->source = list_by_target(pool, &all, gnep_game_nodes(game), &circles->first_source);
}

/* `members` are one circle, or one node that is on none. */
static void rank_members(gnep_circles *circles, const gnep_game *game, const int *members, int count) {
  int head = members[0];
  int rank = 0;
  for (int i = 0; i < count; i++) {
    int node = members[i];
    if (node < game->variables && count > 1)
      head = circles->source[circles->first_source[node]];
    if (game->level.at[node] > 0 && rank == 0)
      rank = 1;
    for (int s = circles->first_source[node]; s < circles->first_source[node + 1]; s++)
      if (circles->rank[circles->source[s]] >= rank)
        rank = circles->rank[circles->source[s]] + 1;
  }
  for (int i = 0; i < count; i++) {
    circles->head[members[i]] = head;
    circles->rank[members[i]] = rank;
  }
  if (rank > circles->highest_rank)
    circles->highest_rank = rank;
}

static bool is_inner(const gnep_circles *circles, const gnep_term *term, bool through_given) {
  for (int k = 0; k < term->pattern->leaves; k++)
    if (passes(term, k, through_given) && circles->head[term->leaf[k]] == circles->head[term->row])
      return true;
  return false;
}

static void list_contents(gnep_circles *circles, gnep_pool *pool, gnep_pool *scratch, const gnep_game *game,
                          bool through_given) {
  arrows all = {0};
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].anticipated)
      GNEP_PUSH(scratch, all, (arrow){circles->head[game->conditions.at[c].row], c});
  circles->conditions = list_by_target(pool, &all, gnep_game_nodes(game), &circles->first_condition);
  all.count = 0;
  GNEP_EACH_TERM(game, t) {
    gnep_term term = gnep_game_term(game, t);
    if (is_inner(circles, &term, through_given))
      GNEP_PUSH(scratch, all, (arrow){circles->head[term.row], t});
  }
  circles->inner = list_by_target(pool, &all, gnep_game_nodes(game), &circles->first_inner);
}

gnep_circles *gnep_circles_new(gnep_pool *pool, const gnep_game *game, bool through_given) {
  if (!gnep_game_anticipates(game))
    return NULL;
  int nodes = gnep_game_nodes(game);
  gnep_circles *circles = GNEP_NEW(pool, gnep_circles, 1);
  circles->head = GNEP_NEW(pool, int, nodes);
  circles->rank = GNEP_NEW(pool, int, nodes);
  circles->order = GNEP_NEW(pool, int, nodes);
  gnep_pool *scratch = gnep_pool_new(pool);
  list_sources(circles, pool, scratch, game, through_given);
  int *first = GNEP_NEW(scratch, int, nodes + 1);
  int count = btf_strongcomp(nodes, circles->first_source, circles->source, NULL, circles->order, first,
                             GNEP_NEW(scratch, int, 4 * (size_t)nodes));
  for (int b = 0; b < count; b++)
    rank_members(circles, game, circles->order + first[b], first[b + 1] - first[b]);
  list_contents(circles, pool, scratch, game, through_given);
  gnep_pool_free(scratch);
  return circles;
}
