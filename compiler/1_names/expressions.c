/* From an expression's syntax to its resolved form. `and` and `or` become `if`, which gives them their short
 * cuts. */
#include "compiler/1_names/resolver.h"

#include <math.h>
#include <string.h>

enum { DEEPEST = 2 * GNEP_MOST_NESTING };

static gnep_ir *make(const gnep_scope *scope, gnep_ir_kind kind, gnep_op op, gnep_span span, gnep_ir *a,
                     gnep_ir *b, gnep_ir *c) {
  gnep_ir *args[] = {a, b, c};
  int count = 1;
  while (count < GNEP_LENGTH(args) && args[count])
    count++;
  gnep_ir *ir = gnep_scope_node(scope, kind, count, span);
  ir->op = op;
  memcpy(ir->args, args, (size_t)ir->count * sizeof *args);
  return gnep_ir_seal(ir);
}

static gnep_ir *operate(const gnep_scope *scope, gnep_op op, gnep_span span, gnep_ir *a, gnep_ir *b) {
  return make(scope, GNEP_IR_OPERATE, op, span, a, b, NULL);
}

static gnep_ir *both(const gnep_scope *scope, gnep_span span, gnep_ir *a, gnep_ir *b) {
  return a ? make(scope, GNEP_IR_IF, GNEP_OP_SELECT, span, a, b, gnep_scope_number(scope, 0, span)) : b;
}

gnep_ir *gnep_resolve_scalar(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *ir = gnep_resolve(scope, expr);
  if (ir->arity)
    gnep_scope_fail(scope, expr->span, "its size is card(...)", "this is a set, where a number is needed");
  return ir;
}

gnep_ir *gnep_resolve_set(const gnep_scope *scope, const gnep_expr *expr) {
  if (expr->kind == GNEP_EXPR_LIST)
    gnep_scope_fail(scope, expr->span, "a set is written with braces: {1, 2, 3}",
                    "this is a list, where a set is needed");
  gnep_ir *ir = gnep_resolve(scope, expr);
  if (ir->placeholder) { /* the argument may well be a set */
    ir = gnep_scope_node(scope, GNEP_IR_UNION, 0, expr->span);
    ir->arity = -1;
  }
  if (!ir->arity)
    gnep_scope_fail(scope, expr->span,
                    expr->kind == GNEP_EXPR_NAME || expr->kind == GNEP_EXPR_NUMBER
                        ? gnep_format(scope->resolver->pool, "did you mean 1..%s?", expr->text)
                        : NULL,
                    "this is a single value, where a set is needed");
  return ir;
}

gnep_ir *gnep_resolve_items(const gnep_scope *scope, gnep_ir_kind kind, const gnep_expr *expr) {
  gnep_ir *ir = gnep_scope_node(scope, kind, expr->count, expr->span);
  int i = 0;
  for (const gnep_expr *item = expr->items; item; item = item->next)
    ir->args[i++] = gnep_resolve_scalar(scope, item);
  return gnep_ir_seal(ir);
}

static gnep_ir *single(const gnep_scope *scope, gnep_ir *scalar, gnep_span span) {
  return make(scope, GNEP_IR_TUPLE, GNEP_OP_NUMBER, span, scalar, NULL, NULL);
}

gnep_ir *gnep_resolve_tuple(const gnep_scope *scope, const gnep_expr *expr) {
  if (expr->kind != GNEP_EXPR_TUPLE)
    return single(scope, gnep_resolve_scalar(scope, expr), expr->span);
  if (expr->count > GNEP_MOST_SUBSCRIPTS)
    gnep_scope_fail(scope, expr->span, NULL, "a tuple may have at most %d parts", GNEP_MOST_SUBSCRIPTS);
  return gnep_resolve_items(scope, GNEP_IR_TUPLE, expr);
}

gnep_ir *gnep_resolve_condition(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *ir = gnep_resolve_scalar(scope, expr);
  if (gnep_expr_is_condition(expr->kind))
    return ir;
  return operate(scope, GNEP_OP_NOT, expr->span,
                 operate(scope, GNEP_OP_EQUAL, expr->span, ir, gnep_scope_number(scope, 0, expr->span)),
                 NULL);
}

