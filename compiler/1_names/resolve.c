/* Resolves each declaration: first its head (the subscripts), when it is first used, and then its body.
 * A fault ends only its own declaration, and those that cannot be understood without it. */
#include "compiler/1_names/resolver.h"

static gnep_scope scope_of(gnep_resolver *resolver, gnep_symbol *symbol) {
  const gnep_symbol *player =
      symbol->kind == GNEP_SYMBOL_PLAYER && symbol->head == GNEP_RESOLVED ? symbol : symbol->player;
  gnep_scope scope = {.resolver = resolver, .owner = symbol, .module = symbol->module, .player = player};
  if (player) {
    scope.visible = scope.indices = player->indices;
    scope.next_slot = player->loop.end;
    scope.repeats = player->repeats;
    symbol->slots = symbol->slots > player->slots ? symbol->slots : player->slots;
  }
  return scope;
}

/* A variable's head is its first declaration's. Each declaration is resolved again with its player's body. */
static void resolve_variable_head(gnep_scope *scope, gnep_symbol *variable) {
  gnep_resolve_head(scope, variable->first_owner, variable->statement->name_span);
  gnep_scope inner = scope_of(scope->resolver, variable->first_owner);
  gnep_loop loop = {.first = inner.next_slot, .span = variable->statement->name_span};
  gnep_resolve_binders(&inner, &variable->statement->binders, GNEP_BINDS_SUBSCRIPTS, &loop);
  variable->subscripts = loop.end - loop.first;
}

static gnep_ir *resolve_elements(const gnep_scope *scope, const gnep_symbol *set) {
  const gnep_expr *value = set->statement->value;
  if (value && !gnep_is_read(scope, value))
    return gnep_resolve_set(scope, value);
  if (!value) {
    gnep_ir *absent = gnep_scope_node(scope, GNEP_IR_ABSENT, 0, set->statement->name_span);
    absent->arity = gnep_arity_by_use(scope, set);
    return absent;
  }
  gnep_ir *read = gnep_resolve_read(scope, value);
  read->arity = read->is_across ? 1 : read->count - 1;
  return read;
}

static void resolve_head(gnep_resolver *resolver, gnep_symbol *symbol) {
  const gnep_statement *statement = symbol->statement;
  gnep_scope scope = {.resolver = resolver, .module = symbol->module};
  if (symbol->player)
    gnep_resolve_head(&scope, symbol->player, statement->name_span);
  scope = scope_of(resolver, symbol);
  if (symbol->kind == GNEP_SYMBOL_VARIABLE) {
    resolve_variable_head(&scope, symbol);
  } else if (symbol->kind == GNEP_SYMBOL_SET) {
    symbol->value = resolve_elements(&scope, symbol);
  } else {
    symbol->loop = symbol->player ? symbol->player->loop : (gnep_loop){0};
    symbol->loop.span = statement->name_span;
    int hidden = symbol->loop.end;
    gnep_resolve_binders(&scope, &statement->binders,
                         symbol->player ? GNEP_BINDS_SUBSCRIPTS : GNEP_BINDS_SETS, &symbol->loop);
    symbol->subscripts = symbol->loop.end - hidden;
    symbol->indices = scope.indices;
    symbol->visible = scope.visible;
    symbol->repeats = scope.repeats;
  }
}

typedef struct {
  gnep_resolver *resolver;
  gnep_symbol *symbol;
  int decision;
} job;

static void head_job(void *context) {
  resolve_head(((job *)context)->resolver, ((job *)context)->symbol);
}

/* Whether the step succeeded. */
static bool attempt(void (*step)(void *), job work) {
  int depth = work.resolver->depth;
  gnep_thrown thrown = gnep_try(step, &work);
  if (thrown == GNEP_THROWN_MEMORY)
    gnep_throw(thrown);
  work.resolver->depth = depth;
  return !thrown;
}

void gnep_resolve_head(const gnep_scope *user, gnep_symbol *symbol, gnep_span use) {
  if (symbol->head == GNEP_RESOLVING)
    gnep_scope_fail(user, use, NULL,
                    symbol->kind == GNEP_SYMBOL_SET ? "set '%s' is defined in terms of itself"
                                                    : "the subscripts of '%s' depend on itself",
                    symbol->name);
  if (symbol->head == GNEP_UNRESOLVED) {
    symbol->head = GNEP_RESOLVING;
    user->resolver->depth += 2; /* a head takes more stack than an expression */
    symbol->head = attempt(head_job, (job){user->resolver, symbol, 0}) ? GNEP_RESOLVED : GNEP_FAULTY;
    user->resolver->depth -= 2;
  }
  if (symbol->head == GNEP_FAULTY)
    gnep_throw(GNEP_THROWN_FAULT);
}

static gnep_ir *resolve_data(const gnep_scope *scope, const gnep_expr *expr, int known);

