/* Symbolic differentiation, on a graph that shares equal subexpressions and simplifies as it is built.
 * The modeller's own expression is only shared, never simplified, so that it keeps its domain. */
#include "compiler/4_codegen/patterns.h"

#include <math.h>
#include <string.h>

typedef struct {
  gnep_pool *scratch;
  GNEP_VECTOR(gnep_node) nodes;
  gnep_dictionary numbered;       /* the nodes, by content */
  GNEP_VECTOR(uint64_t) leaves;   /* by node: those that it depends on */
  gnep_dictionary differentiated; /* pairs of a node and a leaf */
  gnep_ints derivatives;          /* their derivatives' nodes */
} graph;

static uint64_t leaves_of(const graph *g, int node) {
  return g->leaves.at[node];
}

static int share(graph *g, gnep_op op, int a, int b, int c, double number) {
  gnep_node node = {op, {a, b, c}, number};
  int index = gnep_dictionary_add(&g->numbered, &node, sizeof node);
  if (index == g->nodes.count) {
    uint64_t leaves = op == GNEP_OP_LEAF ? (uint64_t)1 << a : 0;
    for (int k = 0; k < gnep_operators[op].arity; k++)
      leaves |= leaves_of(g, node.operand[k]);
    GNEP_PUSH(g->scratch, g->nodes, node);
    GNEP_PUSH(g->scratch, g->leaves, leaves);
  }
  return index;
}

static int number(graph *g, double value) {
  return share(g, GNEP_OP_NUMBER, 0, 0, 0, value + 0.0);
}

/* The node's value if it is a number, and otherwise NaN. */
static double literal(const graph *g, int node) {
  return g->nodes.at[node].op == GNEP_OP_NUMBER ? g->nodes.at[node].number : NAN;
}

static int unary(graph *g, gnep_op op, int a) {
  if (op == GNEP_OP_NEGATE && !isnan(literal(g, a)))
    return number(g, -literal(g, a));
  if (op == GNEP_OP_NEGATE && g->nodes.at[a].op == GNEP_OP_NEGATE)
    return g->nodes.at[a].operand[0];
  return share(g, op, a, 0, 0, 0);
}

static int binary(graph *g, gnep_op op, int a, int b) {
  double x = literal(g, a), y = literal(g, b);
  bool product = op == GNEP_OP_MULTIPLY || op == GNEP_OP_SCALE,
       sum = op == GNEP_OP_ADD || op == GNEP_OP_SUBTRACT;
  if (!isnan(x) && !isnan(y) && isfinite(gnep_apply(op, x, y, 0)))
    return number(g, gnep_apply(op, x, y, 0));
  if ((product && (x == 0 || y == 0)) || (op == GNEP_OP_DIVIDE && x == 0))
    return number(g, 0);
  if (sum ? y == 0 : y == 1 && (product || op == GNEP_OP_DIVIDE || op == GNEP_OP_POWER))
    return a;
  if (sum ? x == 0 : product && fabs(x) == 1)
    return op == GNEP_OP_SUBTRACT || x == -1 ? unary(g, GNEP_OP_NEGATE, b) : b;
  if (product && y == -1)
    return unary(g, GNEP_OP_NEGATE, a);
  if (op == GNEP_OP_POWER && y == 0)
    return number(g, 1);
  op = op == GNEP_OP_SCALE && !isnan(x) ? GNEP_OP_MULTIPLY : op;
  bool swapped = (op == GNEP_OP_ADD || op == GNEP_OP_MULTIPLY) && a > b;
  return share(g, op, swapped ? b : a, swapped ? a : b, 0, 0);
}

static int choose(graph *g, int condition, int yes, int no) {
  return yes == no ? yes : share(g, GNEP_OP_SELECT, condition, yes, no, 0);
}

/* A constant factor of 0 silences the other, whatever that is. */
static bool is_data(const graph *g, int node) {
  return !leaves_of(g, node) && isnan(literal(g, node));
}

