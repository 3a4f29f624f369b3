/* The table of operators, and the patterns that need no generated code. */
#include "runtime/game/pattern.h"

#include "runtime/base/numeric.h"

#include <math.h>
#include <stddef.h>

#define SMOOTH_FUNCTION(f)                                                                                   \
  { #f, NULL, f, 1, true }

/* Through erfc, which keeps its digits in the lower tail. */
static double normcdf(double x) {
  return erfc(-x * M_SQRT1_2) / 2;
}

double gnep_logsumexp(double a, double b) {
  if (a == b)
    return a + M_LN2;
  return a > b ? a + log1p(exp(b - a)) : b + log1p(exp(a - b));
}

const gnep_operator gnep_operators[GNEP_OP_COUNT] = {
    [GNEP_OP_LEAF] = {NULL, NULL, NULL, 0, true},
    [GNEP_OP_CONSTANT] = {NULL, NULL, NULL, 0, true},
    [GNEP_OP_NUMBER] = {NULL, NULL, NULL, 0, true},
    [GNEP_OP_ADD] = {NULL, "A + B", NULL, 2, true},
    [GNEP_OP_SUBTRACT] = {NULL, "A - B", NULL, 2, true},
    [GNEP_OP_MULTIPLY] = {NULL, "A * B", NULL, 2, true},
    [GNEP_OP_DIVIDE] = {NULL, "A / B", NULL, 2, true},
    /* For "-A", upstream libtcc wants a symbol of its own runtime, which is not linked. */
    [GNEP_OP_NEGATE] = {NULL, "A * -1", NULL, 1, true},
    [GNEP_OP_POWER] = {NULL, "pow(A, B)", NULL, 2, true},
    [GNEP_OP_SCALE] = {NULL, "A == zero ? zero : A * B", NULL, 2, true},
    [GNEP_OP_LESS] = {NULL, "A < B", NULL, 2, false},
    [GNEP_OP_AT_MOST] = {NULL, "A <= B", NULL, 2, false},
    [GNEP_OP_EQUAL] = {NULL, "A == B", NULL, 2, false},
    [GNEP_OP_NOT] = {NULL, "1 - A", NULL, 1, false},
    [GNEP_OP_SELECT] = {NULL, "A != zero ? B : C", NULL, 3, false},
    [GNEP_OP_MIN] = {"min", "A <= B ? A : B < A ? B : A + B", NULL, 2, false},
    [GNEP_OP_MAX] = {"max", "B <= A ? A : A < B ? B : A + B", NULL, 2, false},
    [GNEP_OP_LOGSUMEXP] = {"logsumexp", "f_logsumexp(A, B)", NULL, 2, true},
    [GNEP_OP_ABS] = {"abs", NULL, fabs, 1, false},
    [GNEP_OP_EXP] = SMOOTH_FUNCTION(exp),
    [GNEP_OP_LOG] = SMOOTH_FUNCTION(log),
    [GNEP_OP_LOG2] = SMOOTH_FUNCTION(log2),
    [GNEP_OP_LOG10] = SMOOTH_FUNCTION(log10),
    [GNEP_OP_SQRT] = SMOOTH_FUNCTION(sqrt),
    [GNEP_OP_SIN] = SMOOTH_FUNCTION(sin),
    [GNEP_OP_COS] = SMOOTH_FUNCTION(cos),
    [GNEP_OP_TAN] = SMOOTH_FUNCTION(tan),
    [GNEP_OP_ASIN] = SMOOTH_FUNCTION(asin),
    [GNEP_OP_ACOS] = SMOOTH_FUNCTION(acos),
    [GNEP_OP_ATAN] = SMOOTH_FUNCTION(atan),
    [GNEP_OP_SINH] = SMOOTH_FUNCTION(sinh),
    [GNEP_OP_COSH] = SMOOTH_FUNCTION(cosh),
    [GNEP_OP_TANH] = SMOOTH_FUNCTION(tanh),
    [GNEP_OP_ERF] = SMOOTH_FUNCTION(erf),
    [GNEP_OP_NORMCDF] = SMOOTH_FUNCTION(normcdf),
};

/* Truth values are 0 and 1. The minimum or maximum of a NaN is NaN, so that a value outside a domain is not
 * hidden. */
double gnep_apply(gnep_op op, double a, double b, double c) {
  switch (op) {
  case GNEP_OP_ADD: return a + b;
  case GNEP_OP_SUBTRACT: return a - b;
  case GNEP_OP_MULTIPLY: return a * b;
  case GNEP_OP_DIVIDE: return a / b;
  case GNEP_OP_NEGATE: return -a;
  case GNEP_OP_POWER: return pow(a, b);
  case GNEP_OP_SCALE: return a == 0 ? 0 : a * b;
  case GNEP_OP_LESS: return a < b;
  case GNEP_OP_AT_MOST: return a <= b;
  case GNEP_OP_EQUAL: return a == b;
  case GNEP_OP_NOT: return 1 - a;
  case GNEP_OP_SELECT: return a != 0 ? b : c;
  case GNEP_OP_MIN: return isunordered(a, b) ? a + b : gnep_min(b, a);
  case GNEP_OP_MAX: return isunordered(a, b) ? a + b : gnep_max(b, a);
  case GNEP_OP_LOGSUMEXP: return gnep_logsumexp(a, b);
  default: return gnep_operators[op].function(a);
  }
}

void gnep_pattern_trace(const gnep_pattern *pattern, int count, const double *leaves, const double *constants,
                        double *values) {
  for (int i = 0; i < count; i++) {
    const gnep_node *node = &pattern->nodes[i];
    double in[3] = {0};
    for (int k = 0; k < gnep_operators[node->op].arity; k++)
      in[k] = values[node->operand[k]];
    switch (node->op) {
    case GNEP_OP_LEAF: values[i] = leaves[node->operand[0]]; break;
    case GNEP_OP_CONSTANT: values[i] = constants[node->operand[0]]; break;
    case GNEP_OP_NUMBER: values[i] = node->number; break;
    default: values[i] = gnep_apply(node->op, in[0], in[1], in[2]);
    }
  }
}

/* A kernel that runs `statement` for each term i. */
#define KERNEL(name, statement)                                                                              \
  static void name(long count, const int *leaf, const double *c, const double *u, double *value,             \
                   double *derivative) {                                                                     \
    (void)leaf, (void)u, (void)value;                                                                        \
    for (long i = 0; i < count; i++) {                                                                       \
      statement; /* NOLINT(bugprone-macro-parentheses): a statement cannot be bracketed */                   \
    }                                                                                                        \
  }

/* NOLINTBEGIN(readability-non-const-parameter): the signature is gnep_kernel's */
KERNEL(linear_first, derivative[i] = c[i]; value[i] = c[i] == 0 ? 0 : c[i] * u[leaf[i]])
KERNEL(product_first, derivative[2 * i] = c[i] * u[leaf[2 * i + 1]];
       derivative[2 * i + 1] = c[i] * u[leaf[2 * i]]; value[i] = derivative[2 * i] * u[leaf[2 * i]])
KERNEL(product_second, derivative[i] = c[i])
KERNEL(square_first, derivative[i] = 2 * c[i] * u[leaf[i]]; value[i] = c[i] * u[leaf[i]] * u[leaf[i]])
KERNEL(square_second, derivative[i] = 2 * c[i])
KERNEL(hinge_first, double part = u[leaf[i]] < 0 ? 0 : u[leaf[i]]; derivative[i] = 2 * c[i] * part;
       value[i] = c[i] * part * part)
KERNEL(hinge_second, derivative[i] = u[leaf[i]] < 0 ? 0 : 2 * c[i])
/* NOLINTEND(readability-non-const-parameter) */

static const gnep_node linear_nodes[] = {{GNEP_OP_LEAF, {0}, 0}, {GNEP_OP_NUMBER, {0}, 1}};
static const gnep_node product_nodes[] = {
    {GNEP_OP_LEAF, {0}, 0}, {GNEP_OP_LEAF, {1}, 0}, {GNEP_OP_MULTIPLY, {0, 1}, 0}, {GNEP_OP_NUMBER, {0}, 1}};
static const gnep_node square_nodes[] = {{GNEP_OP_LEAF, {0}, 0},
                                         {GNEP_OP_NUMBER, {0}, 2},
                                         {GNEP_OP_POWER, {0, 1}, 0},
                                         {GNEP_OP_MULTIPLY, {1, 0}, 0}};
static const gnep_node hinge_nodes[] = {{GNEP_OP_LEAF, {0}, 0},       {GNEP_OP_NUMBER, {0}, 0},
                                        {GNEP_OP_NUMBER, {0}, 2},     {GNEP_OP_MAX, {0, 1}, 0},
                                        {GNEP_OP_POWER, {3, 2}, 0},   {GNEP_OP_MULTIPLY, {2, 3}, 0},
                                        {GNEP_OP_AT_MOST, {1, 0}, 0}, {GNEP_OP_MULTIPLY, {2, 6}, 0}};

const gnep_pattern gnep_linear = {
    1, 1, 0, 0, NULL, linear_first, NULL, linear_nodes, 2, 0, (const int[]){1}, NULL, NULL};
const gnep_pattern gnep_product = {2,
                                   1,
                                   0,
                                   1,
                                   &(const gnep_curvature){0, 1, 3},
                                   product_first,
                                   product_second,
                                   product_nodes,
                                   4,
                                   2,
                                   (const int[]){1, 0},
                                   NULL,
                                   NULL};
const gnep_pattern gnep_square = {1,
                                  1,
                                  0,
                                  1,
                                  &(const gnep_curvature){0, 0, 1},
                                  square_first,
                                  square_second,
                                  square_nodes,
                                  4,
                                  2,
                                  (const int[]){3},
                                  NULL,
                                  NULL};
const gnep_pattern gnep_hinge_square = {1,
                                        1,
                                        0,
                                        1,
                                        &(const gnep_curvature){0, 0, 7},
                                        hinge_first,
                                        hinge_second,
                                        hinge_nodes,
                                        8,
                                        4,
                                        (const int[]){5},
                                        NULL,
                                        NULL};

bool gnep_pattern_is_smooth(const gnep_pattern *pattern) {
  for (int i = 0; i <= pattern->value; i++)
    if (!gnep_operators[pattern->nodes[i].op].smooth)
      return false;
  return true;
}

bool gnep_pattern_is_linear(const gnep_pattern *pattern, uint64_t moving) {
  for (int h = 0; h < pattern->curvatures; h++)
    if ((moving >> pattern->curvature[h].first & 1) && (moving >> pattern->curvature[h].second & 1))
      return false;
  return gnep_pattern_is_smooth(pattern);
}
