/* A game as tables and kernels.
 *
 * Its nodes are the variables, ordered by player, and then the rows: objectives, constraint bodies and
 * intermediates. A row is an offset plus a sum of terms; one with no terms is a constant that may be changed
 * between solves. Every player minimises, and every constraint reads row <= 0 or row == 0.
 *
 * The players' variables may be followed by some that nobody owns. Each of those is paired with one
 * condition.
 *
 * To build one: add each player and their variables, then the unowned ones; then rows and terms, completing a
 * row before it is used as a leaf; then finish. The row of an objective, a constraint or a condition is the
 * leaf of no term. */
#ifndef GNEP_GAME_H
#define GNEP_GAME_H

#include "runtime/base/memory.h"
#include "runtime/game/pattern.h"

enum { GNEP_SHARED = -1, GNEP_NOBODY = -1 };

typedef struct {
  int row;
  int player; /* or GNEP_SHARED */
  bool equality;
  bool limits_price; /* it is the bound of a variable that players take as given, and acts on its condition */
  bool among_leaders; /* it is shared, and no follower moves it */
} gnep_constraint;

/* What fixes a variable that nobody owns.
 *
 * If players take the variable as given, the row is its entry of F: 0 between its bounds, at least 0 at the
 * lower one and at most 0 at the upper one. If they anticipate it, the row is 0 and the bounds only limit the
 * game's domain; the variable then moves with their choices as an intermediate would. */
typedef struct {
  int row, variable;
  bool anticipated;
} gnep_condition;

/* A row with no terms that takes the value of a multiplier. Nothing that a player heeds may use it. */
typedef struct {
  int row;
  int constraint; /* conditions are numbered on from the constraints */
  int player;     /* whose it is, or GNEP_SHARED */
} gnep_reading;

/* All terms of one pattern. Across the game, terms, their leaves (slots) and their curvatures are numbered
 * table after table. */
typedef struct {
  const gnep_pattern *pattern;
  gnep_ints row;         /* one for each term */
  gnep_ints leaf;        /* pattern->leaves for each */
  gnep_doubles constant; /* pattern->constants for each */
  int first_term, first_slot, first_curvature;
} gnep_terms;

/* A run of one table's terms whose leaves are all known once the batches before it are done. */
typedef struct {
  int table, begin, end;
} gnep_batch;

typedef struct gnep_game {
  gnep_pool *pool;
  int variables, players;
  int leaders; /* the first so many players, whose constraints also come first; see runtime/leaders/ */
  gnep_doubles lower, upper, start; /* for each variable */
  gnep_ints owner;                  /* for each variable; may be GNEP_NOBODY */
  gnep_ints first_variable;         /* for each player, and one past the last */
  gnep_ints objective;              /* each player's row */
  gnep_doubles offset;              /* for each row, counted from the first row */
  gnep_ints level;                  /* for each node: 0, or one more than its highest leaf */
  GNEP_VECTOR(gnep_constraint) constraints;
  GNEP_VECTOR(gnep_condition) conditions; /* one for each unowned variable, in any order */
  GNEP_VECTOR(gnep_reading) readings;
  GNEP_VECTOR(gnep_terms) tables;
  bool ignores_given; /* players see through given(...) */
  /* Of a lifted game (runtime/kinks/): the game as written, whose variables it has first. Otherwise NULL. */
  const struct gnep_game *written;

  /* Set by gnep_game_finish. */
  GNEP_VECTOR(gnep_batch) batches;
  int *table_of; /* for each term */
  int terms, slots, curvatures;
} gnep_game;

gnep_game *gnep_game_new(gnep_pool *pool);
int gnep_game_add_player(gnep_game *game);
/* Gives the last player a variable. */
int gnep_game_add_variable(gnep_game *game, double lower, double upper, double start);
/* After the last player's. */
int gnep_game_add_unowned(gnep_game *game, double lower, double upper, double start);
int gnep_game_add_row(gnep_game *game, double offset);
/* The table for a pattern's terms, by search; keep it if there are many. */
int gnep_game_table(gnep_game *game, const gnep_pattern *pattern);
void gnep_game_add_term(gnep_game *game, int table, int row, const int *leaves, const double *constants);
/* A term of a pattern with one leaf and no constant but its coefficient. */
void gnep_game_add_simple(gnep_game *game, const gnep_pattern *pattern, int row, int leaf,
                          double coefficient);
void gnep_game_add_constraint(gnep_game *game, int row, int player, bool equality);
void gnep_game_add_condition(gnep_game *game, int row, int variable, bool anticipated);
/* Orders the terms for evaluation. Afterwards only offsets, constants, bounds and starts may change. */
void gnep_game_finish(gnep_game *game);

/* Whether two finished games differ in their numbers alone. */
bool gnep_game_same_shape(const gnep_game *a, const gnep_game *b);

bool gnep_game_anticipates(const gnep_game *game);

/* How many variables the players have; the unowned ones follow. */
static inline int gnep_game_owned(const gnep_game *game) {
  return game->first_variable.at[game->players];
}

static inline bool gnep_game_is_leader(const gnep_game *game, int player) {
  return player >= 0 && player < game->leaders;
}

/* How many variables the leaders have. */
static inline int gnep_game_led(const gnep_game *game) {
  return game->first_variable.at[game->leaders];
}

/* How many variables are the model's; a lifted game's weights follow. */
static inline int gnep_game_shown(const gnep_game *game) {
  return game->written ? game->written->variables : game->variables;
}

static inline int gnep_game_nodes(const gnep_game *game) {
  return game->level.count;
}

static inline double *gnep_game_offset(const gnep_game *game, int row) {
  return &game->offset.at[row - game->variables];
}

/* One term of a finished game. */
typedef struct {
  const gnep_pattern *pattern;
  const int *leaf;
  const double *constant;
  int row, slot, curvature; /* the last two: its first, in the game's numbering */
} gnep_term;

static inline gnep_term gnep_game_term(const gnep_game *game, int term) {
  const gnep_terms *table = &game->tables.at[game->table_of[term]];
  const gnep_pattern *pattern = table->pattern;
  int i = term - table->first_term;
  return (gnep_term){pattern,
                     table->leaf.at + (size_t)i * pattern->leaves,
                     table->constant.at + (size_t)i * pattern->constants,
                     table->row.at[i],
                     table->first_slot + i * pattern->leaves,
                     table->first_curvature + i * pattern->curvatures};
}

/* Runs the statement that follows for each term number t: leaves before the rows that use them, or the
 * reverse. */
#define GNEP_EACH_TERM(game, t)                                                                              \
  for (const gnep_batch *batch_ = (game)->batches.at; batch_ < (game)->batches.at + (game)->batches.count;   \
       batch_++)                                                                                             \
    for (int first_ = (game)->tables.at[batch_->table].first_term, (t) = first_ + batch_->begin;             \
         (t) < first_ + batch_->end; (t)++)
#define GNEP_EACH_TERM_BACKWARD(game, t)                                                                     \
  for (const gnep_batch *batch_ = (game)->batches.at + (game)->batches.count; batch_ > (game)->batches.at;   \
       batch_--)                                                                                             \
    for (int first_ = (game)->tables.at[batch_[-1].table].first_term, (t) = first_ + batch_[-1].end - 1;     \
         (t) >= first_ + batch_[-1].begin; (t)--)

#endif
