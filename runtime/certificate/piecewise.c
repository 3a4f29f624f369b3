/* The shape of a term that is piecewise in one quantity, such as a block tariff written with `if`, or revenue
 * under a price cap. It is convex if every piece is, and at each break the pieces meet and the slope rises.
 */
#include "runtime/certificate/shape.h"

#include <stdlib.h>

enum { MOST_BREAKS = 32 };
/* A break is known to this share of the numbers that it comes from. */
static const double NEARBY = 1e-13;

typedef struct {
  double at, doubt;
} break_point;

typedef struct {
  const gnep_term *term;
  gnep_interval range; /* of the quantity, or of one piece */
  gnep_shape leaves[GNEP_MOST_LEAVES];
  gnep_shape *scratch;
  break_point breaks[MOST_BREAKS];
  int count;
} pieces;

/* Makes each moving leaf a line in the quantity: their common variable, or else the one affine leaf itself.
 */
static bool find_quantity(pieces *state, const gnep_shape *leaves) {
  const gnep_shape *first = NULL;
  for (int k = 0; k < state->term->pattern->leaves; k++) {
    const gnep_shape *leaf = &leaves[k];
    if (leaf->degree > 1 || (leaf->degree == 1 && first && (!leaf->line || leaf->line != first->line)))
      return false;
    if (leaf->degree == 1 && !first) {
      first = leaf;
      state->range = leaf->line ? *leaf->line : leaf->range;
    }
    state->leaves[k] = *leaf;
    if (leaf->degree == 1)
      state->leaves[k] = leaf->line ? gnep_shape_line(&state->range, leaf->slope, leaf->intercept)
                                    : gnep_shape_line(&state->range, 1, 0);
  }
  return first;
}

static int by_place(const void *left, const void *right) {
  double a = ((const break_point *)left)->at;
  double b = ((const break_point *)right)->at;
  return (a > b) - (a < b);
}

/* Each kink must compare two lines. */
static bool find_breaks(pieces *state) {
  const gnep_pattern *pattern = state->term->pattern;
  gnep_shape_of_term(state->term, state->leaves, state->scratch, NULL);
  for (int i = 0; i <= pattern->value; i++) {
    const gnep_node *node = &pattern->nodes[i];
    if (gnep_operators[node->op].smooth || node->op == GNEP_OP_SELECT || node->op == GNEP_OP_NOT)
      continue;
    gnep_shape a = state->scratch[node->operand[0]];
    gnep_shape b = node->op == GNEP_OP_ABS ? gnep_shape_constant(0) : state->scratch[node->operand[1]];
    gnep_shape gap = gnep_shape_add(a, gnep_shape_scale(b, -1));
    if (a.degree == 0 && b.degree == 0)
      continue;
    if (!gap.line || node->op == GNEP_OP_EQUAL || state->count == MOST_BREAKS)
      return false;
    double doubt = NEARBY * (fabs(a.intercept) + fabs(b.intercept)) / fabs(gap.slope) + GNEP_HAIR;
    double at = -gap.intercept / gap.slope;
    if (at + doubt >= state->range.low && at - doubt <= state->range.high)
      state->breaks[state->count++] = (break_point){at, doubt};
  }
  qsort(state->breaks, (size_t)state->count, sizeof *state->breaks, by_place);
  for (int b = 1; b < state->count;
       b++) /* two at one place could blend in the slope of a piece of no length */
    if (state->breaks[b].at - state->breaks[b].doubt <= state->breaks[b - 1].at + state->breaks[b - 1].doubt)
      return false;
  return true;
}

static void place_leaves(const pieces *state, double quantity, double *values) {
  for (int k = 0; k < state->term->pattern->leaves; k++) {
    const gnep_shape *leaf = &state->leaves[k];
    values[k] = leaf->line ? leaf->intercept + leaf->slope * quantity : leaf->range.low;
  }
}

static double value_at(const pieces *state, double quantity, double *slope) {
  int order[GNEP_MOST_LEAVES];
  double leaves[GNEP_MOST_LEAVES];
  double gradient[GNEP_MOST_LEAVES];
  double value;
  for (int k = 0; k < state->term->pattern->leaves; k++)
    order[k] = k;
  place_leaves(state, quantity, leaves);
  state->term->pattern->first_order(1, order, state->term->constant, leaves, &value, gradient);
  *slope = 0;
  for (int k = 0; k < state->term->pattern->leaves; k++)
    *slope += state->leaves[k].line ? gradient[k] * state->leaves[k].slope : 0;
  return value;
}

static void check_break(const pieces *state, break_point at, gnep_shape *shape) {
  const double same_slope = 1e-9; /* relative; a smaller step is rounding */
  double before;
  double after;
  double left = value_at(state, at.at - at.doubt, &before);
  double right = value_at(state, at.at + at.doubt, &after);
  double steepness = fabs(before) + fabs(after);
  bool meets = fabs(right - left) <= 2 * at.doubt * steepness + NEARBY * fabs(left) && isfinite(steepness);
  shape->convex &= meets && after >= before - same_slope * steepness;
  shape->concave &= meets && after <= before + same_slope * steepness;
}

static double inner_point(gnep_interval piece) {
  if (isfinite(piece.low) && isfinite(piece.high))
    return piece.low / 2 + piece.high / 2;
  if (isfinite(piece.low) || isfinite(piece.high))
    return isfinite(piece.low) ? piece.low + 1 + fabs(piece.low) : piece.high - 1 - fabs(piece.high);
  return 0;
}

static void check_piece(pieces *state, gnep_interval piece, double *trace, gnep_shape *shape) {
  const gnep_pattern *pattern = state->term->pattern;
  double leaves[GNEP_MOST_LEAVES];
  if (piece.low >= piece.high)
    return;
  state->range = piece;
  for (int k = 0; k < pattern->leaves; k++)
    if (state->leaves[k].line)
      state->leaves[k] = gnep_shape_line(&state->range, state->leaves[k].slope, state->leaves[k].intercept);
  place_leaves(state, inner_point(piece), leaves);
  gnep_pattern_trace(pattern, pattern->value + 1, leaves, state->term->constant, trace);
  gnep_shape found = gnep_shape_of_term(state->term, state->leaves, state->scratch, trace);
  shape->convex &= found.convex;
  shape->concave &= found.concave;
}

gnep_shape gnep_shape_piecewise(gnep_pool *pool, const gnep_term *term, const gnep_shape *leaves,
                                gnep_shape *scratch) {
  gnep_shape shape = gnep_shape_unknown;
  pieces state = {.term = term, .scratch = scratch};
  if (!find_quantity(&state, leaves) || !find_breaks(&state))
    return shape;
  gnep_interval whole = state.range;
  double *trace = GNEP_NEW(pool, double, term->pattern->value + 1);
  shape.convex = shape.concave = true;
  for (int b = 0; b <= state.count; b++) {
    gnep_interval piece = {b ? gnep_max(state.breaks[b - 1].at, whole.low) : whole.low,
                           b < state.count ? gnep_min(state.breaks[b].at, whole.high) : whole.high};
    check_piece(&state, piece, trace, &shape);
    if (b < state.count)
      check_break(&state, state.breaks[b], &shape);
  }
  return shape;
}
