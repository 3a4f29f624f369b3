/* The composition rules: a convex function that rises, of a convex argument, is convex; and their kin. */
#include "runtime/certificate/shape.h"

/* Exponents such as 0.1, 0.2 and 0.7 add up to 1 only to this. */
static const double EXPONENT_ROUNDING = 1e-15;

gnep_shape gnep_shape_constant(double value) {
  return (gnep_shape){.range = gnep_point(value),
                      .convex = true,
                      .concave = true,
                      .intercept = value,
                      .log_convex = value >= 0};
}

gnep_shape gnep_shape_line(const gnep_interval *variable, double slope, double intercept) {
  if (slope == 0)
    return gnep_shape_constant(intercept);
  gnep_interval range =
      gnep_interval_add(gnep_point(intercept), gnep_interval_multiply(gnep_point(slope), *variable));
  return (gnep_shape){range, 1, true, true, false, 0, variable, slope, intercept, 0};
}

static bool is_nonnegative_constant(gnep_shape a) {
  return a.degree == 0 && a.range.low >= 0;
}

static double power_of_sum(gnep_shape a, gnep_shape b) {
  if (a.power == b.power || is_nonnegative_constant(b))
    return a.power;
  return is_nonnegative_constant(a) ? b.power : 0;
}

/* Lines in one variable add exactly, so that a total less the player's own part is seen to be constant. */
gnep_shape gnep_shape_add(gnep_shape a, gnep_shape b) {
  if (a.line ? b.line == a.line || b.degree == 0 : b.line && a.degree == 0)
    return gnep_shape_line(a.line ? a.line : b.line, a.slope + b.slope, a.intercept + b.intercept);
  bool a_is_zero = a.degree == 0 && a.range.low == 0;
  return (gnep_shape){.range = gnep_interval_add(a.range, b.range),
                      .degree = a.degree > b.degree ? a.degree : b.degree,
                      .convex = a.convex && b.convex,
                      .concave = a.concave && b.concave,
                      .exponents = a_is_zero ? b.exponents : 0,
                      .intercept = a.intercept + b.intercept,
                      .power = power_of_sum(a, b),
                      .log_convex = a.log_convex && b.log_convex};
}

const gnep_shape gnep_shape_unknown = {.range = {-INFINITY, INFINITY}, .degree = GNEP_NOT_POLYNOMIAL};

gnep_shape gnep_shape_scale(gnep_shape a, double factor) {
  if (factor == 0 || !isfinite(factor))
    return factor == 0 ? gnep_shape_constant(0) : gnep_shape_unknown;
  return (gnep_shape){gnep_interval_multiply(a.range, gnep_point(factor)),
                      a.degree,
                      factor > 0 ? a.convex : a.concave,
                      factor > 0 ? a.concave : a.convex,
                      factor > 0 && a.log_convex,
                      factor > 0 ? a.exponents : -a.exponents,
                      a.line,
                      factor * a.slope,
                      factor * a.intercept,
                      factor > 0 ? a.power : 0};
}

/* f(a), where f bends and slopes as the signs say over a's range; a slope of 0 stands for both ways. */
static gnep_shape compose(gnep_shape a, int bend, int slope) {
  bool affine = a.convex && a.concave;
  gnep_shape result = gnep_shape_unknown;
  result.convex = bend > 0 && (affine || (slope > 0 ? a.convex : slope < 0 && a.concave));
  result.concave = bend < 0 && (affine || (slope > 0 ? a.concave : slope < 0 && a.convex));
  return result;
}

static int sign_of(gnep_interval range) {
  if (range.low >= 0)
    return 1;
  return range.high <= 0 ? -1 : 0;
}

static double exponents_of(gnep_shape a) {
  if (a.exponents != 0)
    return a.exponents;
  if (a.concave && a.range.low >= 0)
    return 1;
  return a.convex && a.range.high <= 0 ? -1 : 0;
}

