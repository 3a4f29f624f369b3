/* multiplier(...) and objective(...): what only a solved game has, and who may therefore use it. */
#include "compiler/1_names/resolver.h"

#include <string.h>

static bool is_reference(const gnep_expr *expr) {
  return expr->kind == GNEP_EXPR_NAME || expr->kind == GNEP_EXPR_SUBSCRIPT;
}

static void offer_all(gnep_guess *guess, const gnep_dictionary *names) {
  for (int w = 0; w < names->words.count; w++)
    gnep_guess_offer(guess, names->words.at[w].bytes);
}

static const char *suggestion(const gnep_scope *scope, const gnep_guess *guess, const char *otherwise) {
  return guess->best ? gnep_format(scope->resolver->pool, "did you mean '%s'?", guess->best) : otherwise;
}

/* The player or constraint that `name` subscripts. One that is a player's has `owner`'s subscripts first. */
static gnep_ir *element_of(const gnep_scope *scope, gnep_symbol *symbol, const gnep_expr *name,
                           const gnep_ir *owner) {
  gnep_resolve_head(scope, symbol, name->span);
  if (name->count != symbol->subscripts)
    gnep_scope_fail(scope, name->span, NULL, "'%s' needs %d subscript%s, but has %d", name->text,
                    symbol->subscripts, symbol->subscripts == 1 ? "" : "s", name->count);
  int count = symbol->player && owner ? owner->count : 0;
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_ELEMENT, count + name->count, name->span);
  for (int i = 0; i < count; i++)
    ir->args[i] = owner->args[i];
  for (const gnep_expr *item = name->items; item; item = item->next)
    ir->args[count++] = gnep_resolve_scalar(scope, item);
  ir->symbol = symbol;
  return gnep_ir_seal(ir);
}

static void note_outcome(const gnep_scope *scope, const gnep_expr *call) {
  if (!scope->owner->outcome)
    scope->owner->outcome = call;
}

/* An objective's row is the leaf of no term, so it is written out once more, as a let of the player's. */
static gnep_symbol *objective_as_let(gnep_program *program, gnep_symbol *player) {
  if (player->payoff)
    return player->payoff;
  gnep_symbol *let = GNEP_NEW(program->pool, gnep_symbol, 1);
  *let = (gnep_symbol){.kind = GNEP_SYMBOL_LET,
                       .name = "objective",
                       .id = program->symbols.count,
                       .statement = player->objective,
                       .module = player->module,
                       .player = player};
  GNEP_PUSH(program->pool, program->symbols, let);
  return player->payoff = let;
}

gnep_ir *gnep_resolve_objective(const gnep_scope *scope, const gnep_expr *call) {
  gnep_program *program = scope->resolver->program;
  const gnep_expr *name = call->items;
  if (!is_reference(name))
    gnep_scope_fail(scope, name->span, "as in objective(firm[i])", "'objective' takes a player");
  gnep_symbol *player = gnep_dictionary_get(&program->player_names, name->text);
  if (!player) {
    gnep_guess guess = {.word = name->text};
    offer_all(&guess, &program->player_names);
    gnep_scope_fail(scope, gnep_name_span(name), suggestion(scope, &guess, NULL), "there is no player '%s'",
                    name->text);
  }
  if (!player->objective) /* that has been reported */
    gnep_throw(GNEP_THROWN_FAULT);
  gnep_ir *ir = element_of(scope, player, name, NULL);
  if (scope->owner->kind == GNEP_SYMBOL_FUNCTION) /* nothing calls it, and it is only being checked */
    return gnep_scope_number(scope, 0, call->span);
  ir->kind = GNEP_IR_VALUE;
  ir->symbol = objective_as_let(program, player);
  gnep_note_use(scope, ir->symbol);
  note_outcome(scope, call);
  return ir;
}

_Noreturn static void fail_no_constraint(const gnep_scope *scope, const gnep_expr *name,
                                         const gnep_symbol *player) {
  const gnep_program *program = scope->resolver->program;
  const char *hint = NULL;
  for (int p = 0; p < program->players.count && !player; p++) {
    const gnep_symbol *owner = program->players.at[p];
    if (gnep_dictionary_get(&owner->constraints, name->text))
      hint = gnep_format(scope->resolver->pool, "it is a player's: write multiplier(%s%s.%s)", owner->name,
                         owner->statement->binders.count ? "[...]" : "", name->text);
  }
  gnep_guess guess = {.word = name->text};
  offer_all(&guess, &program->shared_names);
  if (player)
    offer_all(&guess, &player->constraints);
  gnep_scope_fail(scope, gnep_name_span(name), hint ? hint : suggestion(scope, &guess, NULL),
                  "there is no %sconstraint '%s'", player ? "" : "shared ", name->text);
}

