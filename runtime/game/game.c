/* Building a game, and scheduling its terms. */
#include "runtime/game/game.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

gnep_game *gnep_game_new(gnep_pool *pool) {
  gnep_game *game = GNEP_NEW(pool, gnep_game, 1);
  game->pool = pool;
  GNEP_PUSH(pool, game->first_variable, 0);
  GNEP_RESERVE(pool, game->batches, 1);
  return game;
}

int gnep_game_add_player(gnep_game *game) {
  GNEP_PUSH(game->pool, game->first_variable, game->variables);
  GNEP_PUSH(game->pool, game->objective, -1);
  return game->players++;
}

int gnep_game_add_unowned(gnep_game *game, double lower, double upper, double start) {
  GNEP_PUSH(game->pool, game->lower, lower);
  GNEP_PUSH(game->pool, game->upper, upper);
  GNEP_PUSH(game->pool, game->start, start);
  GNEP_PUSH(game->pool, game->owner, GNEP_NOBODY);
  GNEP_PUSH(game->pool, game->level, 0);
  return game->variables++;
}

int gnep_game_add_variable(gnep_game *game, double lower, double upper, double start) {
  int variable = gnep_game_add_unowned(game, lower, upper, start);
  game->owner.at[variable] = game->players - 1;
  game->first_variable.at[game->players]++;
  return variable;
}

int gnep_game_add_row(gnep_game *game, double offset) {
  GNEP_PUSH(game->pool, game->offset, offset);
  GNEP_PUSH(game->pool, game->level, 0);
  return game->level.count - 1;
}

int gnep_game_table(gnep_game *game, const gnep_pattern *pattern) {
  for (int t = 0; t < game->tables.count; t++)
    if (game->tables.at[t].pattern == pattern)
      return t;
  GNEP_PUSH(game->pool, game->tables, (gnep_terms){.pattern = pattern});
  return game->tables.count - 1;
}

static int highest_level(const gnep_game *game, const int *leaves, int count) {
  int level = 0;
  for (int k = 0; k < count; k++)
    if (leaves[k] >= game->variables && game->level.at[leaves[k]] > level)
      level = game->level.at[leaves[k]];
  return level;
}

void gnep_game_add_term(gnep_game *game, int table, int row, const int *leaves, const double *constants) {
  gnep_terms *terms = &game->tables.at[table];
  const gnep_pattern *pattern = terms->pattern;
  GNEP_PUSH(game->pool, terms->row, row);
  GNEP_RESERVE(game->pool, terms->leaf, pattern->leaves);
  GNEP_RESERVE(game->pool, terms->constant, pattern->constants);
  for (int k = 0; k < pattern->leaves; k++)
    terms->leaf.at[terms->leaf.count++] = leaves[k];
  for (int k = 0; k < pattern->constants; k++)
    terms->constant.at[terms->constant.count++] = constants[k];
  int level = highest_level(game, leaves, pattern->leaves) + 1;
  if (level > game->level.at[row])
    game->level.at[row] = level;
}

void gnep_game_add_simple(gnep_game *game, const gnep_pattern *pattern, int row, int leaf,
                          double coefficient) {
  gnep_game_add_term(game, gnep_game_table(game, pattern), row, &leaf, &coefficient);
}

void gnep_game_add_constraint(gnep_game *game, int row, int player, bool equality) {
  GNEP_PUSH(game->pool, game->constraints,
            (gnep_constraint){.row = row, .player = player, .equality = equality});
}

void gnep_game_add_condition(gnep_game *game, int row, int variable, bool anticipated) {
  GNEP_PUSH(game->pool, game->conditions, (gnep_condition){row, variable, anticipated});
}

bool gnep_game_anticipates(const gnep_game *game) {
  for (int c = 0; c < game->conditions.count; c++)
    if (game->conditions.at[c].anticipated)
      return true;
  return false;
}

/* Moves item i of an array to place[i]. */
static void permute(gnep_pool *scratch, void *items, const int *place, int count, size_t size) {
  const char *old = gnep_duplicate(scratch, items, (size_t)count, size);
  for (int i = 0; i < count; i++)
    memcpy((char *)items + place[i] * size, old + i * size, size);
}