static gnep_shape power(gnep_shape a, double p) {
  if (p == 0 || p == 1)
    return p == 0 ? gnep_shape_constant(1) : a;
  int sign = sign_of(a.range);
  bool whole = p == floor(p), even = fmod(p, 2) == 0;
  gnep_shape result;
  if (!whole) /* the base's domain is convex if the base is concave, and is everything if the base is positive
               */
    result = a.concave || sign > 0 ? compose(a, p > 1 || p < 0 ? 1 : -1, p > 0 ? 1 : -1) : gnep_shape_unknown;
  else if (p > 0)
    result = even ? compose(a, 1, sign) : compose(a, sign, 1);
  else
    result = even ? compose(a, sign != 0, -sign) : compose(a, sign, -1);
  result.degree = p == 2 && a.degree == 1 ? 2 : GNEP_NOT_POLYNOMIAL;
  result.exponents = p > 0 ? p * gnep_max(0, exponents_of(a)) : 0;
  result.convex |= p < 0 && exponents_of(a) > 0;
  bool is_convex_power = result.convex && (sign > 0 || (a.degree == 1 && even));
  bool is_concave_base = a.concave && (sign > 0 || !whole);
  if (p > 1 ? is_convex_power : is_concave_base)
    result.power = p;
  double degree = a.power * p; /* a norm, or a CES aggregate, raised to this */
  result.convex |= a.power > 1 && degree >= 1 - EXPONENT_ROUNDING;
  if (a.power < 1 && degree > 0)
    result.exponents = degree;
  return result;
}

static gnep_shape multiply(const gnep_node *nodes, const gnep_node *node, gnep_shape a, gnep_shape b) {
  if (a.degree == 0 || b.degree == 0)
    return a.degree == 0 ? gnep_shape_scale(b, a.range.low) : gnep_shape_scale(a, b.range.low);
  if (node->operand[0] == node->operand[1])
    return power(a, 2);
  gnep_shape result = gnep_shape_unknown;
  result.degree = a.degree == 1 && b.degree == 1 ? 2 : GNEP_NOT_POLYNOMIAL;
  if (a.line && a.line == b.line) {
    result.convex = a.slope * b.slope > 0;
    result.concave = a.slope * b.slope < 0;
  }
  double sign = exponents_of(a) * exponents_of(b);
  result.exponents = sign == 0 ? 0 : copysign(fabs(exponents_of(a)) + fabs(exponents_of(b)), sign);
  for (int k = 0; k < 2; k++) { /* u log(u) */
    const gnep_node *factor = &nodes[node->operand[k]];
    result.convex |=
        (factor->op == GNEP_OP_LOG || factor->op == GNEP_OP_LOG2 || factor->op == GNEP_OP_LOG10) &&
        factor->operand[0] == node->operand[1 - k] && (k ? a : b).degree == 1;
  }
  return result;
}

/* Two lines in one variable, as in a contest's share x / (x + rivals), give a constant plus a multiple of 1 /
 * b. */
static gnep_shape divide(gnep_shape a, gnep_shape b) {
  if (b.degree == 0)
    return gnep_shape_scale(a, 1 / b.range.low);
  if (a.degree > 0 && (!a.line || a.line != b.line))
    return gnep_shape_unknown;
  double ratio = a.degree == 0 ? 0 : a.slope / b.slope,
         rest = a.degree == 0 ? a.range.low : a.intercept - ratio * b.intercept;
  return rest == 0 && a.degree > 0
             ? gnep_shape_unknown
             : gnep_shape_add(gnep_shape_constant(ratio), gnep_shape_scale(power(b, -1), rest));
}

