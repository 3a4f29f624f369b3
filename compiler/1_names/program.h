/* A program: the model with its imports loaded, its names resolved and its functions written out in place.
 * It depends on no param's value and no table, so a study makes it once and expands it many times. */
#ifndef GNEP_PROGRAM_H
#define GNEP_PROGRAM_H

#include "compiler/1_names/files.h"
#include "lang/syntax.h"
#include "runtime/game/pattern.h"

#include <stdatomic.h>

/* The values of the indices in scope are kept in a frame, one slot each. */
enum { GNEP_MOST_SLOTS = 64, GNEP_MOST_SUBSCRIPTS = 32 };

typedef enum {
  GNEP_IR_NUMBER,
  GNEP_IR_STRING,     /* index, in the program's strings */
  GNEP_IR_INDEX,      /* the slot `index` */
  GNEP_IR_VALUE,      /* symbol[args], a param or a let */
  GNEP_IR_VARIABLE,   /* symbol[args] */
  GNEP_IR_ELEMENT,    /* symbol[args], a player or a constraint; it has no value */
  GNEP_IR_MULTIPLIER, /* on half `index` of the constraint args[0]; that of the player args[1], if there is
                         one */
  GNEP_IR_ADD,        /* any number of args */
  GNEP_IR_OPERATE,    /* op(args) */
  GNEP_IR_IF,
  GNEP_IR_GIVEN,
  GNEP_IR_REDUCE, /* op over args[0] for `loop` */
  GNEP_IR_SHARED, /* args[0], made a row of its own, or computed once */
  GNEP_IR_FLOOR,
  GNEP_IR_CEIL,
  GNEP_IR_MOD,
  GNEP_IR_CARD,
  GNEP_IR_MEMBER, /* args[0], a tuple, in args[1] */
  GNEP_IR_TUPLE,
  GNEP_IR_LIST,   /* an entry for each element of the param's binder number `index` */
  GNEP_IR_MAP,    /* tuples, each followed by its entry */
  GNEP_IR_READ,   /* strings: the file, then columns */
  GNEP_IR_ABSENT, /* data that is to come from outside */
  GNEP_IR_SET,    /* symbol */
  GNEP_IR_RANGE,
  GNEP_IR_UNION,        /* of tuples and sets */
  GNEP_IR_COMPREHENSION /* the tuple args[0] for `loop` */
} gnep_ir_kind;

typedef struct gnep_ir gnep_ir;
typedef struct gnep_symbol gnep_symbol;

/* A name in scope: an index, or a function's parameter. */
typedef struct gnep_binding {
  const char *name;
  gnep_ir *meaning;
  const struct gnep_binding *outer;
} gnep_binding;

/* Fills `arity` slots from `slot` on with each element of the set that agrees with the selectors. Without a
 * set, it fills one slot with selector[0]. */
typedef struct {
  gnep_ir *set;
  gnep_ir **selector; /* for each component, or NULL */
  gnep_ir *condition; /* tested once the slots are filled, or NULL */
  int slot, arity;
  uint32_t selected; /* a bit for each selector */
} gnep_binder;

/* Its slots are [first, end). For a declaration they are, in order, an element's subscripts. */
typedef struct {
  gnep_binder *binders;
  int count, first, end;
  gnep_span span;
} gnep_loop;

struct gnep_ir {
  gnep_ir_kind kind;
  gnep_op op;
  int count, index;
  int arity; /* of a set's elements; 0 for a number or a string, and -1 for {} */
  int depth, size;
  gnep_ir **args;
  double number;
  gnep_symbol *symbol;
  gnep_loop *loop;
  gnep_span span;
  const gnep_binding *indices; /* all that are live here, for diagnostics */
  uint64_t uses, repeats;      /* slots: that it depends on; that enclosing loops run through */
  bool standard;               /* from the standard library */
  bool is_across;              /* a read of a table with a subscript across its top */
  bool placeholder;            /* for the argument of a function that is only being checked */

  /* Set by gnep_program_analyse. */
  bool analysed;
  bool varies; /* it may depend on a variable */
  bool moves;  /* it varies, or depends on the param being differentiated by */
  int weight;  /* the nodes that it adds to a pattern */
  int memo;    /* if positive: the number of the table that keeps its results, by the slots that it uses */
  gnep_ir *shortcut; /* for a sum: a cheaper equal, to be used if its set is large */
  bool is_shortcut;  /* it is part of one */
};

typedef enum {
  GNEP_SYMBOL_SET,
  GNEP_SYMBOL_PARAM,
  GNEP_SYMBOL_LET,
  GNEP_SYMBOL_FUNCTION,
  GNEP_SYMBOL_VARIABLE,
  GNEP_SYMBOL_PLAYER,
  GNEP_SYMBOL_CONSTRAINT
} gnep_symbol_kind;

