/* Calls: of built-in functions, of sum and its kin, of read, and of the model's own functions, which are
 * written out in place. An argument is substituted, so one that the body does not reach is never looked at.
 */
#include "compiler/1_names/resolver.h"

#include <math.h>
#include <string.h>

enum {
  LARGEST_REPEATED_ARGUMENT = 32,
  DEEPEST_CHECK = 4,
  MOST_NODES_FOR_A_CALL = 200000,
  MOST_NODES_FOR_CALLS = 3000000
};

static gnep_ir *resolve_normpdf(const gnep_scope *scope, const gnep_expr *call);

static const struct {
  const char *name;
  gnep_ir_kind kind;
  gnep_op op;
  int arguments;
  gnep_ir *(*resolve)(const gnep_scope *scope, const gnep_expr *call); /* if it has a way of its own */
} special[] = {{"sum", GNEP_IR_REDUCE, GNEP_OP_ADD, 0, NULL},
               {"prod", GNEP_IR_REDUCE, GNEP_OP_MULTIPLY, 0, NULL},
               {"min", GNEP_IR_REDUCE, GNEP_OP_MIN, 0, NULL},
               {"max", GNEP_IR_REDUCE, GNEP_OP_MAX, 0, NULL},
               {"logsumexp", GNEP_IR_REDUCE, GNEP_OP_LOGSUMEXP, 0, NULL},
               {"floor", GNEP_IR_FLOOR, GNEP_OP_NUMBER, 1, NULL},
               {"ceil", GNEP_IR_CEIL, GNEP_OP_NUMBER, 1, NULL},
               {"mod", GNEP_IR_MOD, GNEP_OP_NUMBER, 2, NULL},
               {"card", GNEP_IR_CARD, GNEP_OP_NUMBER, 1, NULL},
               {"given", GNEP_IR_GIVEN, GNEP_OP_NUMBER, 1, gnep_resolve_given},
               {"read", GNEP_IR_READ, GNEP_OP_NUMBER, 0, NULL},
               {"read_across", GNEP_IR_READ, GNEP_OP_NUMBER, 0, NULL},
               {"normpdf", GNEP_IR_OPERATE, GNEP_OP_NUMBER, 1, resolve_normpdf},
               {"multiplier", GNEP_IR_MULTIPLIER, GNEP_OP_NUMBER, 1, gnep_resolve_multiplier},
               {"objective", GNEP_IR_VALUE, GNEP_OP_NUMBER, 1, gnep_resolve_objective}};

/* The special ones are followed by the operators from abs on. */
const char *gnep_builtin_name(int number) {
  if (number < GNEP_LENGTH(special))
    return special[number].name;
  int op = GNEP_OP_ABS + number - GNEP_LENGTH(special);
  return op < GNEP_OP_COUNT ? gnep_operators[op].name : NULL;
}

static bool is_hidden(const gnep_scope *scope, const char *name) {
  return gnep_scope_binding(scope, name) || gnep_scope_symbol(scope, name);
}

_Noreturn static void fail_not_function(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_pool *pool = scope->resolver->pool;
  const gnep_symbol *symbol =
      gnep_scope_binding(scope, expr->text) ? NULL : gnep_scope_symbol(scope, expr->text);
  const char *hint = symbol && symbol->statement->binders.count
                         ? gnep_format(pool, "subscripts go in square brackets: %s[...]", expr->text)
                         : gnep_format(pool, "to multiply, write %s * (...)", expr->text);
  for (int b = 0; gnep_builtin_name(b); b++)
    if (!strcmp(gnep_builtin_name(b), expr->text))
      hint = "it hides the built-in function; rename it to use both";
  gnep_scope_fail(scope, gnep_name_span(expr), hint, "'%s' is %s, not a function", expr->text,
                  symbol ? gnep_symbol_noun(symbol) : "an index");
}