/* A stable counting sort of a table, and of `level` with it. */
static void sort_by_level(gnep_pool *scratch, gnep_terms *terms, int *level) {
  int count = terms->row.count, highest = 0;
  bool sorted = true;
  for (int i = 0; i < count; i++) {
    sorted &= level[i] >= highest;
    highest = level[i] > highest ? level[i] : highest;
  }
  if (sorted)
    return;
  int *next = GNEP_NEW(scratch, int, highest + 2), *place = GNEP_NEW(scratch, int, count);
  for (int i = 0; i < count; i++)
    next[level[i] + 1]++;
  for (int l = 0; l < highest; l++)
    next[l + 1] += next[l];
  for (int i = 0; i < count; i++)
    place[i] = next[level[i]]++;
  permute(scratch, level, place, count, sizeof(int));
  permute(scratch, terms->row.at, place, count, sizeof(int));
  permute(scratch, terms->leaf.at, place, count, terms->pattern->leaves * sizeof(int));
  permute(scratch, terms->constant.at, place, count, terms->pattern->constants * sizeof(double));
}

typedef struct {
  int level;
  gnep_batch batch;
} scheduled;

static int by_level(const void *left, const void *right) {
  const scheduled *a = left, *b = right;
  return a->level != b->level ? a->level - b->level : a->batch.table - b->batch.table;
}

static void number_terms(gnep_game *game) {
  long terms = 0, slots = 0, curvatures = 0;
  for (int t = 0; t < game->tables.count; t++) {
    gnep_terms *table = &game->tables.at[t];
    table->first_term = terms;
    table->first_slot = slots;
    table->first_curvature = curvatures;
    terms += table->row.count;
    slots += table->leaf.count;
    curvatures += (long)table->row.count * table->pattern->curvatures;
    if (slots + curvatures >= INT_MAX)
      gnep_throw(GNEP_THROWN_MEMORY);
  }
  game->terms = terms;
  game->slots = slots;
  game->curvatures = curvatures;
  game->table_of = GNEP_NEW(game->pool, int, terms);
  for (int t = 0; t < game->tables.count; t++)
    for (int i = 0; i < game->tables.at[t].row.count; i++)
      game->table_of[game->tables.at[t].first_term + i] = t;
}

void gnep_game_finish(gnep_game *game) {
  gnep_pool *scratch = gnep_pool_new(game->pool);
  GNEP_VECTOR(scheduled) schedule = {0};
  GNEP_RESERVE(scratch, schedule, 1);
  for (int t = 0; t < game->tables.count; t++) {
    gnep_terms *table = &game->tables.at[t];
    int count = table->row.count, leaves = table->pattern->leaves, *level = GNEP_NEW(scratch, int, count);
    for (int i = 0; i < count; i++)
      level[i] = highest_level(game, table->leaf.at + (size_t)i * leaves, leaves);
    sort_by_level(scratch, table, level);
    for (int begin = 0, end = 1; end <= count; end++)
      if (end == count || level[end] != level[begin]) {
        GNEP_PUSH(scratch, schedule, (scheduled){level[begin], {t, begin, end}});
        begin = end;
      }
  }
  qsort(schedule.at, (size_t)schedule.count, sizeof *schedule.at, by_level);
  for (int b = 0; b < schedule.count; b++)
    GNEP_PUSH(game->pool, game->batches, schedule.at[b].batch);
  gnep_pool_free(scratch);
  number_terms(game);
}

static bool same_ints(const gnep_ints *a, const gnep_ints *b) {
  return a->count == b->count && (!a->count || !memcmp(a->at, b->at, (size_t)a->count * sizeof(int)));
}

bool gnep_game_same_shape(const gnep_game *a, const gnep_game *b) {
  bool same = same_ints(&a->first_variable, &b->first_variable) && same_ints(&a->objective, &b->objective) &&
              same_ints(&a->level, &b->level) && a->constraints.count == b->constraints.count &&
              a->conditions.count == b->conditions.count && a->leaders == b->leaders &&
              a->tables.count == b->tables.count;
  for (int k = 0; same && k < a->constraints.count; k++) {
    gnep_constraint x = a->constraints.at[k], y = b->constraints.at[k];
    same = x.row == y.row && x.player == y.player && x.equality == y.equality;
  }
  for (int c = 0; same && c < a->conditions.count; c++) {
    gnep_condition x = a->conditions.at[c], y = b->conditions.at[c];
    same = x.row == y.row && x.variable == y.variable && x.anticipated == y.anticipated;
  }
  for (int t = 0; same && t < a->tables.count; t++) {
    const gnep_terms *x = &a->tables.at[t], *y = &b->tables.at[t];
    same = x->pattern == y->pattern && same_ints(&x->row, &y->row) && same_ints(&x->leaf, &y->leaf);
  }
  return same;
}
