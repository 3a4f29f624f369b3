/* Between the files that turn syntax into a program: scope.c, expressions.c, calls.c, outcomes.c, binders.c
 * and resolve.c. */
#ifndef GNEP_RESOLVER_H
#define GNEP_RESOLVER_H

#include "compiler/1_names/program.h"
#include "runtime/base/text.h"

typedef struct {
  gnep_program *program;
  gnep_pool *pool;
  gnep_notes *notes;
  int depth; /* of this pass's recursion */
  long inlined,
      allowed; /* nodes that came from functions' bodies; how many there may be before this call ends */
} gnep_resolver;

typedef struct gnep_call {
  const gnep_symbol *function;
  const struct gnep_call *outer;
} gnep_call;

typedef struct {
  gnep_resolver *resolver;
  gnep_symbol *owner;          /* the declaration being resolved */
  const gnep_module *module;   /* whose names are visible, */
  const gnep_symbol *player;   /* after this player's own, */
  const gnep_binding *visible; /* after these */
  const gnep_binding *indices; /* all live indices, also a caller's */
  int next_slot;
  uint64_t repeats;
  const gnep_call *calls;
  const gnep_span *blame; /* inside the standard library: the model's call */
  gnep_loop *over;        /* inside a standard function that is called with a `for`: what its sums run over */
} gnep_scope;

/* Notes an error and throws; `hint` may be NULL. */
__attribute__((format(printf, 4, 5))) _Noreturn void
gnep_scope_fail(const gnep_scope *scope, gnep_span span, const char *hint, const char *format, ...);
_Noreturn void gnep_scope_fail_unknown(const gnep_scope *scope, const gnep_expr *name);
const gnep_binding *gnep_scope_binding(const gnep_scope *scope, const char *name);
gnep_symbol *gnep_scope_symbol(const gnep_scope *scope, const char *name);
/* The name as the start of an expression's span. */
gnep_span gnep_name_span(const gnep_expr *expr);
const char *gnep_symbol_noun(const gnep_symbol *symbol);

gnep_ir *gnep_scope_node(const gnep_scope *scope, gnep_ir_kind kind, int count, gnep_span span);
gnep_ir *gnep_scope_number(const gnep_scope *scope, double number, gnep_span span);
gnep_ir *gnep_scope_index(const gnep_scope *scope, int slot, gnep_span span);

/* A number, a string or a set; only a number or a string; only a set; one of those as a tuple; a truth value.
 */
gnep_ir *gnep_resolve(const gnep_scope *scope, const gnep_expr *expr);
gnep_ir *gnep_resolve_scalar(const gnep_scope *scope, const gnep_expr *expr);
gnep_ir *gnep_resolve_set(const gnep_scope *scope, const gnep_expr *expr);
gnep_ir *gnep_resolve_tuple(const gnep_scope *scope, const gnep_expr *expr);
gnep_ir *gnep_resolve_condition(const gnep_scope *scope, const gnep_expr *expr);
/* A node whose args are the expression's items, as scalars. */
gnep_ir *gnep_resolve_items(const gnep_scope *scope, gnep_ir_kind kind, const gnep_expr *expr);

/* Records that the declaration being resolved uses the symbol. */
void gnep_note_use(const gnep_scope *scope, gnep_symbol *symbol);

gnep_ir *gnep_resolve_multiplier(const gnep_scope *scope, const gnep_expr *call);
gnep_ir *gnep_resolve_given(const gnep_scope *scope, const gnep_expr *call);
gnep_ir *gnep_resolve_objective(const gnep_scope *scope, const gnep_expr *call);
/* Notes an error for each declaration that uses one of those two, and may not. */
void gnep_check_outcomes(gnep_program *program, gnep_notes *notes);

gnep_ir *gnep_resolve_call(const gnep_scope *scope, const gnep_expr *expr);
gnep_ir *gnep_resolve_reduction(const gnep_scope *scope, const gnep_expr *expr);
gnep_ir *gnep_resolve_read(const gnep_scope *scope, const gnep_expr *expr);
/* For a set that is declared without its elements. */
int gnep_arity_by_use(const gnep_scope *scope, const gnep_symbol *set);
bool gnep_is_read(const gnep_scope *scope, const gnep_expr *expr);
/* Writes a function's body out with these arguments. */
gnep_ir *gnep_inline(const gnep_scope *scope, gnep_symbol *function, gnep_ir **arguments,
                     const gnep_span *call);
/* The built-in functions' names, by number; NULL past the last. */
const char *gnep_builtin_name(int number);

typedef enum {
  GNEP_BINDS_NAMES,     /* in a sum or a comprehension: i in S, (i, j) in E */
  GNEP_BINDS_SETS,      /* also a bare set */
  GNEP_BINDS_SUBSCRIPTS /* also a single subscript */
} gnep_binder_forms;

/* Appends the binders to `loop`, and brings their indices into the scope. */
void gnep_resolve_binders(gnep_scope *scope, const gnep_binders *binders, gnep_binder_forms forms,
                          gnep_loop *loop);

/* Resolves enough of a declaration for it to be used: its subscripts, or a set's arity. Throws if that fails.
 */
void gnep_resolve_head(const gnep_scope *user, gnep_symbol *symbol, gnep_span use);

#endif
