/* A kink that bends the wrong way for a player passes the conditions, though a step to one side of it gains.
 */
#include "runtime/certificate/examiner.h"

/* Each kink costs some thirty evaluations of the player's terms. */
static const double BUDGET = 1e6;
/* Operands this close may be a tie. */
static const double TIE = 1e-7;

static bool is_on_kink(const gnep_examiner *examiner, const gnep_own_term *own, gnep_doubles *trace) {
  const gnep_pattern *pattern = own->term.pattern;
  double leaves[GNEP_MOST_LEAVES];
  if (!pattern->kinks || gnep_bending_of(examiner, own) != GNEP_AS_WRITTEN)
    return pattern->kinks;
  for (int k = 0; k < pattern->leaves; k++)
    leaves[k] = examiner->system->values.node[own->term.leaf[k]];
  GNEP_RESERVE(examiner->pool, *trace, pattern->value + 1);
  gnep_pattern_trace(pattern, pattern->value + 1, leaves, own->term.constant, trace->at);
  for (int k = 0; k < pattern->kinks->count; k++) {
    const gnep_node *node = &pattern->nodes[pattern->kinks->node[k]];
    double a = trace->at[node->operand[0]];
    double b = node->op == GNEP_OP_ABS ? 0 : trace->at[node->operand[1]];
    if (fabs(a - b) <= TIE * gnep_max(fabs(a), fabs(b)))
      return true;
  }
  return false;
}

/* Along the gradient of one of the term's leaves, by steps from a millionth of a span to a hundredth. */
static void move_leaf(gnep_examiner *examiner, int leaf, double *slope, double *y) {
  gnep_examiner_sweep(examiner, examiner->x);
  gnep_fill(slope, 0, examiner->size);
  slope[leaf] = 1;
  gnep_examiner_pull_back(examiner, slope);
  for (int digits = 6; digits >= 2; digits -= 2)
    for (int sign = -1; sign <= 1; sign += 2) {
      for (int j = 0; j < examiner->count; j++) {
        double length = slope[j] == 0 ? 0 : pow(10, -digits) * gnep_examiner_span(examiner, j);
        y[j] = gnep_clip(examiner->x[j] + copysign(length, sign * slope[j]), examiner->lower[j],
                         examiner->upper[j]);
      }
      gnep_offer_mended(examiner, y, leaf < examiner->count ? leaf : -1);
    }
}

/* Kinks that the rules have shown to bend the right way are passed over. */
void gnep_try_kinks(gnep_examiner *examiner) {
  gnep_doubles trace = {0};
  double *slope = GNEP_NEW(examiner->pool, double, examiner->size);
  double *y = GNEP_NEW(examiner->pool, double, examiner->count);
  double left = BUDGET / examiner->term_count;
  for (int i = 0; i < examiner->term_count && left > 0 && !gnep_examiner_refuted(examiner); i++) {
    const gnep_own_term *own = &examiner->terms[i];
    bool is_harmless = own->row == examiner->objective && examiner->convex_terms && examiner->convex_terms[i];
    if (is_harmless || !is_on_kink(examiner, own, &trace))
      continue;
    for (int k = 0; k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0)
        move_leaf(examiner, own->leaf[k], slope, y);
    left--;
  }
}
