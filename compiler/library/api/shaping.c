#include "compiler/library/api/shaping.h"

static bool follows_param(const gnep_ir *ir) {
  return ir && ir->moves && !ir->varies;
}

/* What the node makes of its arguments, if it is not differentiable in them. The standard library's branches
 * on a constant join smoothly. */
static const char *role_of(const gnep_ir *ir) {
  switch (ir->kind) {
  case GNEP_IR_VALUE:
  case GNEP_IR_ELEMENT:
  case GNEP_IR_VARIABLE: return "a subscript";
  case GNEP_IR_FLOOR:
  case GNEP_IR_CEIL:
  case GNEP_IR_MOD: return "floor, ceil or mod";
  case GNEP_IR_RANGE:
  case GNEP_IR_TUPLE: return "a set";
  case GNEP_IR_OPERATE:
    return gnep_operators[ir->op].smooth || gnep_operators[ir->op].name || ir->varies || ir->standard
               ? NULL
               : "a condition";
  default: return NULL;
  }
}

static void visit(gnep_ir *ir, const char **found);

static void visit_as(gnep_ir *ir, const char *role, const char **found) {
  if (!*found && follows_param(ir))
    *found = role;
  visit(ir, found);
}

static void visit_loop(const gnep_loop *loop, const char **found) {
  for (const gnep_binder *binder = loop->binders; binder < loop->binders + loop->count; binder++) {
    visit(binder->set, found);
    visit_as(binder->condition, "a condition", found);
    for (int k = 0; k < binder->arity; k++)
      visit_as(binder->selector[k], "a subscript", found);
  }
}

/* Nodes are shared, so each gives up its `analysed` mark as it is seen. */
static void visit(gnep_ir *ir, const char **found) {
  if (!ir || !ir->analysed)
    return;
  ir->analysed = false;
  if (ir->loop)
    visit_loop(ir->loop, found);
  for (int i = 0; i < ir->count; i++)
    visit_as(ir->args[i], ir->kind == GNEP_IR_IF && i == 0 ? "a condition" : role_of(ir), found);
}

const char *gnep_find_shaping(gnep_program *program) {
  const char *found = NULL;
  for (int s = 0; s < program->symbols.count; s++) {
    const gnep_symbol *symbol = program->symbols.at[s];
    if (!symbol->mentioned || symbol->kind == GNEP_SYMBOL_FUNCTION)
      continue;
    visit_loop(&symbol->loop, &found);
    if (symbol->kind == GNEP_SYMBOL_CONSTRAINT)
      for (int side = 0; side < symbol->value->count; side++)
        visit(symbol->value->args[side], &found);
    else
      visit(symbol->value, &found);
    visit(symbol->partner, &found);
    for (int d = 0; d < symbol->decisions.count; d++) {
      visit_loop(&symbol->decisions.at[d].loop, &found);
      visit(symbol->decisions.at[d].lower, &found);
      visit(symbol->decisions.at[d].upper, &found);
    }
  }
  return found;
}
