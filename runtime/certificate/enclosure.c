#include "runtime/certificate/enclosure.h"

gnep_enclosure *gnep_enclosure_new(gnep_examiner *examiner, int order) {
  gnep_enclosure *enclosure = GNEP_NEW(examiner->pool, gnep_enclosure, 1);
  size_t n = examiner->count;
  *enclosure = (gnep_enclosure){
      .examiner = examiner, .order = order, .stride = 1 + (order > 0 ? n : 0) + (order > 1 ? n * n : 0)};
  int most = 0;
  for (int i = 0; i < examiner->term_count; i++) {
    const gnep_pattern *pattern = examiner->terms[i].term.pattern;
    most = pattern->node_count > most ? pattern->node_count : most;
    enclosure->work += pattern->node_count + (long)enclosure->stride * pattern->leaves;
    enclosure->branches |= !gnep_pattern_is_smooth(pattern);
  }
  enclosure->jets = GNEP_NEW(examiner->pool, gnep_interval, examiner->size * enclosure->stride);
  enclosure->known = GNEP_NEW(examiner->pool, gnep_interval, most);
  enclosure->traced = GNEP_NEW(examiner->pool, double, most);
  return enclosure;
}

static bool is_zero(gnep_interval a) {
  return a.low == 0 && a.high == 0;
}

static void add_product(gnep_interval *sum, gnep_interval a, gnep_interval b) {
  if (!is_zero(a) && !is_zero(b))
    *sum = gnep_outward_add(*sum, gnep_outward_multiply(a, b));
}

/* The nodes that the enclosure's order needs. */
static int nodes_needed(const gnep_pattern *pattern, int order) {
  int last = order > 1 ? pattern->node_count - 1 : pattern->value;
  for (int k = 0; order == 1 && k < pattern->leaves; k++)
    last = pattern->gradient[k] > last ? pattern->gradient[k] : last;
  return last + 1;
}

static void trace_term(gnep_enclosure *enclosure, const gnep_own_term *own) {
  const gnep_examiner *examiner = enclosure->examiner;
  double leaves[GNEP_MOST_LEAVES];
  for (int k = 0; k < own->term.pattern->leaves; k++)
    leaves[k] =
        own->leaf[k] >= 0 ? examiner->node[own->leaf[k]] : examiner->system->values.node[own->term.leaf[k]];
  gnep_pattern_trace(own->term.pattern, own->term.pattern->value + 1, leaves, own->term.constant,
                     enclosure->traced);
}

static void enclose_pattern(gnep_enclosure *enclosure, const gnep_own_term *own, bool as_traced) {
  const gnep_pattern *pattern = own->term.pattern;
  gnep_interval *known = enclosure->known;
  gnep_regularity of_slopes = GNEP_SMOOTH; /* theirs follows from the value's */
  if (as_traced)
    trace_term(enclosure, own);
  for (int i = 0, count = nodes_needed(pattern, enclosure->order); i < count; i++) {
    const gnep_node *node = &pattern->nodes[i];
    int first = node->operand[0];
    gnep_interval operand[3] = {0};
    for (int k = 0; k < gnep_operators[node->op].arity; k++)
      operand[k] = known[node->operand[k]];
    if (node->op == GNEP_OP_LEAF && own->leaf[first] >= 0)
      known[i] = *gnep_jet(enclosure, own->leaf[first]);
    else if (node->op == GNEP_OP_LEAF)
      known[i] = gnep_point(enclosure->examiner->system->values.node[own->term.leaf[first]]);
    else if (node->op == GNEP_OP_CONSTANT || node->op == GNEP_OP_NUMBER)
      known[i] = gnep_point(node->op == GNEP_OP_NUMBER ? node->number : own->term.constant[first]);
    else if (as_traced && gnep_is_comparison(node->op))
      known[i] = gnep_point(enclosure->traced[i]);
    else
      known[i] =
          gnep_outward_apply(node->op, operand, i <= pattern->value ? &enclosure->regularity : &of_slopes);
  }
}

static void add_curvature(size_t n, gnep_interval factor, const gnep_interval *a, const gnep_interval *b,
                          gnep_interval *hessian) {
  for (size_t r = 0; r < n; r++)
    for (size_t c = 0; c <= r; c++) {
      gnep_interval outer = gnep_point(0);
      add_product(&outer, a[r], b[c]);
      if (a == b && r == c)
        outer.low = gnep_max(outer.low, 0);
      add_product(&hessian[r * n + c], factor, outer);
    }
}