/* Which constraint of a chain `side` names; `name` is the part before it. */
static int half_of(const gnep_scope *scope, const gnep_symbol *constraint, const gnep_expr *name,
                   const gnep_expr *side) {
  bool is_chain = constraint->statement->value->count > 2;
  if (!is_chain && side)
    gnep_scope_fail(scope, side->span, NULL, "'%s' is a single constraint, and has no part '%s'", name->text,
                    side->text);
  if (!is_chain)
    return 0;
  bool is_plain = side && side->kind == GNEP_EXPR_NAME && !side->next;
  if (is_plain && (!strcmp(side->text, "lower") || !strcmp(side->text, "upper")))
    return !strcmp(side->text, "upper");
  gnep_scope_fail(scope, side ? side->span : name->span, "add .lower or .upper",
                  "'%s' is a chain, and has two multipliers", name->text);
}

static void check_equation(const gnep_scope *scope, const gnep_symbol *constraint, const gnep_expr *name,
                           bool has_player) {
  const gnep_statement *statement = constraint->statement;
  gnep_pool *pool = scope->resolver->pool;
  if (statement->partner)
    gnep_scope_fail(scope, name->span,
                    gnep_format(pool, "its price is the variable '%s'", statement->partner->text),
                    "equation '%s' has no multiplier", name->text);
  if (statement->kind == GNEP_STATEMENT_EQUATION && !has_player)
    gnep_scope_fail(scope, name->span,
                    gnep_format(pool, "name the player: multiplier(firm[i].%s)", name->text),
                    "each player who anticipates equation '%s' has a multiplier of their own", name->text);
}

/* cap, firm[i].plant or firm[i].cap, each perhaps followed by .lower or .upper */
gnep_ir *gnep_resolve_multiplier(const gnep_scope *scope, const gnep_expr *call) {
  const gnep_program *program = scope->resolver->program;
  const gnep_expr *name = call->items->kind == GNEP_EXPR_PATH ? call->items->items : call->items;
  if (!is_reference(name))
    gnep_scope_fail(scope, name->span, "as in multiplier(cap) or multiplier(firm[i].plant)",
                    "'multiplier' takes the name of a constraint");
  gnep_symbol *player = name->next ? gnep_dictionary_get(&program->player_names, name->text) : NULL;
  gnep_ir *owner = player ? element_of(scope, player, name, NULL) : NULL;
  name = player ? name->next : name;
  gnep_symbol *constraint = player ? gnep_dictionary_get(&player->constraints, name->text) : NULL;
  if (!constraint)
    constraint = gnep_dictionary_get(&program->shared_names, name->text);
  if (!constraint)
    fail_no_constraint(scope, name, player);
  if (player && player->statement->leads && !constraint->player)
    gnep_scope_fail(scope, name->span, "it binds the followers, whose multipliers a leader may use",
                    "leader '%s' has no multiplier on '%s'", player->name, name->text);
  check_equation(scope, constraint, name, player != NULL);
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_MULTIPLIER, owner ? 2 : 1, call->span);
  ir->index = half_of(scope, constraint, name, name->next);
  ir->symbol = constraint;
  ir->args[0] = element_of(scope, constraint, name, owner);
  if (owner)
    ir->args[1] = owner;
  if (player && player->statement->leads && !scope->owner->leaders_price)
    scope->owner->leaders_price = call;
  note_outcome(scope, call);
  return gnep_ir_seal(ir);
}

static const char *describe_user(gnep_pool *pool, const gnep_symbol *user) {
  if (user->kind == GNEP_SYMBOL_PLAYER)
    return user->objective ? gnep_format(pool, "player '%s'", user->name) : "a variable's declaration";
  if (user->kind != GNEP_SYMBOL_CONSTRAINT)
    return gnep_format(pool, "%s, '%s',", gnep_symbol_noun(user), user->name);
  return gnep_format(pool, "%s '%s'",
                     user->statement->kind == GNEP_STATEMENT_EQUATION ? "equation" : "constraint",
                     user->name);
}