static int find_builtin(const gnep_scope *scope, const gnep_expr *expr) {
  if (is_hidden(scope, expr->text))
    fail_not_function(scope, expr);
  for (int b = 0; gnep_builtin_name(b); b++)
    if (!strcmp(gnep_builtin_name(b), expr->text))
      return b;
  gnep_scope_fail_unknown(scope, expr);
}

static void expect_arguments(const gnep_scope *scope, const gnep_expr *expr, int count, const char *hint) {
  if (expr->count != count)
    gnep_scope_fail(scope, expr->span, hint, "'%s' takes %d argument%s, but has %d", expr->text, count,
                    count == 1 ? "" : "s", expr->count);
}

gnep_ir *gnep_inline(const gnep_scope *scope, gnep_symbol *function, gnep_ir **arguments,
                     const gnep_span *call) {
  gnep_resolver *resolver = scope->resolver;
  int depth = 0;
  for (const gnep_call *each = scope->calls; each; each = each->outer, depth++)
    if (each->function == function)
      gnep_scope_fail(scope, *call, "an indexed let may use its own other elements",
                      "function '%s' calls itself", function->name);
  if (scope->owner->kind == GNEP_SYMBOL_FUNCTION && depth >= DEEPEST_CHECK)
    return gnep_scope_number(scope, 0,
                             *call); /* an uncalled function is being checked; this one gets its own turn */
  if (!scope->calls)
    resolver->allowed =
        resolver->inlined < MOST_NODES_FOR_CALLS ? resolver->inlined + MOST_NODES_FOR_A_CALL : 0;
  gnep_scope inner = *scope;
  inner.calls = &(gnep_call){function, scope->calls};
  inner.module = function->module;
  inner.player = function->player;
  inner.visible = function->player ? function->player->indices : NULL;
  inner.blame = scope->blame || !function->module->standard ? scope->blame : call;
  const gnep_binding *outside = inner.visible;
  for (const gnep_expr *name = function->statement->names; name; name = name->next) {
    for (const gnep_binding *earlier = inner.visible; earlier != outside; earlier = earlier->outer)
      if (!strcmp(earlier->name, name->text))
        gnep_scope_fail(scope, name->span, NULL, "'%s' names two parameters", name->text);
    gnep_binding parameter = {name->text, *arguments++, inner.visible};
    inner.visible = GNEP_COPY(resolver->pool, &parameter, 1);
  }
  function->used = true;
  return gnep_resolve_scalar(&inner, function->statement->value);
}

/* A large argument is computed once, however often the body uses it. */
static gnep_ir **resolve_arguments(const gnep_scope *scope, const gnep_expr *expr,
                                   const gnep_symbol *function) {
  gnep_pool *pool = scope->resolver->pool;
  gnep_text signature = {.pool = pool};
  int count = 0;
  for (const gnep_expr *name = function->statement->names; name; name = name->next)
    count++;
  for (const gnep_expr *name = function->statement->names; name && count != expr->count; name = name->next)
    gnep_text_print(&signature, "%s%s%s%s", signature.bytes.count ? "" : expr->text,
                    signature.bytes.count ? ", " : "(", name->text, name->next ? "" : ")");
  expect_arguments(scope, expr, count, gnep_text_string(&signature));
  gnep_ir **arguments = GNEP_NEW(pool, gnep_ir *, count), **next = arguments;
  for (const gnep_expr *item = expr->items; item; item = item->next, next++) {
    *next = gnep_resolve(scope, item);
    if ((*next)->size > LARGEST_REPEATED_ARGUMENT && !(*next)->arity) {
      *next = gnep_ir_make(pool, GNEP_IR_SHARED, GNEP_OP_NUMBER, *next, *next, NULL, NULL);
      (*next)->memo = ++scope->resolver->program->memos;
    }
  }
  return arguments;
}

