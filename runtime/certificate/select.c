/* An `if` that is a min or a max in disguise: in `if a < b then u else v`, u - v is a multiple of a - b. */
#include "runtime/certificate/shape.h"

enum { PARTS = 3 };
/* Coefficients that agree to this share of their terms are taken as equal. */
static const double ROUNDING = 1e-13;

/* An expression as a constant plus a linear form in what is not linear in it. Two arbitrary values of the
 * form stand for all its coefficients. */
typedef struct {
  double part[PARTS], terms[PARTS];
} form;

static form combine(form a, double factor, form b) {
  for (int k = 0; k < PARTS; k++) {
    a.part[k] += factor * b.part[k];
    a.terms[k] += fabs(factor) * b.terms[k];
  }
  return a;
}

static form form_of(const gnep_node *nodes, const gnep_shape *known, int i) {
  const form zero = {0};
  gnep_op op = nodes[i].op;
  int a = nodes[i].operand[0];
  int b = nodes[i].operand[1];
  bool is_product = op == GNEP_OP_MULTIPLY || op == GNEP_OP_SCALE;
  if (known[i].degree == 0)
    return (form){{known[i].range.low}, {fabs(known[i].range.low)}};
  if (op == GNEP_OP_ADD || op == GNEP_OP_SUBTRACT)
    return combine(form_of(nodes, known, a), op == GNEP_OP_ADD ? 1 : -1, form_of(nodes, known, b));
  if (op == GNEP_OP_NEGATE || (is_product && known[a].degree == 0))
    return combine(zero, is_product ? known[a].range.low : -1, form_of(nodes, known, is_product ? b : a));
  if ((is_product || op == GNEP_OP_DIVIDE) && known[b].degree == 0)
    return combine(zero, is_product ? known[b].range.low : 1 / known[b].range.low, form_of(nodes, known, a));
  gnep_random random = gnep_random_stream(0, (uint64_t)i);
  double first = gnep_uniform(&random, 1, 2);
  double second = gnep_uniform(&random, -2, 2);
  return (form){{0, first, second}, {0, first, fabs(second)}};
}

gnep_op gnep_select_as_extreme(const gnep_node *nodes, const gnep_node *select, const gnep_shape *known) {
  const gnep_node *condition = &nodes[select->operand[0]];
  if (condition->op != GNEP_OP_LESS && condition->op != GNEP_OP_AT_MOST)
    return GNEP_OP_SELECT;
  form gap =
      combine(form_of(nodes, known, condition->operand[0]), -1, form_of(nodes, known, condition->operand[1]));
  form step =
      combine(form_of(nodes, known, select->operand[1]), -1, form_of(nodes, known, select->operand[2]));
  int pivot = PARTS - 1;
  while (pivot >= 0 && !(fabs(gap.part[pivot]) > sqrt(ROUNDING) * gap.terms[pivot]))
    pivot--;
  double factor = pivot < 0 ? 0 : step.part[pivot] / gap.part[pivot];
  form rest = combine(step, -factor, gap);
  for (int k = 0; k < PARTS; k++)
    if (!(fabs(rest.part[k]) <= ROUNDING * rest.terms[k]))
      return GNEP_OP_SELECT;
  return factor > 0 ? GNEP_OP_MIN : GNEP_OP_MAX;
}
