/* Each row of a linear circle is o + A v, where v holds the circle's variables and intermediates and o is the
 * part from outside. The conditions' rows are 0 and the others equal their entry of v, so v = -M^-1 o. */
#include "runtime/game/explicit.h"

#include "runtime/game/derived.h"
#include "runtime/linear/dense.h"

#include <math.h>
#include <stdlib.h>

/* The inverse of a circle is dense. These limit its order, and the entries of all inverses together. */
enum { LARGEST_CIRCLE = 600, MOST_ENTRIES = 4000000 };

typedef struct {
  const gnep_game *source;
  const gnep_circles *circles;
  const gnep_values *at;
  gnep_pool *scratch;
  gnep_game *game;
  int *copy;               /* by node: what stands for it, or -1 while that is incomplete */
  int *first_term, *terms; /* by node */
  int *equation, *unknown; /* by node of the circle in hand: its row and its column of M */
  bool *is_condition;      /* by node */
  double entries;
} builder;

bool gnep_circle_is_linear(const gnep_game *game, const gnep_circles *circles, int head) {
  for (int k = circles->first_inner[head]; k < circles->first_inner[head + 1]; k++) {
    gnep_term term = gnep_game_term(game, circles->inner[k]);
    if (term.pattern != &gnep_linear && term.constant[0] != 0)
      return false;
  }
  return true;
}

static bool is_inner(const builder *b, const gnep_term *term) {
  for (int k = 0; k < term->pattern->leaves; k++)
    if (!(term->pattern->given >> k & 1) && b->circles->head[term->leaf[k]] == b->circles->head[term->row])
      return true;
  return false;
}

/* Only a given leaf can be incomplete, and no player moves that. */
static int leaf_for(builder *b, int node) {
  if (b->copy[node] >= 0)
    return b->copy[node];
  return node < b->source->variables ? node : gnep_game_add_row(b->game, b->at->node[node]);
}

/* A new row: `factor` times the source's, with or without the terms that join it to its circle. */
static int copy_row(builder *b, int source, double factor, bool with_inner) {
  int row = gnep_game_add_row(b->game, factor * *gnep_game_offset(b->source, source));
  for (int i = b->first_term[source]; i < b->first_term[source + 1]; i++) {
    gnep_term term = gnep_game_term(b->source, b->terms[i]);
    if (!with_inner && is_inner(b, &term))
      continue;
    int leaves[GNEP_MOST_LEAVES];
    for (int k = 0; k < term.pattern->leaves; k++)
      leaves[k] = leaf_for(b, term.leaf[k]);
    int table = gnep_game_table(b->game, term.pattern);
    gnep_game_add_term(b->game, table, row, leaves, term.constant);
    gnep_doubles *constants = &b->game->tables.at[table].constant;
    constants->at[constants->count - term.pattern->constants] *= factor;
  }
  return row;
}

/* M, by columns, so that a solve gives a row of its inverse. */
static double *circle_matrix(builder *b, gnep_pool *pool, const int *members, int count, int n) {
  double *matrix = GNEP_NEW(pool, double, (size_t)n *(size_t)n);
  int equations = 0;
  int unknowns = 0;
  for (int i = 0; i < count; i++) {
    int node = members[i];
    b->equation[node] = node < b->source->variables ? -1 : equations++;
    b->unknown[node] = b->is_condition[node] ? -1 : unknowns++;
    if (b->equation[node] >= 0 && b->unknown[node] >= 0)
      matrix[(size_t)b->unknown[node] * n + b->equation[node]] = -1;
  }
  int head = b->circles->head[members[0]];
  for (int k = b->circles->first_inner[head]; k < b->circles->first_inner[head + 1]; k++) {
    gnep_term term = gnep_game_term(b->source, b->circles->inner[k]);
    if (term.constant[0] != 0)
      matrix[(size_t)b->unknown[term.leaf[0]] * n + b->equation[term.row]] += term.constant[0];
  }
  return matrix;
}

/* -weights' o */
static int combine(builder *b, const int *outer, const double *weights, int n) {
  int row = gnep_game_add_row(b->game, 0);
  for (int e = 0; e < n; e++)
    if (b->game->level.at[outer[e]] == 0)
      *gnep_game_offset(b->game, row) -= weights[e] * *gnep_game_offset(b->game, outer[e]);
    else if (weights[e] != 0)
      gnep_game_add_simple(b->game, &gnep_linear, row, outer[e], -weights[e]);
  return row;
}

static void add_solution(builder *b, gnep_pool *pool, const int *members, int count, const double *factors,
                         const int *pivots, int n) {
  int *outer = GNEP_NEW(pool, int, n);
  double *weights = GNEP_NEW(pool, double, n);
  for (int i = 0; i < count; i++)
    if (b->equation[members[i]] >= 0)
      outer[b->equation[members[i]]] = copy_row(b, members[i], 1, false);
  for (int i = 0; i < count; i++) {
    int unknown = b->unknown[members[i]];
    if (unknown < 0)
      continue;
    for (int e = 0; e < n; e++)
      weights[e] = e == unknown;
    gnep_dense_solve(factors, pivots, n, weights);
    b->copy[members[i]] = combine(b, outer, weights, n);
  }
}

