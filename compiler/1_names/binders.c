/* Binders. Every component of every binder gets a slot, so a declaration's slots are its subscripts. */
#include "compiler/1_names/resolver.h"

#include <string.h>

static void take_slots(gnep_scope *scope, gnep_binder *binder, int arity, gnep_span span) {
  if (scope->next_slot + arity > GNEP_MOST_SLOTS)
    gnep_scope_fail(scope, span, NULL, "more than %d indices are in use here", GNEP_MOST_SLOTS);
  binder->slot = scope->next_slot;
  binder->arity = arity;
  binder->selector = GNEP_NEW(scope->resolver->pool, gnep_ir *, arity);
  scope->next_slot += arity;
  if (scope->next_slot > scope->owner->slots)
    scope->owner->slots = scope->next_slot;
}

static void bind_name(gnep_scope *scope, const gnep_expr *name, int slot) {
  gnep_pool *pool = scope->resolver->pool;
  gnep_ir *index = gnep_scope_index(scope, slot, name->span);
  scope->visible = GNEP_COPY(pool, (&(gnep_binding){name->text, index, scope->visible}), 1);
  if (!scope->module->standard)
    scope->indices = GNEP_COPY(pool, (&(gnep_binding){name->text, index, scope->indices}), 1);
  scope->repeats |= (uint64_t)1 << slot;
}

static void bind_tuple(gnep_scope *scope, const gnep_expr *pattern, gnep_binder *binder) {
  const gnep_scope outside = *scope;
  int k = 0;
  for (const gnep_expr *part = pattern->items; part; part = part->next, k++) {
    const gnep_binding *bound = part->kind == GNEP_EXPR_NAME ? gnep_scope_binding(scope, part->text) : NULL;
    if (bound && bound != gnep_scope_binding(&outside, part->text))
      gnep_scope_fail(scope, part->span, "use two names, and add 'if' to make them equal",
                      "'%s' appears twice in this tuple", part->text);
    if (bound || part->kind != GNEP_EXPR_NAME) {
      binder->selector[k] = gnep_resolve_scalar(&outside, part);
      binder->selected |= 1u << k;
    } else {
      bind_name(scope, part, binder->slot + k);
    }
  }
}

static void bind_pattern(gnep_scope *scope, const gnep_expr *pattern, gnep_binder *binder) {
  binder->set = gnep_resolve_set(scope, pattern->next);
  int arity = pattern->kind == GNEP_EXPR_TUPLE ? pattern->count : 1, wanted = binder->set->arity;
  if (pattern->kind != GNEP_EXPR_TUPLE && pattern->kind != GNEP_EXPR_NAME)
    gnep_scope_fail(scope, pattern->span, "i in S, or (i, j) in E", "an index must be a plain name");
  if ((wanted > 0 && wanted != arity) || arity > GNEP_MOST_SUBSCRIPTS)
    gnep_scope_fail(scope, pattern->span, wanted > 1 ? "name each part: (i, j) in ..." : NULL,
                    "the set's elements have %d part%s, but this names %d", wanted, wanted == 1 ? "" : "s",
                    arity);
  take_slots(scope, binder, arity, pattern->span);
  if (pattern->kind == GNEP_EXPR_TUPLE)
    bind_tuple(scope, pattern, binder);
  else if (gnep_scope_binding(scope, pattern->text))
    gnep_scope_fail(scope, pattern->span, "give this one another name", "'%s' is already an index here",
                    pattern->text);
  else
    bind_name(scope, pattern, binder->slot);
}

static void bind_unnamed(gnep_scope *scope, const gnep_expr *item, gnep_binder_forms forms,
                         gnep_binder *binder) {
  if (forms == GNEP_BINDS_NAMES)
    gnep_scope_fail(scope, item->span, "i in S, or (i, j) in E", "'for' needs an index and a set here");
  if (item->kind == GNEP_EXPR_NAME && !gnep_scope_binding(scope, item->text) &&
      !gnep_scope_symbol(scope, item->text) && strlen(item->text) == 1)
    gnep_scope_fail(scope, item->span,
                    gnep_format(scope->resolver->pool, "give it a set: %s in ...", item->text),
                    "'%s' is not declared", item->text);
  gnep_ir *ir = forms == GNEP_BINDS_SETS ? gnep_resolve_set(scope, item) : gnep_resolve(scope, item);
  take_slots(scope, binder, ir->arity > 0 ? ir->arity : 1, item->span);
  if (ir->arity) {
    binder->set = ir;
    scope->repeats |= (uint64_t)1 << binder->slot;
  } else {
    binder->selector[0] = ir;
  }
}

void gnep_resolve_binders(gnep_scope *scope, const gnep_binders *binders, gnep_binder_forms forms,
                          gnep_loop *loop) {
  gnep_binder *all = GNEP_NEW(scope->resolver->pool, gnep_binder, loop->count + binders->count);
  for (int b = 0; b < loop->count; b++)
    all[b] = loop->binders[b];
  loop->binders = all;
  for (const gnep_expr *item = binders->items; item; item = item->next) {
    gnep_binder *binder = &all[loop->count++];
    if (item->kind == GNEP_EXPR_IN)
      bind_pattern(scope, item->items, binder);
    else
      bind_unnamed(scope, item, forms, binder);
    if (!item->next && binders->condition)
      binder->condition = gnep_resolve_condition(scope, binders->condition);
  }
  loop->end = scope->next_slot;
  if (forms != GNEP_BINDS_NAMES && loop->end > GNEP_MOST_SUBSCRIPTS)
    gnep_scope_fail(scope, loop->span, NULL, "a name may have at most %d subscripts", GNEP_MOST_SUBSCRIPTS);
}