_Noreturn static void fail_subscripts(const gnep_scope *scope, const gnep_expr *expr,
                                      const gnep_symbol *symbol, int given) {
  const char *hint = NULL;
  if (!given && symbol->subscripts == 1 && scope->visible && scope->visible->meaning->kind == GNEP_IR_INDEX)
    hint = gnep_format(scope->resolver->pool, "did you mean %s[%s]?", expr->text, scope->visible->name);
  else if (!given)
    hint = gnep_format(scope->resolver->pool, "write %s[...], or sum(%s[...] for ...) for the total",
                       expr->text, expr->text);
  if (!symbol->subscripts)
    gnep_scope_fail(scope, expr->span,
                    symbol->kind == GNEP_SYMBOL_VARIABLE
                        ? gnep_format(scope->resolver->pool,
                                      "for a family, declare it with its subscripts: var %s[...]", expr->text)
                        : NULL,
                    "'%s' takes no subscript", expr->text);
  gnep_scope_fail(scope, expr->span, hint, "'%s' needs %d subscript%s, but has %d", expr->text,
                  symbol->subscripts, symbol->subscripts == 1 ? "" : "s", given);
}

void gnep_note_use(const gnep_scope *scope, gnep_symbol *symbol) {
  symbol->used = true;
  if (!symbol->users.count || symbol->users.at[symbol->users.count - 1] != scope->owner) {
    GNEP_PUSH(scope->resolver->pool, symbol->users, scope->owner);
    GNEP_PUSH(scope->resolver->pool, scope->owner->uses, symbol);
  }
}

static gnep_ir_kind reference_kind(const gnep_symbol *symbol) {
  switch (symbol->kind) {
  case GNEP_SYMBOL_SET: return GNEP_IR_SET;
  case GNEP_SYMBOL_VARIABLE: return GNEP_IR_VARIABLE;
  default: return GNEP_IR_VALUE;
  }
}

/* A player's own let is kept for all players of the family, so the player's subscripts go before the written
 * ones. */
static gnep_ir *reference(const gnep_scope *scope, const gnep_expr *expr, gnep_symbol *symbol) {
  if (symbol->kind == GNEP_SYMBOL_FUNCTION)
    gnep_scope_fail(scope, expr->span, gnep_format(scope->resolver->pool, "call it: %s(...)", expr->text),
                    "'%s' is a function", expr->text);
  gnep_resolve_head(scope, symbol, expr->span);
  int hidden = symbol->player ? symbol->player->loop.end : 0, i = 0;
  if (expr->count != symbol->subscripts)
    fail_subscripts(scope, expr, symbol, expr->count);
  gnep_ir *ir = gnep_scope_node(scope, reference_kind(symbol), hidden + expr->count, expr->span);
  for (; i < hidden; i++)
    ir->args[i] = gnep_scope_index(scope, i, expr->span);
  for (const gnep_expr *item = expr->items; item; item = item->next)
    ir->args[i++] = gnep_resolve_scalar(scope, item);
  ir->symbol = symbol;
  ir->arity = symbol->kind == GNEP_SYMBOL_SET ? symbol->value->arity : 0;
  gnep_note_use(scope, symbol);
  return gnep_ir_seal(ir);
}

static gnep_ir *name(const gnep_scope *scope, const gnep_expr *expr) {
  const gnep_binding *binding = gnep_scope_binding(scope, expr->text);
  if (binding && expr->kind == GNEP_EXPR_SUBSCRIPT)
    gnep_scope_fail(scope, expr->span, NULL, "'%s' stands for a single value here, and takes no subscript",
                    expr->text);
  if (binding)
    return binding->meaning->kind == GNEP_IR_INDEX
               ? gnep_scope_index(scope, binding->meaning->index, expr->span)
               : binding->meaning;
  gnep_symbol *symbol = gnep_scope_symbol(scope, expr->text);
  if (symbol)
    return reference(scope, expr, symbol);
  bool infinite = !strcmp(expr->text, "inf");
  if (expr->kind == GNEP_EXPR_NAME && (infinite || !strcmp(expr->text, "pi")))
    return gnep_scope_number(scope, infinite ? INFINITY : M_PI, expr->span);
  for (int b = 0; gnep_builtin_name(b); b++)
    if (!strcmp(gnep_builtin_name(b), expr->text))
      gnep_scope_fail(scope, expr->span, gnep_format(scope->resolver->pool, "call it: %s(...)", expr->text),
                      "'%s' is a function", expr->text);
  gnep_scope_fail_unknown(scope, expr);
}

