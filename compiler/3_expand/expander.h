/* Between the files that expand a program. Everything is computed when first demanded, so the order of
 * statements does not matter, and a fault ends only the statement that met it. */
#ifndef GNEP_EXPANDER_H
#define GNEP_EXPANDER_H

#include "compiler/3_expand/instance.h"

#include <math.h>

/* Work is counted in steps: one for each turn of a loop, and GNEP_STEPS_TO_STORE for each term or element
 * kept. */
#ifndef GNEP_MOST_STEPS /* the fuzzers lower it, so that they spend no time on models that are merely large  \
                         */
#define GNEP_MOST_STEPS 2e9
#endif
enum { GNEP_STEPS_TO_STORE = 20 };
#define GNEP_MOST_ELEMENTS (GNEP_MOST_STEPS / GNEP_STEPS_TO_STORE)
/* The least memory that each comes to need, in compiling and solving. A game takes up to twice as much. */
enum { GNEP_BYTES_FOR_A_VARIABLE = 220, GNEP_BYTES_FOR_A_TERM = 70, GNEP_BYTES_FOR_AN_ELEMENT = 16 };
/* A sum over a larger set takes its shortcut. */
enum { GNEP_LARGEST_PLAIN_SUM = 32 };

/* A binder being run through, for forecasts of the work. With no loop: work that the loops outside will not
 * repeat. */
typedef struct gnep_turn {
  const gnep_loop *loop;
  int count, done;
  long steps_after_first, one_off_after_first;
  double bytes_after_first;
  bool fixed_size;
  struct gnep_turn *outer;
} gnep_turn;

/* An element being computed. */
typedef struct gnep_demand {
  gnep_label label;
  const struct gnep_demand *outer;
} gnep_demand;

typedef struct {
  gnep_set *keys;
  gnep_doubles results;
} gnep_memo;

typedef struct {
  gnep_instance *instance;
  gnep_game *game;
  const gnep_recipe *recipe;
  gnep_notes *notes;
  gnep_pool *scratch;

  double *frame;       /* the indices' values */
  const char *context; /* what the constant being computed is for: "a bound" */
  const gnep_demand *demands;
  int attempt;
  long steps, next_forecast;
  double bytes;       /* what the terms and elements so far will need */
  long one_off_steps; /* those spent on results that are kept, which no loop will spend again */
  gnep_turn *turns;
  const char *stack_start;
  int stack_segments;

  gnep_memo *memos; /* by number, twice over: as constants and as nodes */
  GNEP_VECTOR(gnep_set *) sets;
  gnep_dictionary tables; /* of gnep_table, by file */

  /* The terms being spelled, as stacks, since a leaf may need terms of its own first. */
  GNEP_VECTOR(gnep_token) tokens;
  gnep_ints leaves; /* twice the node, plus one if given */
  gnep_doubles constants;
  gnep_ints table_of; /* by pattern number plus one (0 is gnep_linear): its table plus one */
  bool given;
  int promoted_element;   /* or -1 for all */
  gnep_label *paired_by;  /* by variable: the equation whose perp names it, with the symbol plus one */
  gnep_ints read_symbols; /* by reading: its constraint's symbol, from whose first it is counted for now */

  const gnep_term *sought; /* by gnep_describe_term */
  gnep_text *description;
} gnep_expander;

/* Notes an error at the node, with the values of the indices there, and throws. */
__attribute__((format(printf, 4, 5))) _Noreturn void gnep_fail(gnep_expander *x, const gnep_ir *at,
                                                               const char *hint, const char *format, ...);
void gnep_write_indices(const gnep_expander *x, const gnep_binding *indices, gnep_text *text);
/* Runs one statement's work with a new frame. False after a fault. */
bool gnep_expand_guarded(gnep_expander *x, void (*work)(gnep_expander *, const void *), const void *subject);

/* ---- constants.c ---- */
double gnep_constant(gnep_expander *x, const gnep_ir *ir); /* a number or a string */
_Noreturn void gnep_expand_fail_string(gnep_expander *x, const gnep_ir *ir, double value);