static void add_term(gnep_enclosure *enclosure, const gnep_own_term *own) {
  const gnep_pattern *pattern = own->term.pattern;
  const gnep_interval *known = enclosure->known;
  size_t n = enclosure->examiner->count;
  gnep_interval coefficient = gnep_point(own->term.constant[0]);
  gnep_interval *jet = gnep_jet(enclosure, own->row);
  add_product(jet, coefficient, known[pattern->value]);
  for (int k = 0; enclosure->order > 0 && k < pattern->leaves; k++) {
    gnep_interval slope = gnep_outward_multiply(coefficient, known[pattern->gradient[k]]);
    for (size_t e = 1; own->leaf[k] >= 0 && e < enclosure->stride; e++)
      add_product(jet + e, slope, gnep_jet(enclosure, own->leaf[k])[e]);
  }
  for (int h = 0; enclosure->order > 1 && h < pattern->curvatures; h++) {
    gnep_curvature pair = pattern->curvature[h];
    if (own->leaf[pair.first] < 0 || own->leaf[pair.second] < 0)
      continue;
    const gnep_interval *a = gnep_jet(enclosure, own->leaf[pair.first]) + 1;
    const gnep_interval *b = gnep_jet(enclosure, own->leaf[pair.second]) + 1;
    gnep_interval factor = gnep_outward_multiply(coefficient, known[pair.node]);
    add_curvature(n, factor, a, b, jet + 1 + n);
    if (pair.first != pair.second)
      add_curvature(n, factor, b, a, jet + 1 + n);
  }
}

static void add_terms(gnep_enclosure *enclosure, bool as_traced) {
  const gnep_examiner *examiner = enclosure->examiner;
  enclosure->regularity = GNEP_SMOOTH;
  for (int i = 0; i < examiner->term_count; i++) {
    const gnep_own_term *own = &examiner->terms[i];
    if (own->term.constant[0] == 0 || (enclosure->left_out && enclosure->left_out[i]))
      continue;
    enclose_pattern(enclosure, own, as_traced);
    add_term(enclosure, own);
  }
}

static void clear_rows(gnep_enclosure *enclosure) {
  const gnep_examiner *examiner = enclosure->examiner;
  memset(enclosure->jets, 0, examiner->size * enclosure->stride * sizeof *enclosure->jets);
  for (int i = examiner->count; i < examiner->size; i++)
    *gnep_jet(enclosure, i) = gnep_point(examiner->base[i]);
}

/* An undefined value may be dropped by a branch or by a constant factor of 0. */
static bool may_drop_values(const gnep_enclosure *enclosure) {
  const gnep_examiner *examiner = enclosure->examiner;
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++)
    for (int k = 0; k < own->term.pattern->constants; k++)
      if (own->term.constant[k] == 0)
        return true;
  return enclosure->branches;
}

void gnep_enclose(gnep_enclosure *enclosure, const gnep_interval *box) {
  const gnep_examiner *examiner = enclosure->examiner;
  clear_rows(enclosure);
  for (int j = 0; j < examiner->count; j++) {
    *gnep_jet(enclosure, j) = box[j];
    if (enclosure->order > 0 && examiner->lower[j] < examiner->upper[j])
      gnep_jet(enclosure, j)[1 + j] = gnep_point(1);
  }
  add_terms(enclosure, false);
  if (enclosure->regularity == GNEP_NOWHERE && may_drop_values(enclosure))
    enclosure->regularity = GNEP_BROKEN;
}

gnep_interval gnep_enclose_cost_at(gnep_examiner *examiner, const double *y) {
  if (!examiner->enclosure)
    examiner->enclosure = gnep_enclosure_new(examiner, 0);
  gnep_enclosure *enclosure = examiner->enclosure;
  if (enclosure->branches)
    gnep_examiner_sweep(examiner, y);
  clear_rows(enclosure);
  for (int j = 0; j < examiner->count; j++)
    *gnep_jet(enclosure, j) = gnep_point(y[j]);
  add_terms(enclosure, enclosure->branches);
  return examiner->objective >= 0 ? *gnep_jet(enclosure, examiner->objective) : gnep_point(0);
}

static bool is_dominant(const gnep_interval *matrix, int n) {
  for (int r = 0; r < n; r++) {
    double margin = matrix[r * n + r].low;
    for (int c = 0; c < n; c++) {
      gnep_interval other = matrix[c < r ? r * n + c : c * n + r];
      margin -= c == r ? 0 : gnep_max(-other.low, other.high);
    }
    if (!(margin >= 0))
      return false;
  }
  return true;
}

/* Gaussian elimination, which no change of units affects. A pivot of 0 must have nothing below it. */
bool gnep_is_surely_semidefinite(gnep_interval *matrix, int n) {
  if (is_dominant(matrix, n))
    return true;
  for (int k = 0; k < n; k++) {
    double pivot = matrix[k * n + k].low;
    if (!(pivot >= 0))
      return false;
    gnep_interval minus_inverse =
        gnep_interval_widen((gnep_interval){-1 / (pivot + 0.0), -1 / matrix[k * n + k].high}, 1);
    for (int r = k + 1; r < n; r++)
      for (int c = k + 1; c <= r; c++) {
        gnep_interval outer = gnep_outward_multiply(matrix[r * n + k], matrix[c * n + k]);
        add_product(&matrix[r * n + c], minus_inverse, outer);
      }
  }
  return true;
}
