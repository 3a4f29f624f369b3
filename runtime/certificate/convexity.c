/* Proves that a player's problem is convex in their own variables, with the rivals at the point under test: a
 * convex objective, convex inequalities and affine equalities. Then the optimality conditions suffice.
 * Nothing is sampled. */
#include "runtime/certificate/enclosure.h"
#include "runtime/certificate/shape.h"

/* The rules take a comparison that the player cannot move as it is written, so they do not apply where the
 * judge did otherwise. */
static gnep_shape shape_of(gnep_examiner *examiner, const gnep_own_term *own, const gnep_shape *leaves,
                           gnep_shape *scratch) {
  gnep_bending bending = gnep_bending_of(examiner, own);
  gnep_shape shape = gnep_shape_of_term(&own->term, leaves, scratch, NULL);
  const gnep_kinks *kinks = own->term.pattern->kinks;
  for (int k = 0; bending == GNEP_SWITCHED && k < kinks->count; k++)
    if (gnep_is_comparison(own->term.pattern->nodes[kinks->node[k]].op) &&
        scratch[kinks->node[k]].degree == 0)
      return gnep_shape_unknown;
  if (bending == GNEP_WALLED)
    return gnep_shape_unknown;
  if (shape.convex || shape.concave || gnep_pattern_is_smooth(own->term.pattern))
    return shape;
  gnep_shape by_pieces = gnep_shape_piecewise(examiner->pool, &own->term, leaves, scratch);
  shape.convex = by_pieces.convex;
  shape.concave = by_pieces.concave;
  return shape;
}

/* A quadratic row that stands inside something else, as a scenario's profit does in a max. */
static void settle_quadratic(gnep_examiner *examiner, gnep_shape *nodes, const gnep_shape *terms, int row,
                             long *budget) {
  if (nodes[row].degree != 2 || nodes[row].convex || nodes[row].concave)
    return;
  nodes[row].concave = gnep_convex_as_quadratic(examiner, nodes, terms, row, -1, budget);
  nodes[row].convex = !nodes[row].concave && gnep_convex_as_quadratic(examiner, nodes, terms, row, 1, budget);
}