/* exp(-x^2 / 2) / sqrt(2 pi) */
static gnep_ir *resolve_normpdf(const gnep_scope *scope, const gnep_expr *call) {
  const struct {
    gnep_op op;
    double operand;
  } steps[] = {
      {GNEP_OP_POWER, 2}, {GNEP_OP_DIVIDE, -2}, {GNEP_OP_EXP, NAN}, {GNEP_OP_DIVIDE, sqrt(2 * M_PI)}};
  gnep_ir *ir = gnep_resolve_scalar(scope, call->items);
  for (int s = 0; s < GNEP_LENGTH(steps); s++) {
    gnep_ir *operand = gnep_scope_number(scope, steps[s].operand, call->span);
    ir = gnep_ir_make(scope->resolver->pool, GNEP_IR_OPERATE, steps[s].op, operand, ir,
                      isnan(steps[s].operand) ? NULL : operand, NULL);
  }
  return ir;
}

static gnep_ir *reduce(const gnep_scope *scope, const gnep_expr *expr, gnep_op op, gnep_loop *loop,
                       gnep_ir *item) {
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_REDUCE, 1, expr->span);
  ir->op = op;
  ir->loop = loop;
  ir->args[0] = item;
  return gnep_ir_seal(ir);
}

/* sum(e), where the caller of the standard function has said what it runs over. */
static gnep_ir *reduce_for_caller(const gnep_scope *scope, const gnep_expr *expr, gnep_op op) {
  gnep_scope inner = *scope;
  inner.repeats |= gnep_loop_slots(scope->over);
  return reduce(scope, expr, op, scope->over, gnep_resolve_scalar(&inner, expr->items));
}

/* min(a, b, c, d) as a balanced tree. */
static gnep_ir *pair_up(gnep_pool *pool, const gnep_ir *all, gnep_op op, int from, int to) {
  int middle = from + (to - from) / 2;
  return to - from == 1 ? all->args[from]
                        : gnep_ir_make(pool, GNEP_IR_OPERATE, op, all, pair_up(pool, all, op, from, middle),
                                       pair_up(pool, all, op, middle, to), NULL);
}

gnep_ir *gnep_resolve_call(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_pool *pool = scope->resolver->pool;
  gnep_symbol *symbol = gnep_scope_binding(scope, expr->text) ? NULL : gnep_scope_symbol(scope, expr->text);
  if (symbol && symbol->kind == GNEP_SYMBOL_FUNCTION)
    return gnep_inline(scope, symbol, resolve_arguments(scope, expr, symbol), &expr->span);
  int b = find_builtin(scope, expr);
  if (b >= GNEP_LENGTH(special)) {
    expect_arguments(scope, expr, 1, !strcmp(expr->text, "log") ? "for base b, write log(x) / log(b)" : NULL);
    gnep_ir *ir = gnep_resolve_items(scope, GNEP_IR_OPERATE, expr);
    ir->op = GNEP_OP_ABS + b - GNEP_LENGTH(special);
    return ir;
  }
  if (special[b].kind == GNEP_IR_READ)
    gnep_scope_fail(scope, expr->span, "param p[S] = read(...);",
                    "%s can only be the whole value of a set or a param", expr->text);
  if (special[b].kind == GNEP_IR_REDUCE) {
    if (expr->count == 1 && scope->over)
      return reduce_for_caller(scope, expr, special[b].op);
    if (expr->count == 1 && scope->blame)
      gnep_scope_fail(scope, expr->span, "as in ces_price(p[i], share[i], elasticity for i in S)",
                      "this function needs a 'for' that says what to run over");
    if (expr->count < 2 || special[b].op == GNEP_OP_ADD || special[b].op == GNEP_OP_MULTIPLY)
      gnep_scope_fail(scope, expr->span, gnep_format(pool, "write %s(x[i] for i in S)", expr->text),
                      "'%s' needs a 'for' that says what to run over", expr->text);
    return pair_up(pool, gnep_resolve_items(scope, GNEP_IR_TUPLE, expr), special[b].op, 0, expr->count);
  }
  expect_arguments(scope, expr, special[b].arguments, NULL);
  if (special[b].resolve)
    return special[b].resolve(scope, expr);
  if (special[b].kind != GNEP_IR_CARD)
    return gnep_resolve_items(scope, special[b].kind, expr);
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_CARD, 1, expr->span);
  ir->args[0] = gnep_resolve_set(scope, expr->items);
  return gnep_ir_seal(ir);
}