/* False, having done nothing, if the circle must stay. */
static bool solve_circle(builder *b, const int *members, int count) {
  const gnep_circles *circles = b->circles;
  int head = circles->head[members[0]];
  int n = count - (circles->first_condition[head + 1] - circles->first_condition[head]);
  double entries = n > 1 ? (double)n * n : 0;
  if (n > LARGEST_CIRCLE || b->entries + entries > MOST_ENTRIES ||
      !gnep_circle_is_linear(b->source, circles, head))
    return false;
  gnep_pool_clear(b->scratch);
  double *matrix = circle_matrix(b, b->scratch, members, count, n);
  int *pivots = GNEP_NEW(b->scratch, int, n);
  double slope = matrix[0];
  if (!gnep_dense_factor(matrix, pivots, n))
    return false;
  b->entries += entries;
  if (n == 1) /* the very terms that the let would have */
    b->copy[members[members[0] == head]] = copy_row(b, head, -1 / slope, false);
  else
    add_solution(b, b->scratch, members, count, matrix, pivots, n);
  return true;
}

static int by_level(const void *left, const void *right, void *game) {
  const int *level = ((const gnep_game *)game)->level.at;
  int a = *(const int *)left;
  int b = *(const int *)right;
  return level[a] != level[b] ? level[a] - level[b] : a - b;
}

static void keep_members(builder *b, const int *members, int count) {
  gnep_pool_clear(b->scratch);
  int *sorted = GNEP_COPY(b->scratch, members, count);
  qsort_r(sorted, (size_t)count, sizeof *sorted, by_level, (void *)b->source);
  for (int i = 0; i < count; i++)
    b->copy[sorted[i]] = sorted[i] < b->source->variables ? sorted[i] : copy_row(b, sorted[i], 1, true);
}

static void index_terms(builder *b, gnep_pool *pool) {
  int nodes = gnep_game_nodes(b->source);
  b->first_term = GNEP_NEW(pool, int, nodes + 1);
  b->terms = GNEP_NEW(pool, int, b->source->terms);
  for (int t = 0; t < b->source->terms; t++)
    b->first_term[gnep_game_term(b->source, t).row]++;
  for (int node = 0; node < nodes; node++)
    b->first_term[node + 1] += b->first_term[node];
  for (int t = b->source->terms - 1; t >= 0; t--)
    b->terms[--b->first_term[gnep_game_term(b->source, t).row]] = t;
}

/* Returns whether any circle became lets. */
static bool add_rows(builder *b) {
  const gnep_circles *circles = b->circles;
  int nodes = gnep_game_nodes(b->source);
  bool any = false;
  for (int begin = 0, end = 1; begin < nodes; begin = end++) {
    const int *members = circles->order + begin;
    while (end < nodes && circles->head[circles->order[end]] == circles->head[*members])
      end++;
    if (end - begin > 1 && solve_circle(b, members, end - begin))
      any = true;
    else
      keep_members(b, members, end - begin);
  }
  return any;
}

/* sign * (row - bound) <= 0 */
static void add_bound(gnep_game *game, int let, double bound, double sign) {
  if (isinf(bound))
    return;
  int row = gnep_game_add_row(game, -sign * bound);
  gnep_game_add_simple(game, &gnep_linear, row, let, sign);
  gnep_game_add_constraint(game, row, GNEP_SHARED, false);
}

static void declare_rows(builder *b, int *row_of, bool bounded) {
  const gnep_game *source = b->source;
  gnep_game *game = b->game;
  for (int p = 0; p < source->players; p++)
    game->objective.at[p] = b->copy[source->objective.at[p]];
  for (int k = 0; k < source->constraints.count; k++) {
    gnep_constraint constraint = source->constraints.at[k];
    gnep_game_add_constraint(game, b->copy[constraint.row], constraint.player, constraint.equality);
  }
  for (int j = 0; j < source->variables; j++)
    row_of[j] = b->copy[j] == j ? -1 : b->copy[j];
  for (int c = 0; c < source->conditions.count; c++) {
    gnep_condition condition = source->conditions.at[c];
    int j = condition.variable;
    if (row_of[j] < 0) {
      gnep_game_add_condition(game, b->copy[condition.row], j, condition.anticipated);
      continue;
    }
    if (bounded) {
      add_bound(game, row_of[j], source->lower.at[j], -1);
      add_bound(game, row_of[j], source->upper.at[j], 1);
    }
    game->lower.at[j] = game->upper.at[j] = b->at->node[j];
    gnep_game_add_condition(game, gnep_game_add_row(game, 0), j, false);
  }
}

gnep_explicit gnep_game_made_explicit(gnep_pool *pool, const gnep_game *source, const gnep_circles *circles,
                                      const gnep_values *at, bool bounded) {
  int nodes = gnep_game_nodes(source);
  gnep_pool *scratch = gnep_pool_new(pool);
  builder b = {.source = source,
               .circles = circles,
               .at = at,
               .scratch = gnep_pool_new(scratch),
               .game = gnep_game_new(pool),
               .copy = GNEP_NEW(scratch, int, nodes),
               .equation = GNEP_NEW(scratch, int, nodes),
               .unknown = GNEP_NEW(scratch, int, nodes),
               .is_condition = GNEP_NEW(scratch, bool, nodes)};
  for (int node = 0; node < nodes; node++)
    b.copy[node] = -1;
  for (int c = 0; c < source->conditions.count; c++)
    b.is_condition[source->conditions.at[c].row] = true;
  index_terms(&b, scratch);
  gnep_game_copy_players(b.game, source);
  gnep_explicit made = {0};
  if (add_rows(&b)) {
    made = (gnep_explicit){b.game, GNEP_NEW(pool, int, source->variables)};
    declare_rows(&b, made.row_of, bounded);
    gnep_game_finish(b.game);
  }
  gnep_pool_free(scratch);
  return made;
}