/* With a budget, quadratic rows are settled on the way. */
static void find_shapes(gnep_examiner *examiner, gnep_shape *nodes, gnep_shape *terms, long *budget) {
  enum { ON_STACK = 64 };
  gnep_shape leaves[GNEP_MOST_LEAVES], few[ON_STACK], *scratch = few;
  int room = ON_STACK;
  gnep_interval *ranges = GNEP_NEW(examiner->pool, gnep_interval, examiner->count);
  for (int j = 0; j < examiner->count; j++)
    ranges[j] = (gnep_interval){examiner->lower[j], examiner->upper[j]};
  for (int j = 0; j < examiner->count; j++)
    nodes[j] = ranges[j].low < ranges[j].high ? gnep_shape_line(&ranges[j], 1, 0)
                                              : gnep_shape_constant(examiner->x[j]);
  for (int i = examiner->count; i < examiner->size; i++)
    nodes[i] = gnep_shape_constant(examiner->base[i]);
  for (int i = 0; i < examiner->term_count; i++) {
    const gnep_own_term *own = &examiner->terms[i];
    const gnep_pattern *pattern = own->term.pattern;
    if (pattern->value >= room)
      scratch = GNEP_NEW(examiner->pool, gnep_shape, room = 2 * pattern->value);
    for (int k = 0; budget && *budget > 0 && pattern != &gnep_linear && k < pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        settle_quadratic(examiner, nodes, terms, own->leaf[k], budget);
    for (int k = 0; k < pattern->leaves; k++)
      leaves[k] = own->leaf[k] >= 0 ? nodes[own->leaf[k]]
                                    : gnep_shape_constant(examiner->system->values.node[own->term.leaf[k]]);
    terms[i] = pattern == &gnep_linear && pattern->leaves == 1
                   ? gnep_shape_scale(leaves[0], own->term.constant[0])
                   : shape_of(examiner, own, leaves, scratch);
    nodes[own->row] = gnep_shape_add(nodes[own->row], terms[i]);
  }
}

/* From body + sign * a'(y - x) <= 0, with every other variable at its most favourable bound. A limit is
 * rounded outward, or to 0, since a jump may lie exactly on it. Returns whether a bound moved. */
static bool tighten_by(gnep_examiner *examiner, const double *a, double body, double rounding, double sign) {
  bool moved = false;
  for (int j = 0; j < examiner->count; j++) {
    double slope = sign * a[j];
    double room = gnep_max(0, -sign * body);
    double doubt = rounding + GNEP_TERM_ROUNDING * fabs(slope * examiner->x[j]);
    for (int k = 0; k < examiner->count; k++)
      if (k != j && a[k] != 0) {
        double favourable = sign * a[k] > 0 ? examiner->lower[k] : examiner->upper[k];
        room += sign * a[k] * (examiner->x[k] - favourable);
        doubt += GNEP_TERM_ROUNDING * fabs(a[k]) * (fabs(examiner->x[k]) + fabs(favourable));
      }
    if (slope == 0 || !isfinite(room))
      continue;
    double *bound = slope > 0 ? &examiner->upper[j] : &examiner->lower[j];
    double limit = examiner->x[j] + room / slope;
    bool is_zero = fabs(limit * slope) <= doubt && slope * examiner->x[j] <= 0;
    limit = is_zero ? 0 : limit + doubt / slope;
    if (slope * (limit - *bound) < 0) {
      *bound = limit;
      moved = true;
    }
  }
  return moved;
}

static bool tighten_bounds(gnep_examiner *examiner, const gnep_shape *nodes) {
  const double *gradients = NULL;
  bool moved = false;
  for (int k = 0; k < examiner->constraint_count; k++) {
    gnep_own_constraint constraint = examiner->constraints[k];
    if (nodes[constraint.row].degree != 1)
      continue;
    gradients = gradients ? gradients : gnep_examiner_gradients(examiner);
    const double *a = gradients + (size_t)constraint.row * examiner->count;
    double body = -examiner->system->F[constraint.multiplier] - constraint.shift;
    double rounding = examiner->judgement->rounding[constraint.multiplier];
    moved |= tighten_by(examiner, a, body, rounding, 1);
    moved |= constraint.equality && tighten_by(examiner, a, body, rounding, -1);
  }
  return moved;
}

static bool is_enclosed_convex(gnep_examiner *examiner, const gnep_shape *terms, int row,
                               bool without_convex) {
  gnep_enclosure *enclosure = gnep_enclosure_new(examiner, 2);
  gnep_interval *box = GNEP_NEW(examiner->pool, gnep_interval, examiner->count);
  bool *left_out = GNEP_NEW(examiner->pool, bool, examiner->term_count);
  for (int j = 0; j < examiner->count; j++)
    box[j] = (gnep_interval){examiner->lower[j], examiner->upper[j]};
  for (int i = 0; i < examiner->term_count; i++) {
    const gnep_own_term *own = &examiner->terms[i];
    if (own->row == row)
      left_out[i] = terms[i].convex && (without_convex || terms[i].concave);
    else
      left_out[i] = examiner->view->links->constraint_of[own->term.row - examiner->system->variables] >= 0;
  }
  enclosure->left_out = left_out;
  gnep_enclose(enclosure, box);
  return enclosure->regularity == GNEP_SMOOTH &&
         gnep_is_surely_semidefinite(gnep_jet(enclosure, row) + 1 + examiner->count, examiner->count);
}

/* Every Hessian that the row has over the player's range is semidefinite. This proves, for one, that a small
 * firm's revenue under a curved demand is concave. The terms that are known to be convex may outweigh the
 * others; but (y1 + y2 + y3)^2 only blurs the enclosure, so it is first tried without them. */
static bool convex_by_enclosure(gnep_examiner *examiner, const gnep_shape *terms, int row) {
  return is_enclosed_convex(examiner, terms, row, true) || is_enclosed_convex(examiner, terms, row, false);
}

/* In operations on entries of quadratic forms. */
static long budget_of(const gnep_examiner *examiner) {
  return 2000000 + 100L * examiner->term_count;
}

static bool all_convex(gnep_examiner *examiner, const gnep_shape *nodes, const gnep_shape *terms,
                       bool enclose) {
  long budget = budget_of(examiner);
  for (int k = -1; k < examiner->constraint_count; k++) {
    int row = k < 0 ? examiner->objective : examiner->constraints[k].row;
    if (row < 0)
      continue;
    if (k >= 0 && examiner->constraints[k].equality
            ? !nodes[row].convex || !nodes[row].concave
            : !nodes[row].convex && !gnep_convex_as_quadratic(examiner, nodes, terms, row, 1, &budget) &&
                  !(enclose && convex_by_enclosure(examiner, terms, row)))
      return false;
  }
  return true;
}

bool gnep_prove_convex(gnep_examiner *examiner) {
  gnep_shape *nodes = GNEP_NEW(examiner->pool, gnep_shape, examiner->size + examiner->term_count);
  gnep_shape *terms = nodes + examiner->size;
  bool small = gnep_examiner_is_small(examiner);
  bool encloses = small && examiner->count <= 8 && examiner->bending == GNEP_AS_WRITTEN;
  find_shapes(examiner, nodes, terms, NULL);
  if (all_convex(examiner, nodes, terms, encloses))
    return true;
  bool tightened = small && isfinite(examiner->cost) && tighten_bounds(examiner, nodes);
  long budget = budget_of(examiner);
  find_shapes(examiner, nodes, terms, &budget);
  if (all_convex(examiner, nodes, terms, encloses && tightened))
    return true;
  examiner->convex_terms = GNEP_NEW(examiner->pool, bool, examiner->term_count);
  for (int i = 0; i < examiner->term_count; i++)
    examiner->convex_terms[i] = terms[i].convex;
  return false;
}