static int times(graph *g, int a, int b) {
  if (is_data(g, a) != is_data(g, b) && (leaves_of(g, a) || leaves_of(g, b)))
    return is_data(g, a) ? binary(g, GNEP_OP_SCALE, a, b) : binary(g, GNEP_OP_SCALE, b, a);
  return binary(g, GNEP_OP_MULTIPLY, a, b);
}

static int square(graph *g, int a) {
  return binary(g, GNEP_OP_POWER, a, number(g, 2));
}

static int over(graph *g, double numerator, int a) {
  return binary(g, GNEP_OP_DIVIDE, number(g, numerator), a);
}

static int one_and(graph *g, gnep_op op, int a) {
  return binary(g, op, number(g, 1), a);
}

/* f'(a), where `self` is f(a). */
static int slope(graph *g, gnep_op op, int a, int self) {
  switch (op) {
  case GNEP_OP_NEGATE: return number(g, -1);
  case GNEP_OP_EXP: return self;
  case GNEP_OP_LOG: return over(g, 1, a);
  case GNEP_OP_LOG2: return over(g, M_LOG2E, a);
  case GNEP_OP_LOG10: return over(g, M_LOG10E, a);
  case GNEP_OP_SQRT: return over(g, 0.5, self);
  case GNEP_OP_SIN: return unary(g, GNEP_OP_COS, a);
  case GNEP_OP_COS: return unary(g, GNEP_OP_NEGATE, unary(g, GNEP_OP_SIN, a));
  case GNEP_OP_TAN: return one_and(g, GNEP_OP_ADD, square(g, self));
  case GNEP_OP_ASIN:
  case GNEP_OP_ACOS:
    return over(g, op == GNEP_OP_ASIN ? 1 : -1,
                unary(g, GNEP_OP_SQRT, one_and(g, GNEP_OP_SUBTRACT, square(g, a))));
  case GNEP_OP_ATAN: return over(g, 1, one_and(g, GNEP_OP_ADD, square(g, a)));
  case GNEP_OP_SINH: return unary(g, GNEP_OP_COSH, a);
  case GNEP_OP_COSH: return unary(g, GNEP_OP_SINH, a);
  case GNEP_OP_TANH: return one_and(g, GNEP_OP_SUBTRACT, square(g, self));
  case GNEP_OP_ERF: {
    int bell = unary(g, GNEP_OP_EXP, unary(g, GNEP_OP_NEGATE, square(g, a)));
    return times(g, number(g, M_2_SQRTPI), bell);
  }
  case GNEP_OP_NORMCDF: {
    int bell = unary(g, GNEP_OP_EXP, times(g, number(g, -0.5), square(g, a)));
    return times(g, number(g, M_2_SQRTPI * M_SQRT1_2 / 2), bell);
  }
  case GNEP_OP_ABS: { /* whose slope at 0 is taken as 0 */
    int zero = number(g, 0), positive = binary(g, GNEP_OP_LESS, zero, a);
    return binary(g, GNEP_OP_SUBTRACT, positive, binary(g, GNEP_OP_LESS, a, zero));
  }
  default: return number(g, NAN);
  }
}

/* d(a^b) = b a^(b - 1) da + a^b log(a) db, where an exponent of 0 silences a^-1 even at a = 0. */
static int power_rule(graph *g, int self, int a, int b, int da, int db) {
  int lower = binary(g, GNEP_OP_POWER, a, binary(g, GNEP_OP_SUBTRACT, b, number(g, 1)));
  int by_base = times(g, binary(g, GNEP_OP_SCALE, b, lower), da);
  if (literal(g, db) == 0)
    return by_base;
  return binary(g, GNEP_OP_ADD, by_base,
                times(g, binary(g, GNEP_OP_SCALE, self, unary(g, GNEP_OP_LOG, a)), db));
}