static inline double gnep_expand_number(gnep_expander *x, const gnep_ir *ir) {
  double value = gnep_constant(x, ir);
  if (isnan(value))
    gnep_expand_fail_string(x, ir, value);
  return value;
}

/* The same, naming what it is for, in case a variable turns up in it. */
double gnep_expand_number_for(gnep_expander *x, const gnep_ir *ir, const char *context);
bool gnep_expand_holds(gnep_expander *x, const gnep_ir *condition);
/* An integer or a string. */
double gnep_key_value(gnep_expander *x, const gnep_ir *ir);
/* op(a, b, c); a result that is not a number is a fault. */
double gnep_expand_fold(gnep_expander *x, const gnep_ir *at, gnep_op op, double a, double b, double c);

/* ---- loops.c ---- */
/* A range is made in *range, at no cost. */
gnep_set *gnep_set_of(gnep_expander *x, const gnep_ir *ir, gnep_set *range);
void gnep_expand_each(gnep_expander *x, const gnep_loop *loop, void (*visit)(gnep_expander *, void *),
                      void *context);
/* Counts a step, and refuses a model whose turns so far show it too large. */
void gnep_begin_turn(gnep_expander *x, gnep_turn *turn);
/* Refuses a model whose parts so far, and `more` bytes, would not fit in the memory allowed. */
void gnep_forecast_memory(gnep_expander *x, gnep_span span, double more);
/* Brackets work whose result is kept. */
gnep_turn gnep_one_off_turn(const gnep_expander *x);
void gnep_end_one_off(gnep_expander *x, const gnep_turn *once);
/* The sum's shortcut if it has one that is worth taking, or NULL. */
const gnep_ir *gnep_shortcut_of(gnep_expander *x, const gnep_ir *sum);
/* compute(x, ir), kept by the values of the slots that it uses if the node has a memo. */
double gnep_memoized(gnep_expander *x, const gnep_ir *ir, bool as_node,
                     double (*compute)(gnep_expander *, const gnep_ir *));

/* ---- elements.c ---- */
gnep_store *gnep_open_store(gnep_expander *x, const gnep_symbol *symbol, const gnep_ir *use);

static inline gnep_store *gnep_store_of(gnep_expander *x, const gnep_symbol *symbol, const gnep_ir *use) {
  gnep_store *store = &x->instance->stores[symbol->id];
  return store->keys && !store->busy ? store : gnep_open_store(x, symbol, use);
}

/* The element that a reference's subscripts name. */
int gnep_element_of(gnep_expander *x, const gnep_ir *reference, gnep_store *store);
/* An element of a param or a let, as a constant or as a node. */
double gnep_demand_element(gnep_expander *x, const gnep_symbol *symbol, int element, bool as_node,
                           const gnep_ir *use);

/* ---- data.c, from_tables.c and supplied.c ---- */
gnep_set *gnep_read_set(gnep_expander *x, const gnep_ir *read);
/* Fills in what is given by a list, by a table or from outside. */
void gnep_load_param(gnep_expander *x, const gnep_symbol *param, gnep_store *store);
void gnep_check_overrides(gnep_expander *x);

/* ---- terms.c ---- */
/* A row being filled. It is only made once it gets a term. */
typedef struct {
  int row;
  double offset;
} gnep_sink;

void gnep_add_terms(gnep_expander *x, gnep_sink *sink, const gnep_ir *ir, double coefficient);
/* The row, made now if need be, with its offset. */
int gnep_close_sink(gnep_expander *x, gnep_sink *sink);
/* A node, or a constant if it turns out to be one. */
double gnep_expand_operand(gnep_expander *x, const gnep_ir *ir);
/* value + the extra variable that stands for a change in the promoted param. */
double gnep_expand_promote(gnep_expander *x, const gnep_ir *at, double value);

/* ---- equations.c ---- */
void gnep_expand_equations(gnep_expander *x, const gnep_symbol *equation);
/* Pairs the finished game's anticipated variables with its equations, and notes what is left over. */
void gnep_match_equations(gnep_expander *x);

/* ---- build.c ---- */
void gnep_expand_game(gnep_expander *x);

#endif
