/* Looking names up, and saying what was probably meant by one that is not there. */
#include "compiler/1_names/resolver.h"
#include "compiler/1_names/stdlib.h"

#include <string.h>

void gnep_scope_fail(const gnep_scope *scope, gnep_span span, const char *hint, const char *format, ...) {
  gnep_text message = {.pool = scope->resolver->pool};
  va_list arguments;
  va_start(arguments, format);
  gnep_text_vprint(&message, format, arguments);
  va_end(arguments);
  gnep_note_add(scope->resolver->notes, true, scope->blame ? *scope->blame : span, gnep_text_string(&message),
                hint);
  gnep_throw(GNEP_THROWN_FAULT);
}

const gnep_binding *gnep_scope_binding(const gnep_scope *scope, const char *name) {
  const gnep_binding *binding = scope->visible;
  while (binding && strcmp(binding->name, name) != 0)
    binding = binding->outer;
  return binding;
}

gnep_symbol *gnep_scope_symbol(const gnep_scope *scope, const char *name) {
  gnep_symbol *symbol = scope->player ? gnep_dictionary_get(&scope->player->locals, name) : NULL;
  symbol = symbol ? symbol : gnep_dictionary_get(&scope->module->names, name);
  for (int m = 0; !symbol && m < scope->module->imports.count; m++)
    symbol = gnep_dictionary_get(&scope->module->imports.at[m]->names, name);
  return symbol;
}

gnep_span gnep_name_span(const gnep_expr *expr) {
  gnep_span span = expr->span;
  size_t length = strlen(expr->text);
  if (!strncmp(span.source->text + span.begin, expr->text, length))
    span.end = span.begin + (int)length;
  return span;
}

const char *gnep_symbol_noun(const gnep_symbol *symbol) {
  static const char *const nouns[] = {"a set",      "a param",  "a let",       "a function",
                                      "a variable", "a player", "a constraint"};
  return nouns[symbol->kind];
}

static void offer_names(gnep_guess *guess, const gnep_dictionary *names) {
  for (int w = 0; w < names->words.count; w++)
    gnep_guess_offer(guess, names->words.at[w].bytes);
}

static const char *closest_name(const gnep_scope *scope, const gnep_expr *name) {
  gnep_guess guess = {.word = name->text};
  for (const gnep_binding *binding = scope->visible; binding; binding = binding->outer)
    gnep_guess_offer(&guess, binding->name);
  if (scope->player)
    offer_names(&guess, &scope->player->locals);
  offer_names(&guess, &scope->module->names);
  for (int m = 0; m < scope->module->imports.count; m++)
    offer_names(&guess, &scope->module->imports.at[m]->names);
  for (int b = 0; name->kind != GNEP_EXPR_NAME && name->kind != GNEP_EXPR_SUBSCRIPT && gnep_builtin_name(b);
       b++)
    gnep_guess_offer(&guess, gnep_builtin_name(b));
  return guess.best;
}

static const char *other_spelling(const gnep_expr *name) {
  static const char *const calls[][2] = {{"ln", "the natural logarithm is log(x)"},
                                         {"pow", "write a^b"},
                                         {"power", "write a^b"},
                                         {"sqr", "write x^2, or sqrt(x) for the root"},
                                         {"len", "a set's size is card(S)"},
                                         {"length", "a set's size is card(S)"},
                                         {"product", "write prod(... for i in S)"},
                                         {"round", "write floor(a + 0.5)"},
                                         {"arctan", "write atan(x)"},
                                         {"arcsin", "write asin(x)"},
                                         {"arccos", "write acos(x)"},
                                         {"dual", "write multiplier(...)"},
                                         {"payoff", "write objective(...)"}};
  static const char *const names[][2] = {{"e", "for e^x write exp(x)"}, {"infinity", "write inf"},
                                         {"Infinity", "write inf"},     {"Inf", "write inf"},
                                         {"true", "write 1"},           {"false", "write 0"}};
  bool call = name->kind != GNEP_EXPR_NAME;
  for (int k = 0; k < (call ? GNEP_LENGTH(calls) : GNEP_LENGTH(names)); k++)
    if (!strcmp((call ? calls : names)[k][0], name->text))
      return (call ? calls : names)[k][1];
  return NULL;
}

static const char *declared_elsewhere(const gnep_scope *scope, const gnep_expr *name) {
  const gnep_program *program = scope->resolver->program;
  gnep_pool *pool = scope->resolver->pool;
  for (int p = 0; p < program->players.count; p++)
    if (gnep_dictionary_get(&program->players.at[p]->locals, name->text))
      return gnep_format(pool, "it is visible only inside player '%s'", program->players.at[p]->name);
  if (gnep_dictionary_get(&program->player_names, name->text))
    return "it is a player; use their variables, or in a report objective(...)";
  if (gnep_dictionary_get(&program->shared_names, name->text))
    return "it is a constraint, which has no value; a report may use multiplier(...)";
  const char *definition = gnep_format(pool, "\nlet %s(", name->text);
  for (const gnep_standard_module *module = gnep_standard_modules; module->name; module++)
    if ((name->kind == GNEP_EXPR_CALL || name->kind == GNEP_EXPR_REDUCE) && strstr(module->text, definition))
      return gnep_format(pool, "add 'import %s;'", module->name);
  return NULL;
}

void gnep_scope_fail_unknown(const gnep_scope *scope, const gnep_expr *name) {
  const char *hint = NULL;
  if (scope->resolver->notes->errors <
      GNEP_MOST_NOTES) { /* the rest are not shown, and a search costs time */
    hint = declared_elsewhere(scope, name);
    hint = hint ? hint : other_spelling(name);
    const char *closest = hint ? NULL : closest_name(scope, name);
    hint = closest ? gnep_format(scope->resolver->pool, "did you mean '%s'?", closest) : hint;
  }
  gnep_scope_fail(scope, gnep_name_span(name), hint, "'%s' is not declared", name->text);
}

gnep_ir *gnep_scope_node(const gnep_scope *scope, gnep_ir_kind kind, int count, gnep_span span) {
  gnep_resolver *resolver = scope->resolver;
  if (scope->calls && ++resolver->inlined > resolver->allowed)
    gnep_scope_fail(scope, span, "name the repeated part with a let, which is computed once",
                    "writing out the calls of '%s' makes the model too large", scope->calls->function->name);
  gnep_ir like = {.span = scope->blame ? *scope->blame : span,
                  .indices = scope->indices,
                  .repeats = scope->repeats,
                  .standard = scope->module->standard};
  return gnep_ir_new(resolver->pool, kind, count, &like);
}

gnep_ir *gnep_scope_number(const gnep_scope *scope, double number, gnep_span span) {
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_NUMBER, 0, span);
  ir->number = number;
  return ir;
}

gnep_ir *gnep_scope_index(const gnep_scope *scope, int slot, gnep_span span) {
  gnep_ir *ir = gnep_scope_node(scope, GNEP_IR_INDEX, 0, span);
  ir->index = slot;
  ir->uses = (uint64_t)1 << slot;
  return ir;
}