/* The arguments may use the loop's indices, and the function must use those only inside its sums. */
static gnep_ir *call_over(const gnep_scope *scope, const gnep_scope *inner, const gnep_expr *expr,
                          gnep_symbol *function, gnep_loop *loop) {
  gnep_ir **arguments = resolve_arguments(inner, expr, function);
  gnep_scope body = *scope;
  body.next_slot = inner->next_slot;
  body.over = loop;
  gnep_ir *ir = gnep_inline(&body, function, arguments, &expr->span);
  if (ir->uses & gnep_loop_slots(loop))
    gnep_scope_fail(scope, expr->span, NULL, "the last argument of '%s' must be the same for all elements",
                    expr->text);
  return ir;
}

/* Whether a standard function has a sum with no `for` of its own. */
static bool runs_over_callers_set(const gnep_expr *expr) {
  bool found = expr->kind == GNEP_EXPR_CALL && expr->count == 1 && !strcmp(expr->text, "sum");
  for (const gnep_expr *item = expr->items; item && !found; item = item->next)
    found = runs_over_callers_set(item);
  return found;
}

gnep_ir *gnep_resolve_reduction(const gnep_scope *scope, const gnep_expr *expr) {
  gnep_symbol *symbol = gnep_scope_symbol(scope, expr->text);
  bool is_function = symbol && symbol->kind == GNEP_SYMBOL_FUNCTION;
  int b = is_function ? GNEP_LENGTH(special) : find_builtin(scope, expr);
  bool reduces = b < GNEP_LENGTH(special) && special[b].kind == GNEP_IR_REDUCE;
  if (!reduces &&
      !(is_function && symbol->module->standard && runs_over_callers_set(symbol->statement->value)))
    gnep_scope_fail(scope, gnep_name_span(expr), "sum, prod, min, max and logsumexp do",
                    "'%s' takes no 'for'", expr->text);
  if (reduces && expr->count > 1)
    gnep_scope_fail(scope, expr->items->next->span, "put the part with the 'for' in a call of its own",
                    "'%s' takes one term before its 'for'", expr->text);
  gnep_scope inner = *scope;
  gnep_loop *loop = GNEP_NEW(scope->resolver->pool, gnep_loop, 1);
  *loop = (gnep_loop){.first = scope->next_slot, .span = scope->blame ? *scope->blame : expr->span};
  gnep_resolve_binders(&inner, &expr->binders, GNEP_BINDS_NAMES, loop);
  return reduces ? reduce(scope, expr, special[b].op, loop, gnep_resolve_scalar(&inner, expr->items))
                 : call_over(scope, &inner, expr, symbol, loop);
}

bool gnep_is_read(const gnep_scope *scope, const gnep_expr *expr) {
  return expr->kind == GNEP_EXPR_CALL &&
         (!strcmp(expr->text, "read") || !strcmp(expr->text, "read_across")) && !is_hidden(scope, expr->text);
}

gnep_ir *gnep_resolve_read(const gnep_scope *scope, const gnep_expr *expr) {
  bool is_across = !strcmp(expr->text, "read_across");
  if (expr->count < 2 || expr->count > GNEP_MOST_SUBSCRIPTS + 1)
    gnep_scope_fail(scope, expr->span,
                    is_across ? "name the columns down the side: read_across(\"distances.csv\", \"plant\")"
                              : "read(\"arcs.csv\", \"from\", \"to\")",
                    "%s takes a file and 1 to %d columns", expr->text, GNEP_MOST_SUBSCRIPTS);
  gnep_ir *ir = gnep_resolve_items(scope, GNEP_IR_READ, expr);
  ir->is_across = is_across;
  return ir;
}