static gnep_shape curvature(const gnep_node *nodes, const gnep_node *node, const gnep_shape *operand) {
  gnep_shape a = operand[0], b = operand[1], result = gnep_shape_unknown;
  int sign = sign_of(a.range);
  switch (node->op) {
  case GNEP_OP_ADD: return gnep_shape_add(a, b);
  case GNEP_OP_SUBTRACT: return gnep_shape_add(a, gnep_shape_scale(b, -1));
  case GNEP_OP_NEGATE: return gnep_shape_scale(a, -1);
  case GNEP_OP_SCALE:
  case GNEP_OP_MULTIPLY: return multiply(nodes, node, a, b);
  case GNEP_OP_DIVIDE: return divide(a, b);
  case GNEP_OP_POWER:
    if (b.degree == 0)
      return power(a, b.range.low);
    if (a.degree == 0 && a.range.low > 0)
      return compose(b, 1, a.range.low > 1 ? 1 : -1);
    return gnep_shape_unknown;
  case GNEP_OP_SELECT: return a.degree == 0 ? operand[a.range.low != 0 ? 1 : 2] : gnep_shape_unknown;
  case GNEP_OP_MIN: result.concave = a.concave && b.concave; return result;
  case GNEP_OP_LOGSUMEXP:
  case GNEP_OP_MAX: result.convex = a.convex && b.convex; return result;
  case GNEP_OP_ABS:
  case GNEP_OP_COSH: return compose(a, 1, sign);
  case GNEP_OP_EXP: result.log_convex = result.convex = a.convex; return result;
  case GNEP_OP_SQRT: return power(a, 0.5);
  case GNEP_OP_LOG:
  case GNEP_OP_LOG2:
  case GNEP_OP_LOG10:
    result.concave = a.concave || a.exponents > 0;
    result.convex = a.log_convex;
    return result;
  case GNEP_OP_SINH: return compose(a, sign, 1);
  case GNEP_OP_ATAN:
  case GNEP_OP_TANH:
  case GNEP_OP_NORMCDF:
  case GNEP_OP_ERF: return compose(a, -sign, 1);
  default: return gnep_shape_unknown;
  }
}

static gnep_shape operate(const gnep_node *nodes, const gnep_node *node, const gnep_shape *known) {
  gnep_shape operand[3] = {0};
  gnep_interval range[3] = {0};
  gnep_regularity regularity = GNEP_SMOOTH;
  bool constant = true;
  for (int k = 0; k < gnep_operators[node->op].arity; k++) {
    operand[k] = known[node->operand[k]];
    range[k] = operand[k].range;
    constant &= operand[k].degree == 0;
  }
  if (constant)
    return gnep_shape_constant(gnep_apply(node->op, range[0].low, range[1].low, range[2].low));
  gnep_shape result = curvature(nodes, node, operand);
  if (node->op == GNEP_OP_SELECT && operand[0].degree > 0) {
    gnep_op extreme = gnep_select_as_extreme(nodes, node, known);
    if (extreme != GNEP_OP_SELECT)
      result = curvature(nodes, &(gnep_node){.op = extreme}, operand + 1);
  }
  if (result.degree > 0 && !result.line)
    result.range = gnep_interval_apply(node->op, range, &regularity);
  result.concave |= result.exponents > 0 && result.exponents <= 1 + EXPONENT_ROUNDING;
  result.convex |= result.exponents < 0 && result.exponents >= -1 - EXPONENT_ROUNDING;
  return result;
}

static gnep_shape take_branch(const gnep_node *node, double value, const gnep_shape *known,
                              const double *values) {
  bool is_first = value == values[node->operand[0]];
  if (gnep_is_comparison(node->op))
    return gnep_shape_constant(value);
  if (node->op == GNEP_OP_ABS)
    return gnep_shape_scale(known[node->operand[0]], is_first ? 1 : -1);
  return known[node->operand[!is_first]];
}

gnep_shape gnep_shape_of_term(const gnep_term *term, const gnep_shape *leaves, gnep_shape *scratch,
                              const double *branches) {
  const gnep_pattern *pattern = term->pattern;
  for (int i = 0; i <= pattern->value; i++) {
    const gnep_node *node = &pattern->nodes[i];
    bool chooses = !gnep_operators[node->op].smooth && node->op != GNEP_OP_SELECT && node->op != GNEP_OP_NOT;
    if (node->op == GNEP_OP_LEAF)
      scratch[i] = leaves[node->operand[0]];
    else if (node->op == GNEP_OP_CONSTANT || node->op == GNEP_OP_NUMBER)
      scratch[i] =
          gnep_shape_constant(node->op == GNEP_OP_NUMBER ? node->number : term->constant[node->operand[0]]);
    else if (branches && chooses)
      scratch[i] = take_branch(node, branches[i], scratch, branches);
    else
      scratch[i] = operate(pattern->nodes, node, scratch);
  }
  return gnep_shape_scale(scratch[pattern->value], term->constant[0]);
}
