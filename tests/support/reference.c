#include "tests/support/reference.h"

#include "compiler/1_names/pool_allocator.h"
#include "lang/decode.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A parameter has two values: inside given(...) it counts as it was at the fixed point. */
typedef struct binding {
  const char *name;
  double value, fixed;
  const struct binding *outer;
} binding;

typedef struct {
  const reference *model;
  const gnep_statement *player;
  const binding *bindings;
  const double *x, *fixed;
} scope;

static double evaluate(scope at, const gnep_expr *expr);

static double evaluate_fixed(scope at, const gnep_expr *expr) {
  at.x = at.fixed;
  return evaluate(at, expr);
}

static const gnep_statement *find(const gnep_statement *statements, const char *name) {
  for (const gnep_statement *each = statements; each; each = each->next)
    if (each->kind >= GNEP_STATEMENT_SET && each->kind <= GNEP_STATEMENT_FUNCTION &&
        !strcmp(each->name, name))
      return each;
  return NULL;
}

static double named(scope at, const gnep_expr *expr) {
  for (const binding *each = at.bindings; each; each = each->outer)
    if (!strcmp(each->name, expr->text))
      return at.x == at.fixed ? each->fixed : each->value;
  double subscript = expr->items ? evaluate(at, expr->items) : 0;
  const gnep_statement *local = at.player ? find(at.player->members, expr->text) : NULL;
  const gnep_statement *definition = local ? local : find(at.model->statements, expr->text);
  if (!definition) {
    char name[64];
    snprintf(name, sizeof name, expr->items ? "%s[%d]" : "%s", expr->text, (int)subscript);
    int index = gnep_layout_find(at.model->layout, GNEP_VARIABLES, name);
    cr_assert(index >= 0, "no variable %s", name);
    return at.x[index];
  }
  const binding *player_index = at.bindings;
  while (local && player_index && player_index->outer)
    player_index = player_index->outer;
  at.bindings = local && at.player->binders.count ? player_index : NULL;
  at.player = local ? at.player : NULL;
  binding index = {definition->binders.count ? definition->binders.items->items->text : "", subscript,
                   subscript, at.bindings};
  at.bindings = &index;
  return evaluate(at, definition->value);
}

static double call(scope at, const gnep_expr *expr) {
  static const struct {
    const char *name;
    double (*function)(double);
  } functions[] = {{"exp", exp},   {"log", log},     {"log2", log2}, {"log10", log10}, {"sqrt", sqrt},
                   {"sin", sin},   {"cos", cos},     {"tan", tan},   {"asin", asin},   {"acos", acos},
                   {"atan", atan}, {"sinh", sinh},   {"cosh", cosh}, {"tanh", tanh},   {"erf", erf},
                   {"abs", fabs},  {"floor", floor}, {"ceil", ceil}};
  if (!strcmp(expr->text, "given"))
    return evaluate_fixed(at, expr->items);
  double a = evaluate(at, expr->items), b = expr->count > 1 ? evaluate(at, expr->items->next) : 0;
  for (int f = 0; f < GNEP_LENGTH(functions); f++)
    if (!strcmp(expr->text, functions[f].name))
      return functions[f].function(a);
  const gnep_statement *function = find(at.model->statements, expr->text);
  if (!function && !strcmp(expr->text, "min"))
    return fmin(a, b);
  if (!function)
    return !strcmp(expr->text, "max") ? fmax(a, b) : a - b * floor(a / b);
  binding first = {function->names->text, a, evaluate_fixed(at, expr->items), NULL};
  binding second = {function->names->next->text, b, evaluate_fixed(at, expr->items->next), &first};
  at.bindings = &second;
  at.player = NULL;
  return evaluate(at, function->value);
}

static const gnep_expr *range_of(const reference *model, const gnep_expr *binder) {
  const gnep_expr *set = binder->items->next;
  return set->kind == GNEP_EXPR_NAME ? find(model->statements, set->text)->value : set;
}

static double plus(double a, double b) {
  return a + b;
}

static double times(double a, double b) {
  return a * b;
}

static const struct reduction {
  const char *name;
  double empty;
  double (*combine)(double, double);
} reductions[] = {{"sum", 0, plus}, {"prod", 1, times}, {"min", INFINITY, fmin}, {"max", -INFINITY, fmax}};

static double reduce(scope at, const gnep_expr *expr) {
  const gnep_expr *range = range_of(at.model, expr->binders.items);
  int low = (int)evaluate(at, range->items), high = (int)evaluate(at, range->items->next);
  const struct reduction *kind = reductions;
  while (strcmp(kind->name, expr->text) != 0)
    kind++;
  double result = kind->empty;
  binding index = {expr->binders.items->items->text, 0, 0, at.bindings};
  at.bindings = &index;
  for (int i = low; i <= high; i++) {
    index.value = index.fixed = i;
    if (expr->binders.condition && !evaluate(at, expr->binders.condition))
      continue;
    result = kind->combine(result, evaluate(at, expr->items));
  }
  return result;
}

static double compare(gnep_comparison how, double a, double b) {
  const double outcomes[] = {[GNEP_LESS] =
                                 a<b, [GNEP_AT_MOST] = a <= b, [GNEP_EQUAL] = a == b, [GNEP_UNEQUAL] = a != b,
                                   [GNEP_AT_LEAST] = a >= b, [GNEP_GREATER] = a>
                                     b};
  return outcomes[how];
}

