/* A pattern: a small expression in a few leaves (variables or rows) and constants. A term is an instance of
 * one, multiplied by its constant 0, the coefficient. A term whose coefficient is 0 is 0 everywhere. */
#ifndef GNEP_PATTERN_H
#define GNEP_PATTERN_H

#include <stdbool.h>
#include <stdint.h>

enum { GNEP_MOST_LEAVES = 64 };

typedef enum {
  GNEP_OP_LEAF,     /* the leaf numbered operand[0] */
  GNEP_OP_CONSTANT, /* the term's constant numbered operand[0] */
  GNEP_OP_NUMBER,
  GNEP_OP_ADD,
  GNEP_OP_SUBTRACT,
  GNEP_OP_MULTIPLY,
  GNEP_OP_DIVIDE,
  GNEP_OP_NEGATE,
  GNEP_OP_POWER,
  GNEP_OP_SCALE, /* a * b, but 0 when a is 0, whatever b is */
  GNEP_OP_LESS,
  GNEP_OP_AT_MOST,
  GNEP_OP_EQUAL,
  GNEP_OP_NOT,
  GNEP_OP_SELECT, /* if a then b else c */
  GNEP_OP_MIN,
  GNEP_OP_MAX,
  GNEP_OP_LOGSUMEXP, /* log(exp(a) + exp(b)) */
  GNEP_OP_ABS,
  GNEP_OP_EXP,
  GNEP_OP_LOG,
  GNEP_OP_LOG2,
  GNEP_OP_LOG10,
  GNEP_OP_SQRT,
  GNEP_OP_SIN,
  GNEP_OP_COS,
  GNEP_OP_TAN,
  GNEP_OP_ASIN,
  GNEP_OP_ACOS,
  GNEP_OP_ATAN,
  GNEP_OP_SINH,
  GNEP_OP_COSH,
  GNEP_OP_TANH,
  GNEP_OP_ERF,
  GNEP_OP_NORMCDF,
  GNEP_OP_COUNT
} gnep_op;

typedef struct {
  const char *name; /* of a function of the language, otherwise NULL */
  const char *form; /* as C, with A, B and C for the operands; NULL where `function` is called by its name */
  double (*function)(double);
  int arity;
  bool smooth;
} gnep_operator;

extern const gnep_operator gnep_operators[GNEP_OP_COUNT];

double gnep_logsumexp(double a, double b);

/* What the generated code computes for the operator. */
double gnep_apply(gnep_op op, double a, double b, double c);

/* Operands are earlier nodes. */
typedef struct {
  gnep_op op;
  int operand[3];
  double number; /* of a literal; on abs or a comparison, 1 says that the branches join smoothly */
} gnep_node;

/* A second derivative that is not identically zero; first <= second. */
typedef struct {
  int first, second;
  int node;
} gnep_curvature;

/* Loops over `count` terms. `leaf` indexes `u`; it and `constant` hold the terms one after another, as do the
 * outputs. The first-order kernel writes values and gradients, the second-order one only its `derivative`. */
typedef void (*gnep_kernel)(long count, const int *leaf, const double *constant, const double *u,
                            double *value, double *derivative);

typedef struct gnep_pattern {
  int leaves, constants; /* the coefficient counts */
  uint64_t given;        /* bit k: players take leaf k as fixed */
  int curvatures;
  const gnep_curvature *curvature;
  gnep_kernel first_order, second_order;

  /* The expression without its coefficient, for proofs and explanations. Nodes up to `value` compute the
   * value. */
  const gnep_node *nodes;
  int node_count, value;
  const int *gradient; /* a node for each leaf */

  const struct gnep_kinks *kinks; /* or NULL */
  /* For each leaf, the derivative by it as a pattern with the same leaves and constants. It is there only in
   * a game with leaders, and not for gnep_linear. */
  const struct gnep_pattern *const *slopes;
} gnep_pattern;

/* The abs, min, max and comparisons of a pattern's value that a player could move. In `blended` each is
 * replaced by a weight t, a further leaf that is taken as given: max(a, b) is t a + (1 - t) b, and a
 * comparison is t. Its gap is negative where t should be 1, and positive where it should be 0; an equality's
 * is 0 where it holds. */
typedef struct gnep_kinks {
  int count;
  const int *node;
  uint64_t leaves; /* those that their operands depend on */
  const gnep_pattern *blended;
  const gnep_pattern *const *gap; /* with the leaves and constants of `blended` */
} gnep_kinks;

static inline bool gnep_is_comparison(gnep_op op) {
  return op == GNEP_OP_LESS || op == GNEP_OP_AT_MOST || op == GNEP_OP_EQUAL;
}

/* Patterns that the runtime needs for the games that it derives. */
extern const gnep_pattern gnep_linear;       /* c0 u */
extern const gnep_pattern gnep_product;      /* c0 u v */
extern const gnep_pattern gnep_square;       /* c0 u^2 */
extern const gnep_pattern gnep_hinge_square; /* c0 max(u, 0)^2 */

/* Computes nodes [0, count) one by one into `values`. Slow, and never used in solving. */
void gnep_pattern_trace(const gnep_pattern *pattern, int count, const double *leaves, const double *constants,
                        double *values);

/* Whether its value has no kink, branch or jump. */
bool gnep_pattern_is_smooth(const gnep_pattern *pattern);
/* Whether it is linear in the leaves whose bits are set, while the others stay. */
bool gnep_pattern_is_linear(const gnep_pattern *pattern, uint64_t moving);

#endif