/* `through` is the let by which the call reaches the user, or NULL. */
static void refuse_user(gnep_program *program, gnep_notes *notes, const gnep_symbol *user,
                        const gnep_symbol *through) {
  const gnep_expr *call = (through ? through : user)->outcome;
  const char *hint = "it is known only once the game is solved, so it belongs in a report or a leader";
  if (user->kind == GNEP_SYMBOL_PLAYER && !strcmp(call->text, "multiplier"))
    hint = "the constraint already charges them that price, so they would pay it twice; for a price that "
           "they pay, declare a variable outside the players and write 'equation ... perp price;'";
  else if (user->kind == GNEP_SYMBOL_PLAYER || user->kind == GNEP_SYMBOL_CONSTRAINT)
    hint = "name the payoff with a let, and use that in both places";
  if (user->kind == GNEP_SYMBOL_CONSTRAINT && !strcmp(call->text, "multiplier"))
    hint = "for a price that the game uses, write 'equation ... perp price;'";
  gnep_note_add(
      notes, true, call->span,
      gnep_format(program->pool, "%s cannot use %s(...)%s", describe_user(program->pool, user), call->text,
                  through ? gnep_format(program->pool, ", as it does through '%s'", through->name) : ""),
      hint);
}

/* Whether it is a leader, or a constraint of one. */
static bool is_leaders(const gnep_symbol *symbol) {
  const gnep_symbol *player = symbol->player ? symbol->player : symbol;
  return (symbol->kind == GNEP_SYMBOL_PLAYER || symbol->kind == GNEP_SYMBOL_CONSTRAINT) &&
         player->statement->leads;
}

static bool may_use_outcomes(const gnep_symbol *symbol) {
  return symbol->kind == GNEP_SYMBOL_LET || symbol->kind == GNEP_SYMBOL_FUNCTION || is_leaders(symbol);
}

/* A leader's multipliers come from the leaders' solution, so no leader's problem can depend on them. */
static void check_leaders_prices(gnep_program *program, gnep_notes *notes) {
  gnep_symbols pending = {0};
  for (int s = 0; s < program->symbols.count; s++)
    if (program->symbols.at[s]->leaders_price)
      GNEP_PUSH(program->pool, pending, program->symbols.at[s]);
  while (pending.count) {
    const gnep_symbol *symbol = pending.at[--pending.count];
    if (is_leaders(symbol)) {
      gnep_note_add(notes, true, symbol->leaders_price->span,
                    gnep_format(program->pool, "leader '%s' cannot use a leader's multiplier",
                                (symbol->player ? symbol->player : symbol)->name),
                    "it is known only once the leaders have chosen, so it belongs in a report");
      return;
    }
    for (int u = 0; u < symbol->users.count; u++)
      if (!symbol->users.at[u]->leaders_price) {
        symbol->users.at[u]->leaders_price = symbol->leaders_price;
        GNEP_PUSH(program->pool, pending, symbol->users.at[u]);
      }
  }
}

gnep_ir *gnep_resolve_given(const gnep_scope *scope, const gnep_expr *call) {
  if (is_leaders(scope->owner) && !scope->blame)
    gnep_note_add(scope->resolver->notes, false, call->span, "given(...) has no effect on a leader",
                  "a leader anticipates all that their choice changes");
  return gnep_resolve_items(scope, GNEP_IR_GIVEN, call);
}

void gnep_check_outcomes(gnep_program *program, gnep_notes *notes) {
  gnep_symbols pending = {0};
  check_leaders_prices(program, notes);
  for (int s = 0; s < program->symbols.count; s++) {
    gnep_symbol *symbol = program->symbols.at[s];
    if (symbol->outcome && may_use_outcomes(symbol))
      GNEP_PUSH(program->pool, pending, symbol);
    else if (symbol->outcome)
      refuse_user(program, notes, symbol, NULL);
  }
  while (pending.count) {
    const gnep_symbol *let = pending.at[--pending.count];
    for (int u = 0; u < let->users.count; u++) {
      gnep_symbol *user = let->users.at[u];
      if (user->outcome)
        continue;
      user->outcome = let->outcome;
      if (may_use_outcomes(user))
        GNEP_PUSH(program->pool, pending, user);
      else
        refuse_user(program, notes, user, let);
    }
  }
}