static double evaluate(scope at, const gnep_expr *expr) {
  const gnep_expr *first = expr->items;
  double sum = 0;
  switch (expr->kind) {
  case GNEP_EXPR_NUMBER: return strtod(expr->text, NULL);
  case GNEP_EXPR_NAME:
  case GNEP_EXPR_SUBSCRIPT: return named(at, expr);
  case GNEP_EXPR_CALL: return call(at, expr);
  case GNEP_EXPR_REDUCE: return reduce(at, expr);
  case GNEP_EXPR_IF: return evaluate(at, evaluate(at, first) ? first->next : first->next->next);
  case GNEP_EXPR_OR: return evaluate(at, first) || evaluate(at, first->next);
  case GNEP_EXPR_AND: return evaluate(at, first) && evaluate(at, first->next);
  case GNEP_EXPR_NOT: return !evaluate(at, first);
  case GNEP_EXPR_COMPARE:
    return compare(first->next->comparison, evaluate(at, first), evaluate(at, first->next));
  case GNEP_EXPR_NEGATE: return -evaluate(at, first);
  case GNEP_EXPR_MULTIPLY: return evaluate(at, first) * evaluate(at, first->next);
  case GNEP_EXPR_DIVIDE: return evaluate(at, first) / evaluate(at, first->next);
  case GNEP_EXPR_POWER: return pow(evaluate(at, first), evaluate(at, first->next));
  default:
    cr_assert(expr->kind == GNEP_EXPR_ADD);
    for (const gnep_expr *item = first; item; item = item->next)
      sum += evaluate(at, item);
    return sum;
  }
}

reference reference_new(const char *text, const gnep_layout *layout) {
  gnep_pool *pool = gnep_pool_new(NULL);
  gnep_allocator memory = gnep_pool_allocator(pool);
  gnep_notes notes = {.memory = memory};
  return (reference){
      pool, gnep_parse(memory, gnep_source_decode(memory, "random", text, strlen(text), &notes), &notes),
      layout};
}

/* The statement of this kind for a name such as "firm[2]", with its index bound. Returns what follows in the
 * name. */
static const char *enter(const gnep_statement *statements, gnep_statement_kind kind, const char *name,
                         const gnep_statement **found, binding *index) {
  size_t length = strcspn(name, "[.");
  *found = NULL;
  for (const gnep_statement *each = statements; each; each = each->next)
    if (each->kind == kind && strlen(each->name) == length && !strncmp(each->name, name, length))
      *found = each;
  if (*found && (*found)->binders.count) {
    index->name = (*found)->binders.items->items->text;
    index->value = index->fixed = strtod(name + length + 1, NULL);
  }
  return strchr(name, '.') ? strchr(name, '.') + 1 : "";
}

static scope player_scope(const reference *model, int player, binding *index) {
  char name[64];
  scope at = {.model = model, .bindings = index};
  *index = (binding){"", 0, 0, NULL};
  gnep_layout_name(model->layout, GNEP_PLAYERS, player, name, sizeof name);
  enter(model->statements, GNEP_STATEMENT_PLAYER, name, &at.player, index);
  cr_assert(at.player);
  return at;
}

static double cost(const reference *model, int player, const double *x, const double *fixed, double *sign) {
  binding index;
  scope at = player_scope(model, player, &index);
  const gnep_statement *member = at.player->members;
  while (member->kind != GNEP_STATEMENT_MINIMIZE && member->kind != GNEP_STATEMENT_MAXIMIZE)
    member = member->next;
  at.x = x;
  at.fixed = fixed;
  *sign = member->kind == GNEP_STATEMENT_MINIMIZE ? 1 : -1;
  return evaluate(at, member->value);
}

double reference_objective(const reference *model, int player, const double *x) {
  double sign;
  return cost(model, player, x, x, &sign);
}

/* What the multiplier multiplies: a - b for a <= b and a == b, and b - a for a >= b. */
static double body(const reference *model, int multiplier, const double *x, const double *fixed) {
  int constraint = gnep_layout_constraint(model->layout, multiplier);
  int owner = gnep_layout_owner(model->layout, GNEP_CONSTRAINTS, constraint);
  char name[64];
  binding player_index, index = {"", 0, 0, owner >= 0 ? &player_index : NULL};
  scope at = owner >= 0 ? player_scope(model, owner, &player_index) : (scope){.model = model};
  const gnep_statement *statement;
  gnep_layout_name(model->layout, GNEP_CONSTRAINTS, constraint, name, sizeof name);
  const char *half = owner >= 0 ? enter(at.player->members, GNEP_STATEMENT_CONSTRAINT, strchr(name, '.') + 1,
                                        &statement, &index)
                                : enter(model->statements, GNEP_STATEMENT_SHARED, name, &statement, &index);
  cr_assert(statement);
  at.bindings = &index;
  at.x = x;
  at.fixed = fixed;
  const gnep_expr *left = statement->value->items;
  bool rising = left->next->comparison != GNEP_AT_LEAST;
  if (!strcmp(half, rising ? "upper" : "lower"))
    left = left->next;
  return (rising ? 1 : -1) * (evaluate(at, left) - evaluate(at, left->next));
}

double reference_slack(const reference *model, int multiplier, const double *x) {
  return -body(model, multiplier, x, x);
}

double reference_lagrangian(const reference *model, int player, const double *y, const double *z) {
  const double *multipliers = z + gnep_layout_count(model->layout, GNEP_VARIABLES);
  double sign, value = cost(model, player, y, z, &sign);
  value *= sign;
  for (int m = 0; m < gnep_layout_count(model->layout, GNEP_MULTIPLIERS); m++) {
    int owner = gnep_layout_owner(model->layout, GNEP_MULTIPLIERS, m);
    if (owner == player || owner < 0)
      value += multipliers[m] * body(model, m, y, z);
  }
  return value;
}