static gnep_ir *compare_two(const gnep_scope *scope, gnep_comparison how, gnep_span span, gnep_ir *a,
                            gnep_ir *b) {
  bool ordered = how != GNEP_EQUAL && how != GNEP_UNEQUAL;
  if (a->count != b->count || (ordered && a->count > 1))
    gnep_scope_fail(scope, span, NULL,
                    "tuples can only be tested for equality, with tuples of the same length");
  if (ordered) {
    bool rising = how == GNEP_LESS || how == GNEP_AT_MOST;
    return operate(scope, how == GNEP_LESS || how == GNEP_GREATER ? GNEP_OP_LESS : GNEP_OP_AT_MOST, span,
                   (rising ? a : b)->args[0], (rising ? b : a)->args[0]);
  }
  gnep_ir *equal = NULL;
  for (int k = 0; k < a->count; k++)
    equal = both(scope, span, equal, operate(scope, GNEP_OP_EQUAL, span, a->args[k], b->args[k]));
  return how == GNEP_EQUAL ? equal : operate(scope, GNEP_OP_NOT, span, equal, NULL);
}

static gnep_ir *compare(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *all = NULL, *left = gnep_resolve_tuple(scope, expr->items);
  for (const gnep_expr *item = expr->items->next; item; item = item->next) {
    gnep_ir *right = gnep_resolve_tuple(scope, item);
    all = both(scope, expr->span, all, compare_two(scope, item->comparison, expr->span, left, right));
    left = right;
  }
  return all;
}

/* The arity of a set that has elements of both; -1 is the empty set's, which goes with any. */
static int common_arity(const gnep_scope *scope, gnep_span span, int a, int b) {
  if (a > 0 && b > 0 && a != b)
    gnep_scope_fail(scope, span, NULL, "this has %d part%s, but the set's elements have %d", b,
                    b == 1 ? "" : "s", a);
  return a > 0 ? a : b;
}

static gnep_ir *set_literal(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_UNION, expr->count, expr->span);
  int i = 0;
  ir->arity = -1;
  for (const gnep_expr *item = expr->items; item; item = item->next) {
    gnep_ir *part =
        item->kind == GNEP_EXPR_TUPLE ? gnep_resolve_tuple(scope, item) : gnep_resolve(scope, item);
    part = part->arity || part->kind == GNEP_IR_TUPLE ? part : single(scope, part, item->span);
    ir->arity = common_arity(scope, item->span, ir->arity, part->arity ? part->arity : part->count);
    ir->args[i++] = part;
  }
  return gnep_ir_seal(ir);
}

static gnep_ir *comprehension(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_scope inner = *scope;
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_COMPREHENSION, 1, expr->span);
  ir->loop = GNEP_NEW(scope->resolver->pool, gnep_loop, 1);
  *ir->loop = (gnep_loop){.first = scope->next_slot, .span = ir->span};
  gnep_resolve_binders(&inner, &expr->binders, GNEP_BINDS_NAMES, ir->loop);
  ir->args[0] = gnep_resolve_tuple(&inner, expr->items);
  ir->arity = ir->args[0]->count;
  return gnep_ir_seal(ir);
}

static gnep_ir *choice(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *condition = gnep_resolve_condition(scope, expr->items),
          *yes = gnep_resolve(scope, expr->items->next);
  const gnep_expr *last = expr->items->next->next;
  gnep_ir *no = yes->arity ? gnep_resolve_set(scope, last) : gnep_resolve_scalar(scope, last);
  gnep_ir *ir = make(scope, GNEP_IR_IF, GNEP_OP_SELECT, expr->span, condition, yes, no);
  ir->arity = common_arity(scope, last->span, yes->arity, no->arity);
  return ir;
}

static gnep_ir *logic(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *all = gnep_resolve_condition(scope, expr->items);
  for (const gnep_expr *item = expr->items->next; item; item = item->next) {
    gnep_ir *next = gnep_resolve_condition(scope, item);
    all = expr->kind == GNEP_EXPR_AND ? both(scope, expr->span, all, next)
                                      : make(scope, GNEP_IR_IF, GNEP_OP_SELECT, expr->span, all,
                                             gnep_scope_number(scope, 1, expr->span), next);
  }
  return expr->kind == GNEP_EXPR_NOT ? operate(scope, GNEP_OP_NOT, expr->span, all, NULL) : all;
}

