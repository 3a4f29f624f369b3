/* Convexity from bounds: the chain rule in interval arithmetic encloses a row's Hessian over all of the
 * player's range. If every matrix in the enclosure is diagonally dominant, the row is convex. This proves,
 * for one, that a small firm's revenue under a curved demand is concave. */
#include "runtime/certificate/shape.h"

typedef struct {
  gnep_examiner *examiner;
  size_t n, stride;
  gnep_interval
      *jets; /* for each local node: its value, n slopes, and the lower triangle of an n by n Hessian */
  bool smooth;
} enclosure;

static bool is_zero(gnep_interval a) {
  return a.low == 0 && a.high == 0;
}

static void add_product(gnep_interval *sum, gnep_interval a, gnep_interval b) {
  if (!is_zero(a) && !is_zero(b))
    *sum = gnep_interval_add(*sum, gnep_interval_multiply(a, b));
}

static void enclose_pattern(enclosure *state, const gnep_own_term *own, gnep_interval *known) {
  const gnep_pattern *pattern = own->term.pattern;
  for (int i = 0; i < pattern->node_count; i++) {
    const gnep_node *node = &pattern->nodes[i];
    int first = node->operand[0];
    gnep_interval operand[3] = {0};
    for (int k = 0; k < gnep_operators[node->op].arity; k++)
      operand[k] = known[node->operand[k]];
    if (node->op == GNEP_OP_LEAF)
      known[i] = own->leaf[first] >= 0
                     ? state->jets[own->leaf[first] * state->stride]
                     : gnep_point(state->examiner->system->values.node[own->term.leaf[first]]);
    else if (node->op == GNEP_OP_CONSTANT || node->op == GNEP_OP_NUMBER)
      known[i] = gnep_point(node->op == GNEP_OP_NUMBER ? node->number : own->term.constant[first]);
    else
      known[i] = gnep_interval_apply(node->op, operand, &state->smooth);
  }
}

static void add_curvature(const enclosure *state, gnep_interval factor, const gnep_interval *a,
                          const gnep_interval *b, gnep_interval *hessian) {
  for (size_t r = 0; r < state->n; r++)
    for (size_t c = 0; c <= r; c++) {
      gnep_interval outer = gnep_point(0);
      add_product(&outer, a[r], b[c]);
      if (a == b && r == c)
        outer.low = gnep_max(outer.low, 0);
      add_product(&hessian[r * state->n + c], factor, outer);
    }
}

static void add_term(enclosure *state, const gnep_own_term *own, const gnep_interval *known) {
  const gnep_pattern *pattern = own->term.pattern;
  gnep_interval coefficient = gnep_point(own->term.constant[0]),
                *jet = state->jets + own->row * state->stride;
  add_product(jet, coefficient, known[pattern->value]);
  for (int k = 0; k < pattern->leaves; k++) {
    gnep_interval slope = gnep_interval_multiply(coefficient, known[pattern->gradient[k]]);
    for (size_t e = 1; own->leaf[k] >= 0 && e < state->stride; e++)
      add_product(jet + e, slope, state->jets[own->leaf[k] * state->stride + e]);
  }
  for (int h = 0; h < pattern->curvatures; h++) {
    gnep_curvature pair = pattern->curvature[h];
    if (own->leaf[pair.first] < 0 || own->leaf[pair.second] < 0)
      continue;
    const gnep_interval *a = state->jets + own->leaf[pair.first] * state->stride + 1;
    const gnep_interval *b = state->jets + own->leaf[pair.second] * state->stride + 1;
    gnep_interval factor = gnep_interval_multiply(coefficient, known[pair.node]);
    add_curvature(state, factor, a, b, jet + 1 + state->n);
    if (pair.first != pair.second)
      add_curvature(state, factor, b, a, jet + 1 + state->n);
  }
}

static bool is_dominant(const gnep_interval *hessian, size_t n) {
  for (size_t r = 0; r < n; r++) {
    double margin = hessian[r * n + r].low;
    for (size_t c = 0; c < n; c++) {
      gnep_interval other = hessian[c < r ? r * n + c : c * n + r];
      margin -= c == r ? 0 : gnep_max(-other.low, other.high);
    }
    if (!(margin >= 0))
      return false;
  }
  return true;
}

static bool is_enclosed_convex(gnep_examiner *examiner, const gnep_shape *terms, int row,
                               bool without_convex) {
  size_t n = examiner->count, stride = 1 + n + n * n;
  int most = 0;
  for (int i = 0; i < examiner->term_count; i++)
    most = examiner->terms[i].term.pattern->node_count > most ? examiner->terms[i].term.pattern->node_count
                                                              : most;
  gnep_interval *known = GNEP_NEW(examiner->pool, gnep_interval, most + examiner->size * stride);
  enclosure state = {examiner, n, stride, known + most, true};
  for (size_t i = 0; i < (size_t)examiner->size; i++) {
    state.jets[i * stride] =
        i < n ? (gnep_interval){examiner->lower[i], examiner->upper[i]} : gnep_point(examiner->base[i]);
    if (i < n && examiner->lower[i] < examiner->upper[i])
      state.jets[i * stride + 1 + i] = gnep_point(1);
  }
  for (int i = 0; i < examiner->term_count && state.smooth; i++) {
    const gnep_own_term *own = &examiner->terms[i];
    bool left_out =
        own->row == row
            ? terms[i].convex && (without_convex || terms[i].concave)
            : examiner->view->links->constraint_of[own->term.row - examiner->system->variables] >= 0;
    if (own->term.constant[0] != 0 && !left_out) {
      enclose_pattern(&state, own, known);
      add_term(&state, own, known);
    }
  }
  return state.smooth && is_dominant(state.jets + row * stride + 1 + n, n);
}

/* The row's terms that are known to be convex may outweigh the others. With several variables they may also
 * hinder, since (y1 + y2 + y3)^2 is convex but far from dominant, so it is first tried without them. */
bool gnep_convex_by_enclosure(gnep_examiner *examiner, const gnep_shape *terms, int row) {
  return (examiner->count > 1 && is_enclosed_convex(examiner, terms, row, true)) ||
         is_enclosed_convex(examiner, terms, row, false);
}