static gnep_ir *resolve_map(const gnep_scope *scope, const gnep_expr *expr, int known) {
  const gnep_symbol *param = scope->owner;
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_MAP, expr->count, expr->span);
  int i = 0;
  for (const gnep_expr *key = expr->items; key; key = key->next->next) {
    gnep_ir *tuple = gnep_resolve_tuple(scope, key);
    if (known + tuple->count > param->subscripts)
      gnep_scope_fail(scope, key->span, NULL, "'%s' has %d subscript%s, but this key makes %d", param->name,
                      param->subscripts, param->subscripts == 1 ? "" : "s", known + tuple->count);
    if (tuple->uses >> known)
      gnep_scope_fail(scope, key->span, "a name as a key goes in quotes",
                      "a key may not depend on its index");
    ir->args[i++] = tuple;
    ir->args[i++] = resolve_data(scope, key->next, known + tuple->count);
  }
  return gnep_ir_seal(ir);
}

static gnep_ir *resolve_list(const gnep_scope *scope, const gnep_expr *expr, int known) {
  const gnep_loop *loop = &scope->owner->loop;
  int binder = 0, i = 0;
  while (binder < loop->count && loop->binders[binder].slot != known)
    binder++;
  if (expr->kind != GNEP_EXPR_LIST || binder == loop->count)
    gnep_scope_fail(scope, expr->span, "there is one level of brackets for each binder",
                    binder == loop->count ? "'%s' needs more of its key here" : "'%s' needs a list here",
                    scope->owner->name);
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_LIST, expr->count, expr->span);
  ir->index = binder;
  for (const gnep_expr *item = expr->items; item; item = item->next)
    ir->args[i++] = resolve_data(scope, item, known + loop->binders[binder].arity);
  return gnep_ir_seal(ir);
}

/* The data of the elements whose first `known` subscripts are settled. */
static gnep_ir *resolve_data(const gnep_scope *scope, const gnep_expr *expr, int known) {
  if (expr->kind == GNEP_EXPR_MAP && scope->owner->subscripts)
    return resolve_map(scope, expr, known);
  if (known < scope->owner->subscripts)
    return resolve_list(scope, expr, known);
  if (expr->kind == GNEP_EXPR_LIST)
    gnep_scope_fail(scope, expr->span,
                    scope->owner->loop.count ? "there is one level of brackets for each binder"
                                             : "give it a set: param c[1..3] = [1, 2, 3];",
                    "'%s' needs a single value here, not a list", scope->owner->name);
  return gnep_resolve_scalar(scope, expr);
}

static gnep_ir *resolve_table(const gnep_scope *scope, const gnep_symbol *param) {
  const gnep_expr *call = param->statement->value;
  gnep_ir *read = gnep_resolve_read(scope, call);
  if (read->is_across && read->count != param->subscripts)
    gnep_scope_fail(scope, call->span,
                    "name a column for each subscript but the last, which runs across the top",
                    "'%s' has %d subscript%s, but this table has %d", param->name, param->subscripts,
                    param->subscripts == 1 ? "" : "s", read->count);
  if (!read->is_across && read->count != param->subscripts + 2)
    gnep_scope_fail(scope, call->span, "a key column for each subscript, then the value column",
                    "'%s' needs %d column%s, but %d are named", param->name, param->subscripts + 1,
                    param->subscripts ? "s" : "", read->count - 1);
  if (read->uses)
    gnep_scope_fail(scope, call->span, NULL, "the file and the columns may not depend on an index");
  return read;
}

static void resolve_param(const gnep_scope *scope, gnep_symbol *param) {
  const gnep_statement *statement = param->statement;
  const gnep_expr *value = statement->value;
  if (!value)
    param->value = gnep_scope_node(scope, GNEP_IR_ABSENT, 0, statement->name_span);
  else if (gnep_is_read(scope, value))
    param->value = resolve_table(scope, param);
  else if (statement->fallback && value->kind != GNEP_EXPR_MAP)
    gnep_scope_fail(scope, statement->fallback->span, NULL,
                    "'default' goes only with read(...), with keys, or with no value");
  else if (value->kind == GNEP_EXPR_SET && param->subscripts)
    gnep_scope_fail(scope, value->span, "a list of values is written [1, 2, 3]",
                    "a param's value cannot be a set");
  else if (value->kind == GNEP_EXPR_LIST || value->kind == GNEP_EXPR_MAP)
    param->value = resolve_data(scope, value, 0);
  else
    param->value = gnep_resolve_scalar(scope, value);
  param->fallback = statement->fallback ? gnep_resolve_scalar(scope, statement->fallback) : NULL;
}

/* A function that nothing calls is still checked, with placeholders for its arguments. */
static void check_function(const gnep_scope *scope, gnep_symbol *function) {
  GNEP_VECTOR(gnep_ir *) arguments = {0};
  for (const gnep_expr *name = function->statement->names; name; name = name->next) {
    gnep_ir *placeholder = gnep_scope_number(scope, 0, name->span);
    placeholder->placeholder = true;
    GNEP_PUSH(scope->resolver->pool, arguments, placeholder);
  }
  gnep_inline(scope, function, arguments.at, &function->statement->name_span);
}

