/* Whether a player's multipliers mean something.
 *
 * The judge measures a slope by all its terms, the multipliers' included. Where constraints admit no
 * multipliers, a solver makes them so large that the payoff's own slope disappears in their tolerance. They
 * then either cancel each other, or multiply a constraint's slope that is 0 but for the tolerance. */
#include "runtime/certificate/examiner.h"

#include <float.h>

/* Errors in the multipliers' terms must stay below this share of the payoff's own slopes. */
static const double MOST_NOISE = 1e-4;
/* At this ratio, a move of the default tolerance changes a slope by a hundredth of all that it has. */
static const double MOST_STIFFNESS = 1e6;

/* What some weighted rows contribute to the conditions, by local node. */
typedef struct {
  double *slopes;    /* the absolute sum of the terms */
  double *stiffness; /* how much those change when every variable moves by its size */
} contribution;

/* How much each local node changes when every variable moves by its size. */
static double *find_spreads(const gnep_examiner *examiner) {
  const double *gradient = examiner->system->values.gradient;
  double *spread = GNEP_NEW(examiner->pool, double, examiner->size);
  gnep_copy(spread, examiner->judgement->size + examiner->view->first, examiner->count);
  for (const gnep_own_term *own = examiner->terms; own < examiner->terms + examiner->term_count; own++)
    for (int k = 0; k < own->term.pattern->leaves; k++)
      if (own->leaf[k] >= 0 && spread[own->leaf[k]] > 0)
        spread[own->row] += fabs(gradient[own->term.slot + k]) * spread[own->leaf[k]];
  return spread;
}

static void add_if_finite(double *sum, double term) {
  *sum += isfinite(term) ? term : 0;
}

static contribution contribution_of(const gnep_examiner *examiner, double *weight, const double *spread) {
  const gnep_values *values = &examiner->system->values;
  contribution found = {GNEP_NEW(examiner->pool, double, examiner->size),
                        GNEP_NEW(examiner->pool, double, examiner->size)};
  for (int i = examiner->term_count - 1; i >= 0; i--) {
    const gnep_own_term *own = &examiner->terms[i];
    for (int k = 0; k < own->term.pattern->leaves; k++) {
      double slope = values->gradient[own->term.slot + k];
      if (own->leaf[k] < 0)
        continue;
      add_if_finite(&weight[own->leaf[k]], weight[own->row] * slope);
      add_if_finite(&found.slopes[own->leaf[k]], fabs(weight[own->row] * slope));
      add_if_finite(&found.stiffness[own->leaf[k]], found.stiffness[own->row] * fabs(slope));
    }
    for (int h = 0; h < own->term.pattern->curvatures; h++) {
      int a = own->leaf[own->term.pattern->curvature[h].first];
      int b = own->leaf[own->term.pattern->curvature[h].second];
      double bend = fabs(weight[own->row] * values->curvature[own->term.curvature + h]);
      if (a >= 0 && b >= 0) {
        add_if_finite(&found.stiffness[a], bend * spread[b]);
        add_if_finite(&found.stiffness[b], bend * spread[a]);
      }
    }
  }
  return found;
}

static bool has_priced_constraint(const gnep_examiner *examiner) {
  for (int k = 0; k < examiner->constraint_count; k++)
    if (examiner->system->z[examiner->constraints[k].multiplier] != 0)
      return true;
  return false;
}

bool gnep_multipliers_are_vast(gnep_examiner *examiner) {
  if (examiner->objective < 0 || !has_priced_constraint(examiner))
    return false;
  const gnep_system *system = examiner->system;
  const gnep_judgement *judgement = examiner->judgement;
  const double *spread = find_spreads(examiner);
  double *weight = GNEP_NEW(examiner->pool, double, examiner->size);
  weight[examiner->objective] = 1;
  contribution payoff = contribution_of(examiner, weight, spread);
  gnep_fill(weight, 0, examiner->size);
  for (int k = 0; k < examiner->constraint_count; k++)
    weight[examiner->constraints[k].row] = system->z[examiner->constraints[k].multiplier];
  contribution priced = contribution_of(examiner, weight, spread);

  double stake = 0;
  double noise = 0;
  for (int j = 0, i = examiner->view->first; j < examiner->count; j++, i++) {
    bool in_doubt = payoff.slopes[j] > 0 && fabs(system->F[i]) <= gnep_allowance(judgement, i);
    double stiffness = gnep_min(priced.stiffness[j], judgement->scale[i]);
    if (in_doubt && stiffness > MOST_STIFFNESS * (judgement->terms[i] + payoff.stiffness[j]))
      return true;
    double error = gnep_min(fabs(system->F[i]), judgement->tolerance * priced.slopes[j]);
    stake += (payoff.slopes[j] + payoff.stiffness[j]) * judgement->size[i];
    noise += (error + DBL_EPSILON * priced.slopes[j]) * judgement->size[i];
  }
  return stake > 0 && noise > gnep_max(MOST_NOISE, 10 * judgement->tolerance) * stake;
}