/* The share of exp(a) in exp(self), times da. */
static int exponential_share(graph *g, int self, int a, int da) {
  return times(g, unary(g, GNEP_OP_EXP, binary(g, GNEP_OP_SUBTRACT, a, self)), da);
}

static int derivative(graph *g, int self, int leaf);

static int chain_rule(graph *g, int self, int leaf) {
  gnep_node node = g->nodes.at[self];
  int a = node.operand[0], b = node.operand[1], arity = gnep_operators[node.op].arity;
  if (node.op == GNEP_OP_LEAF || node.op == GNEP_OP_NOT || gnep_is_comparison(node.op))
    return number(g, node.op == GNEP_OP_LEAF);
  int db = arity > 1 ? derivative(g, b, leaf) : 0;
  if (node.op == GNEP_OP_SELECT)
    return choose(g, a, db, derivative(g, node.operand[2], leaf));
  int da = derivative(g, a, leaf), first;
  switch (node.op) {
  case GNEP_OP_ADD:
  case GNEP_OP_SUBTRACT: return binary(g, node.op, da, db);
  case GNEP_OP_MULTIPLY:
  case GNEP_OP_SCALE:
    first = times(g, da, b);
    return binary(g, GNEP_OP_ADD, first, binary(g, node.op, a, db));
  case GNEP_OP_DIVIDE:
    return binary(g, GNEP_OP_DIVIDE, binary(g, GNEP_OP_SUBTRACT, da, times(g, self, db)), b);
  case GNEP_OP_POWER: return power_rule(g, self, a, b, da, db);
  case GNEP_OP_MIN: return choose(g, binary(g, GNEP_OP_AT_MOST, a, b), da, db);
  case GNEP_OP_MAX: return choose(g, binary(g, GNEP_OP_AT_MOST, b, a), da, db);
  case GNEP_OP_LOGSUMEXP:
    first = exponential_share(g, self, a, da);
    return binary(g, GNEP_OP_ADD, first, exponential_share(g, self, b, db));
  default: return times(g, slope(g, node.op, a, self), da);
  }
}

static int derivative(graph *g, int self, int leaf) {
  if (!(leaves_of(g, self) >> leaf & 1))
    return number(g, 0);
  int key[] = {self, leaf}, entry = gnep_dictionary_add(&g->differentiated, key, sizeof key);
  if (entry == g->derivatives.count) {
    GNEP_PUSH(g->scratch, g->derivatives, -1);
    int result = chain_rule(g, self, leaf);
    g->derivatives.at[entry] = result;
  }
  return g->derivatives.at[entry];
}

static void read_tokens(graph *g, const gnep_token *tokens, int count, gnep_pattern *pattern) {
  int *stack = GNEP_NEW(g->scratch, int, count + 3), depth = 0;
  pattern->constants = 1;
  for (const gnep_token *token = tokens; token < tokens + count; token++) {
    int arity = gnep_operators[token->op].arity, *top = stack + (depth -= arity);
    if (token->op == GNEP_OP_LEAF) {
      int leaf = token->number / 2;
      pattern->leaves = leaf >= pattern->leaves ? leaf + 1 : pattern->leaves;
      pattern->given |= (uint64_t)(token->number % 2) << leaf;
      *top = share(g, GNEP_OP_LEAF, leaf, 0, 0, 0);
    } else if (token->op == GNEP_OP_CONSTANT) {
      *top = share(g, GNEP_OP_CONSTANT, pattern->constants++, 0, 0, 0);
    } else if (token->op == GNEP_OP_NUMBER) {
      *top = number(g, token->number / 2.0);
    } else if (token->op == GNEP_OP_MULTIPLY && (is_data(g, top[0]) || is_data(g, top[1]))) {
      *top = times(g, top[0], top[1]);
    } else {
      *top =
          share(g, (gnep_op)token->op, top[0], arity > 1 ? top[1] : 0, arity > 2 ? top[2] : 0, token->number);
    }
    depth++;
  }
  pattern->value = stack[0];
}