/* One `var` member. Its loop follows its player's. */
typedef struct {
  gnep_symbol *symbol;
  const gnep_statement *statement;
  gnep_loop loop;
  const gnep_binding *indices;
  gnep_ir *lower, *upper, *start;
} gnep_decision;

typedef struct gnep_module {
  gnep_dictionary names;                     /* of symbols */
  GNEP_VECTOR(struct gnep_module *) imports; /* standard modules */
  bool standard;
} gnep_module;

struct gnep_symbol {
  gnep_symbol_kind kind;
  const char *name;
  int id;
  const gnep_statement *statement;
  gnep_module *module;
  gnep_symbol *player; /* of a player's own let or constraint, whose loop then begins with the player's */
  gnep_loop loop;
  int subscripts;            /* as written where it is used */
  int slots;                 /* that a frame needs */
  gnep_ir *value, *fallback; /* a player's value is their objective; a constraint's is a tuple of its sides */
  gnep_ir *partner;          /* of an equation: the variable after its perp, or NULL */
  const gnep_expr *outcome;  /* a call of multiplier or objective that it uses, however indirectly; or NULL */
  const gnep_expr *leaders_price; /* likewise, a call for the multiplier of a leader's own constraint */
  enum { GNEP_UNRESOLVED, GNEP_RESOLVING, GNEP_RESOLVED, GNEP_FAULTY } head;
  bool varies, moves, used, reported;
  bool mentioned; /* by the game or its reports, however indirectly */
  GNEP_VECTOR(gnep_symbol *) users, uses;
  const gnep_binding *visible, *indices; /* the scope inside its binders */
  uint64_t repeats;
  gnep_symbol *first_owner; /* of a variable: the player who first declares it */

  /* Of a player. */
  const gnep_statement *objective;
  gnep_symbol *payoff; /* the objective as a let, if something uses it */
  gnep_dictionary locals, constraints;
  GNEP_VECTOR(gnep_decision) decisions;
};

typedef GNEP_VECTOR(gnep_symbol *) gnep_symbols;

typedef struct {
  gnep_pool *pool; /* owns the program; freed with the last reference */
  atomic_int references;
  gnep_statement *statements; /* of the main file */
  gnep_module model;
  gnep_symbols symbols, players, reports;
  gnep_symbols constraints; /* the equations come last */
  gnep_symbol *nobody;      /* holds the `var`s outside the players as a player would; or NULL */
  gnep_dictionary player_names, shared_names, strings;
  gnep_dictionary imported, import_names; /* the files, by identity and by the name written */
  GNEP_VECTOR(const gnep_expr *) reported;
  const gnep_symbol *promoted; /* the param being differentiated by, or NULL */
  int memos;
} gnep_program;

/* Faults are noted, and then thrown. `promoted` names a param that is to be treated like a variable, or is
 * NULL. */
gnep_program *gnep_program_new(gnep_pool *pool, const gnep_file *model, gnep_files *files,
                               const char *promoted, gnep_notes *notes);

/* The passes. */
void gnep_program_load(gnep_program *program, const gnep_file *model, gnep_files *files, gnep_notes *notes);
void gnep_program_resolve(gnep_program *program, gnep_notes *notes);
void gnep_program_analyse(gnep_program *program);

/* A node with `count` args at the place and in the scope of `like`; gnep_ir_seal then sums up its args and
 * loop. */
gnep_ir *gnep_ir_new(gnep_pool *pool, gnep_ir_kind kind, int count, const gnep_ir *like);
gnep_ir *gnep_ir_seal(gnep_ir *ir);
/* Sealed; its args end at the first NULL. */
gnep_ir *gnep_ir_make(gnep_pool *pool, gnep_ir_kind kind, gnep_op op, const gnep_ir *like, gnep_ir *a,
                      gnep_ir *b, gnep_ir *c);

static inline uint64_t gnep_loop_slots(const gnep_loop *loop) {
  return loop->end == loop->first ? 0 : ~(uint64_t)0 >> (64 - (loop->end - loop->first)) << loop->first;
}

/* A set or a param: what data may be given for. */
static inline bool gnep_symbol_is_data(const gnep_symbol *symbol) {
  return symbol->kind == GNEP_SYMBOL_SET || symbol->kind == GNEP_SYMBOL_PARAM;
}

/* A variable, a player or a constraint: what gives the game its shape. */
static inline bool gnep_symbol_is_in_game(const gnep_symbol *symbol) {
  return symbol->kind == GNEP_SYMBOL_VARIABLE || symbol->kind == GNEP_SYMBOL_PLAYER ||
         symbol->kind == GNEP_SYMBOL_CONSTRAINT;
}

#endif
