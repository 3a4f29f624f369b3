/* Computing constant expressions. */
#include "compiler/3_expand/expander.h"

static const char *string_of(const gnep_expander *x, double value) {
  return x->instance->strings.words.at[gnep_unbox(value)].bytes;
}

void gnep_expand_fail_string(gnep_expander *x, const gnep_ir *ir, double value) {
  if (ir->kind == GNEP_IR_VALUE)
    gnep_fail(x, ir, NULL, "'%s' is the string \"%s\", where a number is needed", ir->symbol->name,
              string_of(x, value));
  gnep_fail(x, ir, NULL, "this is the string \"%s\", where a number is needed", string_of(x, value));
}

static double constant_for(gnep_expander *x, const gnep_ir *ir, const char *context) {
  const char *outer = x->context;
  x->context = context;
  double value = gnep_constant(x, ir);
  x->context = outer;
  return value;
}

double gnep_expand_number_for(gnep_expander *x, const gnep_ir *ir, const char *context) {
  double value = constant_for(x, ir, context);
  if (isnan(value))
    gnep_expand_fail_string(x, ir, value);
  return value;
}

bool gnep_expand_holds(gnep_expander *x, const gnep_ir *condition) {
  return gnep_expand_number_for(x, condition, "this condition") != 0;
}

double gnep_key_value(gnep_expander *x, const gnep_ir *ir) {
  if (ir->kind == GNEP_IR_INDEX)
    return x->frame[ir->index];
  double value = constant_for(x, ir, "a subscript or an element of a set");
  if (isnan(value))
    return value;
  if (value != floor(value) || !(fabs(value) < 0x1p52))
    gnep_fail(x, ir, value != floor(value) ? "round it with floor(...) or ceil(...)" : NULL,
              "a subscript or an element of a set must be an integer or a string, but this is %.17g", value);
  return value + 0.0;
}

/* The two commonest operators are spared the call. */
static double compute(gnep_op op, double a, double b, double c) {
  switch (op) {
  case GNEP_OP_MULTIPLY: return a * b;
  case GNEP_OP_ADD: return a + b;
  default: return gnep_apply(op, a, b, c);
  }
}

static const char *sign_of(gnep_op op) {
  switch (op) {
  case GNEP_OP_POWER: return "^";
  case GNEP_OP_DIVIDE: return "/";
  case GNEP_OP_MULTIPLY: return "*";
  default: return "+";
  }
}

double gnep_expand_fold(gnep_expander *x, const gnep_ir *at, gnep_op op, double a, double b, double c) {
  double value = compute(op, a, b, c);
  if (isfinite(value))
    return value;
  if (op == GNEP_OP_DIVIDE && b == 0)
    gnep_fail(x, at, NULL, "this divides %g by zero", a);
  if (!isnan(value) && a != 0) /* an infinite bound, or an overflow such as exp(1000) */
    return value;
  if (gnep_operators[op].name)
    gnep_fail(x, at, NULL, "%s(%g) is not a number", gnep_operators[op].name, a);
  if (!isnan(value) && op != GNEP_OP_POWER)
    return value;
  gnep_fail(x, at, NULL, "(%g) %s (%g) is not a number", a, sign_of(op), b);
}

/* Strings are ordered by their bytes, and equal no number. */
static double compare(gnep_expander *x, const gnep_ir *ir) {
  double a = gnep_constant(x, ir->args[0]), b = gnep_constant(x, ir->args[1]);
  if (ir->op == GNEP_OP_EQUAL)
    return a == b || gnep_bits(a) == gnep_bits(b);
  if (isnan(a) != isnan(b))
    gnep_expand_fail_string(x, ir->args[isnan(b) != 0], isnan(a) ? a : b);
  int order = isnan(a) ? strcmp(string_of(x, a), string_of(x, b)) : (a > b) - (a < b);
  return gnep_apply(ir->op, order, 0, 0);
}

static double operate(gnep_expander *x, const gnep_ir *ir) {
  if (gnep_is_comparison(ir->op))
    return compare(x, ir);
  double a = gnep_expand_number(x, ir->args[0]);
  return gnep_expand_fold(x, ir, ir->op, a, ir->count > 1 ? gnep_expand_number(x, ir->args[1]) : 0, 0);
}