/* Drops the nodes that simplification left unused, keeping the order. `roots` are renumbered. */
static void keep_used(graph *g, gnep_pool *pool, gnep_pattern *pattern, int **roots, int count) {
  int *place = GNEP_NEW(g->scratch, int, g->nodes.count);
  for (int r = 0; r < count; r++)
    place[*roots[r]] = 1;
  for (int i = g->nodes.count - 1; i >= 0; i--)
    for (int k = 0; place[i] && k < gnep_operators[g->nodes.at[i].op].arity; k++)
      place[g->nodes.at[i].operand[k]] = 1;
  for (int i = 0; i < g->nodes.count; i++) {
    gnep_node node = g->nodes.at[i];
    if (!place[i])
      continue;
    for (int k = 0; k < gnep_operators[node.op].arity; k++)
      node.operand[k] = place[node.operand[k]];
    g->nodes.at[place[i] = pattern->node_count++] = node;
  }
  for (int r = 0; r < count; r++)
    *roots[r] = place[*roots[r]];
  pattern->nodes = GNEP_COPY(pool, g->nodes.at, pattern->node_count);
}

static graph new_graph(gnep_pool *pool) {
  gnep_pool *scratch = gnep_pool_new(pool);
  graph g = {.scratch = scratch, .numbered = {.pool = scratch}, .differentiated = {.pool = scratch}};
  GNEP_RESERVE(scratch, g.nodes, 1);
  GNEP_RESERVE(scratch, g.leaves, 1);
  return g;
}

/* Completes a pattern whose value is in the graph, and frees that. */
static gnep_pattern *differentiate(gnep_pool *pool, graph g, gnep_pattern *pattern) {
  gnep_pool *scratch = g.scratch;
  int n = pattern->leaves, *gradient = GNEP_NEW(pool, int, n), rooted = 0;
  int **roots = GNEP_NEW(scratch, int *, 1 + n + n * n);
  gnep_curvature *curvature = GNEP_NEW(pool, gnep_curvature, n * (n + 1) / 2);
  roots[rooted++] = &pattern->value;
  for (int k = 0; k < n; k++)
    *(roots[rooted++] = &gradient[k]) = derivative(&g, pattern->value, k);
  for (int k = 0; k < n; k++)
    for (int l = k; l < n; l++) {
      int node = derivative(&g, gradient[k], l);
      if (literal(&g, node) != 0) {
        curvature[pattern->curvatures] = (gnep_curvature){k, l, node};
        roots[rooted++] = &curvature[pattern->curvatures++].node;
      }
    }
  keep_used(&g, pool, pattern, roots, rooted);
  pattern->gradient = gradient;
  pattern->curvature = curvature;
  gnep_pool_free(scratch);
  return pattern;
}

gnep_pattern *gnep_differentiate_pattern(gnep_pool *pool, const gnep_token *tokens, int count) {
  graph g = new_graph(pool);
  gnep_pattern *pattern = GNEP_NEW(pool, gnep_pattern, 1);
  read_tokens(&g, tokens, count, pattern);
  return differentiate(pool, g, pattern);
}

gnep_pattern *gnep_differentiate_graph(gnep_pool *pool, const gnep_node *nodes, int value,
                                       const gnep_pattern *form) {
  graph g = new_graph(pool);
  int *place = GNEP_NEW(g.scratch, int, value + 1);
  for (int i = 0; i <= value; i++) {
    gnep_node node = nodes[i];
    for (int k = 0; k < gnep_operators[node.op].arity; k++)
      node.operand[k] = place[node.operand[k]];
    place[i] = share(&g, node.op, node.operand[0], node.operand[1], node.operand[2], node.number);
  }
  gnep_pattern *pattern = GNEP_NEW(pool, gnep_pattern, 1);
  *pattern = (gnep_pattern){
      .leaves = form->leaves, .constants = form->constants, .given = form->given, .value = place[value]};
  return differentiate(pool, g, pattern);
}
