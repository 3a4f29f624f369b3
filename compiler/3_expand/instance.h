/* An instance: a program expanded with its data into a game, and the names of everything in it. The public
 * header calls it a layout. Once made it does not change, and the model and its results share it. */
#ifndef GNEP_INSTANCE_H
#define GNEP_INSTANCE_H

#include "compiler/1_names/program.h"
#include "compiler/3_expand/set.h"
#include "compiler/4_codegen/patterns.h"
#include "compiler/gnep.h"

#include <pthread.h>

/* A symbol's elements. */
typedef struct {
  gnep_set *keys;           /* a set's own elements */
  double *values;           /* of a param or a let, as a constant */
  double *nodes;            /* of one that moves: a node, or a number where it turned out constant */
  gnep_ints variables;      /* of a variable */
  const gnep_ir **formulas; /* of a param that moves and is given by a list */
  bool *fixed;              /* of a param that moves: the elements that are set from outside */
  int first;                /* of players, constraints or params: the number of the first among their kind */
  int first_report;
  int busy; /* the attempt in which `keys` began to be computed */
} gnep_store;

typedef struct {
  int symbol, element;
} gnep_label;

/* A set or a param from outside: one number or string for the elements named, data as text, or rows. */
typedef struct {
  gnep_pool *pool;
  const char *name, *string;
  bool is_quoted;       /* so the string is never read as data */
  const double *values; /* row by row, with NaN for the next of the words */
  int count, columns;   /* of the values, or -1; and of each row */
  const char *words;    /* each with its terminator */
  size_t words_length;
  double value;
} gnep_override;

typedef GNEP_VECTOR(gnep_override) gnep_overrides;

typedef struct gnep_layout {
  gnep_pool *pool; /* owns the instance; freed with the last reference */
  atomic_int references;
  pthread_mutex_t lock; /* held to look a key up, since sets build their hash tables on demand */
  gnep_program *program;
  gnep_dictionary strings;
  gnep_store *stores; /* by symbol */
  gnep_game *game;
  int players, variables;         /* the model's; the game has one more variable while a param is promoted */
  GNEP_VECTOR(gnep_label) labels; /* by variable */
  GNEP_VECTOR(bool) vacuous;      /* by constraint and then by equation: its bound is infinite */
  bool *anticipated;              /* by variable that nobody chooses, counted from the first */
  gnep_doubles reports;           /* each a node, a number or a string */
  gnep_symbols params;
  int param_count;
  double *bounds; /* while a param is promoted: each variable's lower and upper, as a node or a number */

  /* Set once the game has its system, and as in it. */
  bool general;
  int multipliers; /* with the adjoints */
  const int *first_multiplier, *constraint_of, *player_of;
} gnep_instance;

typedef struct {
  gnep_program *program;
  gnep_files *files;
  gnep_patterns *patterns;
  const gnep_overrides *overrides;
  const char *promoted; /* the program's promoted param, or one element of it */
  int *lacking;         /* counts the faults that are only data not given yet; may be NULL */
  bool ignores_given;
} gnep_recipe;

/* Takes over `pool`. Faults are noted, and then thrown. */
gnep_instance *gnep_instance_new(gnep_pool *pool, const gnep_recipe *recipe, gnep_notes *notes);
gnep_instance *gnep_instance_retain(const gnep_instance *instance);
void gnep_instance_release(gnep_instance *instance);
void gnep_program_release(gnep_program *program);

/* Writes a term's text, place and index values. Terms carry none of that, so this expands the recipe again.
 */
void gnep_describe_term(const gnep_recipe *recipe, const gnep_game *game, int term, gnep_text *text);

/* ---- Names (naming.c) ---- */

int gnep_instance_count(const gnep_instance *instance, gnep_kind kind);
/* The symbol and element of an item that is not a multiplier. */
gnep_label gnep_instance_label(const gnep_instance *instance, gnep_kind kind, int index);
void gnep_write_name(const gnep_instance *instance, gnep_kind kind, int index, gnep_text *text);
/* name[key], without a player's subscripts. */
void gnep_write_element(const gnep_instance *instance, const char *name, const double *key, int count,
                        gnep_text *text);
void gnep_write_label(const gnep_instance *instance, gnep_label label, gnep_text *text);
/* A number or a string, as it stands in a name. */
void gnep_write_key(const gnep_instance *instance, double key, gnep_text *text);

/* One part of a dotted name, such as ship[Seattle,"New York"]. */
typedef struct {
  const char *family, *keys[GNEP_MOST_SUBSCRIPTS];
  int count;        /* of keys */
  const char *rest; /* what follows the dot, or NULL at the end */
} gnep_name;

/* False if it is malformed. */
bool gnep_parse_name(gnep_pool *pool, const char *text, gnep_name *name);
/* The element whose key is the `known` values of `key` and then the name's; or -1. */
int gnep_find_element(const gnep_instance *instance, gnep_set *keys, const gnep_name *name, double *key,
                      int known);
int gnep_instance_find(const gnep_instance *instance, gnep_pool *scratch, gnep_kind kind, const char *text);

/* How many constraints each element of a constraint's declaration makes. */
static inline int gnep_halves(const gnep_symbol *constraint) {
  return constraint->value->count - 1;
}

#endif