static void resolve_constraint(const gnep_scope *scope, gnep_symbol *constraint) {
  const gnep_expr *partner = constraint->statement->partner;
  constraint->value = gnep_resolve_items(scope, GNEP_IR_TUPLE, constraint->statement->value);
  if (!partner)
    return;
  constraint->partner = gnep_resolve_scalar(scope, partner);
  if (constraint->partner->kind != GNEP_IR_VARIABLE)
    gnep_scope_fail(scope, partner->span, "declare one outside the players: var price >= 0;",
                    "perp needs a variable, but '%s' is %s", partner->text,
                    constraint->partner->symbol ? gnep_symbol_noun(constraint->partner->symbol)
                                                : "a constant");
}

static void body_job(void *context) {
  gnep_symbol *symbol = ((job *)context)->symbol;
  gnep_scope scope = {.resolver = ((job *)context)->resolver, .module = symbol->module};
  gnep_resolve_head(&scope, symbol, symbol->statement->name_span);
  scope = scope_of(scope.resolver, symbol);
  scope.visible = symbol->visible;
  scope.indices = symbol->indices;
  scope.next_slot = symbol->loop.end;
  scope.repeats = symbol->repeats;
  if (symbol->kind == GNEP_SYMBOL_PARAM)
    resolve_param(&scope, symbol);
  else if (symbol->kind == GNEP_SYMBOL_LET)
    symbol->value = gnep_resolve_scalar(&scope, symbol->statement->value);
  else if (symbol->kind == GNEP_SYMBOL_CONSTRAINT)
    resolve_constraint(&scope, symbol);
  else if (symbol->kind == GNEP_SYMBOL_PLAYER && symbol->objective)
    symbol->value = gnep_resolve_scalar(&scope, symbol->objective->value);
  else if (symbol->kind == GNEP_SYMBOL_FUNCTION)
    check_function(&scope, symbol);
}

static void decision_job(void *context) {
  const job *work = context;
  gnep_decision *decision = &work->symbol->decisions.at[work->decision];
  const gnep_statement *statement = decision->statement;
  gnep_scope scope = scope_of(work->resolver, work->symbol);
  gnep_resolve_head(&scope, decision->symbol, statement->name_span);
  decision->loop = (gnep_loop){.first = scope.next_slot, .span = statement->name_span};
  gnep_resolve_binders(&scope, &statement->binders, GNEP_BINDS_SUBSCRIPTS, &decision->loop);
  decision->indices = scope.indices;
  if (decision->loop.end - decision->loop.first != decision->symbol->subscripts)
    gnep_scope_fail(&scope, statement->name_span, NULL,
                    "'%s' has %d subscripts here, but %d where it is first declared", statement->name,
                    decision->loop.end - decision->loop.first, decision->symbol->subscripts);
  decision->lower = statement->lower ? gnep_resolve_scalar(&scope, statement->lower) : NULL;
  decision->upper = statement->upper ? gnep_resolve_scalar(&scope, statement->upper) : NULL;
  decision->start = statement->start ? gnep_resolve_scalar(&scope, statement->start) : NULL;
}

static void report_job(void *context) {
  const job *work = context;
  gnep_program *program = work->resolver->program;
  const gnep_expr *name = program->reported.at[work->decision];
  gnep_scope scope = {.resolver = work->resolver, .module = &program->model};
  gnep_symbol *symbol = gnep_scope_symbol(&scope, name->text);
  if (!symbol)
    gnep_scope_fail_unknown(&scope, name);
  if (symbol->kind == GNEP_SYMBOL_SET || symbol->kind == GNEP_SYMBOL_FUNCTION)
    gnep_scope_fail(&scope, name->span, "report takes lets, params and variables", "'%s' is %s", name->text,
                    gnep_symbol_noun(symbol));
  if (!symbol->reported)
    GNEP_PUSH(program->pool, program->reports, symbol);
  symbol->used = symbol->reported = true;
}

void gnep_program_resolve(gnep_program *program, gnep_notes *notes) {
  gnep_resolver resolver = {.program = program, .pool = program->pool, .notes = notes};
  for (int s = 0; s < program->symbols.count && notes->errors < GNEP_MOST_NOTES; s++) {
    gnep_symbol *symbol = program->symbols.at[s];
    if (symbol->kind != GNEP_SYMBOL_FUNCTION)
      attempt(body_job, (job){&resolver, symbol, 0});
    for (int d = 0; symbol->head == GNEP_RESOLVED && d < symbol->decisions.count; d++)
      attempt(decision_job, (job){&resolver, symbol, d});
  }
  for (int s = program->symbols.count - 1; s >= 0 && notes->errors < GNEP_MOST_NOTES; s--) {
    gnep_symbol *symbol = program->symbols.at[s];
    if (symbol->kind == GNEP_SYMBOL_FUNCTION && !symbol->used && !symbol->module->standard)
      attempt(body_job, (job){&resolver, symbol, 0});
  }
  for (int r = 0; r < program->reported.count; r++)
    attempt(report_job, (job){&resolver, NULL, r});
  gnep_check_outcomes(program, notes);
}