static gnep_ir *membership(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *element = gnep_resolve_tuple(scope, expr->items),
          *set = gnep_resolve_set(scope, expr->items->next);
  common_arity(scope, expr->items->span, set->arity, element->count);
  return make(scope, GNEP_IR_MEMBER, GNEP_OP_NUMBER, expr->span, element, set, NULL);
}

static gnep_ir *arithmetic(const gnep_scope *scope, const gnep_expr *expr, gnep_op op) {
  gnep_ir *ir = gnep_resolve_items(scope, GNEP_IR_OPERATE, expr);
  ir->op = op;
  return op == GNEP_OP_NEGATE && ir->args[0]->kind == GNEP_IR_NUMBER
             ? gnep_scope_number(scope, 0 - ir->args[0]->number, expr->span)
             : ir;
}

static gnep_ir *by_kind(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *ir;
  switch (expr->kind) {
  case GNEP_EXPR_NUMBER:
    ir = gnep_scope_number(scope, 0, expr->span);
    if (!gnep_parse_number(expr->text, &ir->number))
      gnep_scope_fail(scope, expr->span, "for no limit at all, write inf", "this number is too large");
    return ir;
  case GNEP_EXPR_STRING:
    ir = gnep_scope_node(scope, GNEP_IR_STRING, 0, expr->span);
    ir->index = gnep_dictionary_add(&scope->resolver->program->strings, expr->text, strlen(expr->text));
    return ir;
  case GNEP_EXPR_NAME:
  case GNEP_EXPR_SUBSCRIPT: return name(scope, expr);
  case GNEP_EXPR_CALL: return gnep_resolve_call(scope, expr);
  case GNEP_EXPR_REDUCE: return gnep_resolve_reduction(scope, expr);
  case GNEP_EXPR_TUPLE:
    gnep_scope_fail(scope, expr->span, "a decimal number has a point: 0.5", "a tuple cannot stand here");
  case GNEP_EXPR_PATH:
    gnep_scope_fail(scope, expr->span, "the model's own 'multiplier' hides the built-in one; rename it",
                    "a name cannot hold '.'");
  case GNEP_EXPR_LIST:
    gnep_scope_fail(scope, expr->span, "to group, use ( )",
                    "a list can only be the whole value of an indexed param");
  case GNEP_EXPR_MAP:
    gnep_scope_fail(scope, expr->span, "param cost[Firms] = {\"north\": 2, \"south\": 3};",
                    "keys with values can only be the whole value of an indexed param");
  case GNEP_EXPR_SET: return set_literal(scope, expr);
  case GNEP_EXPR_COMPREHENSION: return comprehension(scope, expr);
  case GNEP_EXPR_RANGE:
    ir = gnep_resolve_items(scope, GNEP_IR_RANGE, expr);
    ir->arity = 1;
    return ir;
  case GNEP_EXPR_IF: return choice(scope, expr);
  case GNEP_EXPR_OR:
  case GNEP_EXPR_AND:
  case GNEP_EXPR_NOT: return logic(scope, expr);
  case GNEP_EXPR_COMPARE: return compare(scope, expr);
  case GNEP_EXPR_IN: return membership(scope, expr);
  case GNEP_EXPR_ADD: return gnep_resolve_items(scope, GNEP_IR_ADD, expr);
  case GNEP_EXPR_NEGATE: return arithmetic(scope, expr, GNEP_OP_NEGATE);
  case GNEP_EXPR_MULTIPLY: return arithmetic(scope, expr, GNEP_OP_MULTIPLY);
  case GNEP_EXPR_DIVIDE: return arithmetic(scope, expr, GNEP_OP_DIVIDE);
  default: return arithmetic(scope, expr, GNEP_OP_POWER);
  }
}

gnep_ir *gnep_resolve(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_ir *ir = ++scope->resolver->depth <= DEEPEST ? by_kind(scope, expr) : NULL;
  if (!ir || ir->depth > DEEPEST)
    gnep_scope_fail(scope, expr->span, "name a part of it with a let",
                    "with its functions and sets written out, this is nested more than %d deep", DEEPEST);
  scope->resolver->depth--;
  return ir;
}
