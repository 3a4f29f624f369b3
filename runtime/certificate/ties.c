/* A choice that makes a comparison's two sides equal may pay better than any beside it, as the old price does
 * under a menu cost. No sampling would meet it, so it is solved for. */
#include "runtime/certificate/examiner.h"

/* In evaluations of a term; each tie takes about a dozen evaluations of the player. */
static const double BUDGET = 1e6;
enum { SECANT_STEPS = 8 };

typedef struct {
  gnep_examiner *examiner;
  const gnep_own_term *own;
  const gnep_node *comparison;
  gnep_doubles trace;
  double *y, *slope;
} tie;

static double gap_at(tie *self, int j, double value) {
  gnep_examiner *examiner = self->examiner;
  const gnep_term *term = &self->own->term;
  double leaves[GNEP_MOST_LEAVES];
  self->y[j] = value;
  gnep_examiner_sweep(examiner, self->y);
  for (int k = 0; k < term->pattern->leaves; k++) {
    int leaf = self->own->leaf[k];
    leaves[k] = leaf >= 0 ? examiner->node[leaf] : examiner->system->values.node[term->leaf[k]];
  }
  GNEP_RESERVE(examiner->pool, self->trace, term->pattern->value + 1);
  gnep_pattern_trace(term->pattern, term->pattern->value + 1, leaves, term->constant, self->trace.at);
  return self->trace.at[self->comparison->operand[0]] - self->trace.at[self->comparison->operand[1]];
}

/* Offers the value of variable j that closes the gap, and the number on each side of it. */
static void close_gap(tie *self, int j) {
  gnep_examiner *examiner = self->examiner;
  double lower = examiner->lower[j];
  double upper = examiner->upper[j];
  gnep_copy(self->y, examiner->x, examiner->count);
  double last = examiner->x[j];
  double last_gap = gap_at(self, j, last);
  double step = gnep_examiner_span(examiner, j) / 2;
  double root = last + step <= upper ? last + step : last - step;
  for (int k = 0; k < SECANT_STEPS; k++) {
    double gap = gap_at(self, j, root);
    double next = root - gap * (root - last) / (gap - last_gap);
    if (!isfinite(next) && k == 0)
      return;
    if (!isfinite(next) || gap == 0)
      break;
    last = root;
    last_gap = gap;
    root = gnep_clip(next, lower, upper);
  }
  const double choices[] = {root, nextafter(root, lower), nextafter(root, upper)};
  for (int k = 0; k < (root == 0 ? 1 : GNEP_LENGTH(choices)); k++) {
    gnep_copy(self->y, examiner->x, examiner->count);
    self->y[j] = gnep_clip(choices[k], lower, upper);
    gnep_offer_mended(examiner, self->y, j);
  }
}

/* The choice that moves a local node most, or -1. */
static int lever_of(const tie *self, int node) {
  gnep_examiner *examiner = self->examiner;
  if (node < examiner->count)
    return node < examiner->choices ? node : -1;
  gnep_examiner_sweep(examiner, examiner->x);
  gnep_fill(self->slope, 0, examiner->size);
  self->slope[node] = 1;
  gnep_examiner_pull_back(examiner, self->slope);
  int lever = -1;
  for (int j = 0; j < examiner->choices; j++)
    if (fabs(self->slope[j]) > (lever < 0 ? 0 : fabs(self->slope[lever])))
      lever = j;
  return lever;
}

void gnep_try_ties(gnep_examiner *examiner) {
  tie state = {.examiner = examiner,
               .y = GNEP_NEW(examiner->pool, double, examiner->count),
               .slope = GNEP_NEW(examiner->pool, double, examiner->size)};
  double left = BUDGET / examiner->term_count;
  for (int i = 0; i < examiner->term_count && left > 0 && !gnep_examiner_refuted(examiner); i++) {
    state.own = &examiner->terms[i];
    const gnep_pattern *pattern = state.own->term.pattern;
    for (int k = 0; pattern->kinks && k < pattern->kinks->count; k++) {
      state.comparison = &pattern->nodes[pattern->kinks->node[k]];
      for (int l = 0; gnep_is_comparison(state.comparison->op) && l < pattern->leaves; l++) {
        int lever = lever_of(&state, state.own->leaf[l]);
        if (lever >= 0)
          close_gap(&state, lever);
        left--;
      }
    }
  }
}
