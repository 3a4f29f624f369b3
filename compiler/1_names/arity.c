/* How many parts the elements have, of a set that is declared without them: as many as the first tuple that
 * the model binds to it or tests against it, also inside a function that is given the set; otherwise one. */
#include "compiler/1_names/resolver.h"

#include <string.h>

/* Functions that hand a set on are followed only so far, since a faulty one may call itself. */
enum { MOST_CALLS = 4 };

typedef struct {
  gnep_scope scope; /* in which functions are looked up */
  const char *name; /* of the set there */
  int calls;
} search;

static int in_list(const search *self, const gnep_expr *first);

static bool is_the_set(const search *self, const gnep_expr *expr) {
  return expr->kind == GNEP_EXPR_NAME && !strcmp(expr->text, self->name);
}

static int in_function(const search *self, const gnep_expr *call) {
  const gnep_symbol *function = gnep_scope_symbol(&self->scope, call->text);
  if (!function || function->kind != GNEP_SYMBOL_FUNCTION || self->calls == MOST_CALLS)
    return 0;
  const gnep_expr *parameter = function->statement->names;
  for (const gnep_expr *argument = call->items; argument && parameter; argument = argument->next) {
    if (is_the_set(self, argument)) {
      search inner = {self->scope, parameter->text, self->calls + 1};
      inner.scope.module = function->module;
      return in_list(&inner, function->statement->value);
    }
    parameter = parameter->next;
  }
  return 0;
}

static int in_binders(const search *self, const gnep_binders *binders) {
  int arity = in_list(self, binders->items);
  return arity ? arity : in_list(self, binders->condition);
}

static int in_expression(const search *self, const gnep_expr *expr) {
  if (expr->kind == GNEP_EXPR_IN && is_the_set(self, expr->items->next))
    return expr->items->kind == GNEP_EXPR_TUPLE ? expr->items->count : 1;
  int arity = expr->kind == GNEP_EXPR_CALL ? in_function(self, expr) : 0;
  if (!arity)
    arity = in_binders(self, &expr->binders);
  return arity ? arity : in_list(self, expr->items);
}

static int in_list(const search *self, const gnep_expr *first) {
  int arity = 0;
  for (; first && !arity; first = first->next)
    arity = in_expression(self, first);
  return arity;
}

static int in_statement(const search *self, const gnep_statement *statement) {
  const gnep_expr *parts[] = {statement->value, statement->fallback, statement->lower, statement->upper,
                              statement->start};
  int arity = in_binders(self, &statement->binders);
  for (int i = 0; i < GNEP_LENGTH(parts) && !arity; i++)
    arity = in_list(self, parts[i]);
  for (const gnep_statement *member = statement->members; member && !arity; member = member->next)
    arity = in_statement(self, member);
  return arity;
}

int gnep_arity_by_use(const gnep_scope *scope, const gnep_symbol *set) {
  const gnep_symbols *symbols = &scope->resolver->program->symbols;
  search self = {*scope, set->name, 0};
  for (int s = 0; s < symbols->count; s++) {
    const gnep_symbol *each = symbols->at[s];
    int arity = each->statement && !each->module->standard ? in_statement(&self, each->statement) : 0;
    if (arity)
      return arity < GNEP_MOST_SUBSCRIPTS ? arity : GNEP_MOST_SUBSCRIPTS;
  }
  return 1;
}