static double modulo(gnep_expander *x, const gnep_ir *ir) {
  double a = gnep_expand_number_for(x, ir->args[0], "the argument of mod"),
         b = gnep_expand_number_for(x, ir->args[1], "the argument of mod");
  bool small = a >= 0 && a < 0x1p31 && b >= 1 && b < 0x1p31 && a == (int)a && b == (int)b;
  double rest = small ? (int)a % (int)b : fmod(a, b);
  if (isnan(rest))
    gnep_fail(x, ir, NULL, "mod(%g, %g) is not a number", a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest + 0.0;
}

typedef struct {
  const gnep_ir *ir;
  double value;
  bool any;
} reduction;

static void reduce_one(gnep_expander *x, void *context) {
  reduction *so_far = context;
  double value = gnep_expand_number(x, so_far->ir->args[0]);
  so_far->value =
      so_far->any ? gnep_expand_fold(x, so_far->ir, so_far->ir->op, so_far->value, value, 0) : value;
  so_far->any = true;
}

static double reduce(gnep_expander *x, const gnep_ir *ir) {
  if (ir->kind == GNEP_IR_SHARED)
    return gnep_constant(x, ir->args[0]);
  const gnep_ir *shortcut = gnep_shortcut_of(x, ir);
  if (shortcut)
    return gnep_constant(x, shortcut);
  reduction so_far = {ir, ir->op == GNEP_OP_MULTIPLY, false};
  gnep_expand_each(x, ir->loop, reduce_one, &so_far);
  if (!so_far.any && gnep_operators[ir->op].name)
    gnep_fail(x, ir, NULL, "this '%s' runs over nothing", gnep_operators[ir->op].name);
  return so_far.value;
}

static double is_member(gnep_expander *x, const gnep_ir *ir) {
  double key[GNEP_MOST_SUBSCRIPTS] = {0};
  gnep_set range;
  for (int k = 0; k < ir->args[0]->count; k++) {
    double value = constant_for(x, ir->args[0]->args[k], "an element of a set");
    key[k] = value == 0 ? 0 : value;
  }
  return gnep_set_find(gnep_set_of(x, ir->args[1], &range), key) >= 0;
}

static double cardinality(gnep_expander *x, const gnep_ir *ir) {
  gnep_set range;
  return gnep_set_of(x, ir->args[0], &range)->count;
}

static double value_of(gnep_expander *x, const gnep_ir *ir) {
  gnep_store *store = gnep_store_of(x, ir->symbol, ir);
  int element = gnep_element_of(x, ir, store);
  return isnan(store->values[element]) ? gnep_demand_element(x, ir->symbol, element, false, ir)
                                       : store->values[element];
}

static double add(gnep_expander *x, const gnep_ir *ir) {
  double sum = gnep_expand_number(x, ir->args[0]);
  for (int i = 1; i < ir->count; i++)
    sum = gnep_expand_fold(x, ir, GNEP_OP_ADD, sum, gnep_expand_number(x, ir->args[i]), 0);
  return sum;
}

/* For a variable where a constant must stand. */
static const char *remedy_for(const char *context) {
  if (!strcmp(context, "a bound"))
    return "write it as a constraint: subject to ...;";
  return !strcmp(context, "a param") ? "use let in place of param" : NULL;
}

double gnep_constant(gnep_expander *x, const gnep_ir *ir) {
  switch (ir->kind) {
  case GNEP_IR_NUMBER: return ir->number;
  case GNEP_IR_STRING: return gnep_box(GNEP_BOX_STRING, ir->index);
  case GNEP_IR_INDEX: return x->frame[ir->index];
  case GNEP_IR_VALUE: return value_of(x, ir);
  case GNEP_IR_ADD: return add(x, ir);
  case GNEP_IR_OPERATE: return operate(x, ir);
  case GNEP_IR_IF: return gnep_constant(x, ir->args[gnep_expand_number(x, ir->args[0]) != 0 ? 1 : 2]);
  case GNEP_IR_GIVEN: return gnep_constant(x, ir->args[0]);
  case GNEP_IR_REDUCE:
  case GNEP_IR_SHARED: return gnep_memoized(x, ir, false, reduce);
  case GNEP_IR_FLOOR: return floor(gnep_expand_number_for(x, ir->args[0], "the argument of floor")) + 0.0;
  case GNEP_IR_CEIL: return ceil(gnep_expand_number_for(x, ir->args[0], "the argument of ceil")) + 0.0;
  case GNEP_IR_MOD: return modulo(x, ir);
  case GNEP_IR_CARD: return cardinality(x, ir);
  case GNEP_IR_MEMBER: return is_member(x, ir);
  case GNEP_IR_MULTIPLIER: gnep_fail(x, ir, NULL, "%s must be constant, but a multiplier is not", x->context);
  default:
    gnep_fail(x, ir, remedy_for(x->context), "%s must be constant, but '%s' is a variable", x->context,
              ir->symbol->name);
  }
}
