/* What counts as a gain.
 *
 * A gain is measured against what the move changes in the terms of the player's payoff, so constants, units
 * and the variables' origin drop out. Before that, two things are taken off it: what the errors that the
 * judge let pass would explain, and rounding, which interval arithmetic bounds. */
#include "runtime/certificate/enclosure.h"

/* The last step to a bound gains slope * distance / p under a root of power p. */
static const double STEEPEST_ROOT = 0.05;

struct gnep_excuse {
  double *slope; /* by variable: what is left of their F, if the judge lets it pass */
  double fixed;  /* what rounding in the binding constraints and bounds is worth */
  double stake;  /* the least that a gain is measured against */
  bool complete; /* the judge lets all of their conditions pass */
  bool vast;     /* the multipliers are */
};

static struct gnep_excuse *excuse_of(gnep_examiner *examiner) {
  if (examiner->excuse)
    return examiner->excuse;
  const gnep_system *system = examiner->system;
  const gnep_judgement *judgement = examiner->judgement;
  double tolerance = gnep_min(judgement->tolerance, examiner->control->gain_tolerance);
  struct gnep_excuse *excuse = examiner->excuse = GNEP_NEW(examiner->pool, struct gnep_excuse, 1);
  *excuse = (struct gnep_excuse){.slope = GNEP_NEW(examiner->pool, double, examiner->count),
                                 .complete = true,

                                 .vast = gnep_multipliers_are_vast(examiner)};
  for (int j = 0, i = examiner->view->first; j < examiner->count; j++, i++) {
    double slope = fabs(system->F[i]);
    if (gnep_is_pressed(system, i)) {
      double bound = system->F[i] > 0 ? system->lower[i] : system->upper[i];
      excuse->fixed += slope * fabs(system->z[i] - bound) / STEEPEST_ROOT;
    } else if (gnep_judged_error(judgement, i) <= tolerance) {
      excuse->slope[j] = slope;
    } else {
      excuse->complete = false;
    }
    if (examiner->bending != GNEP_AS_WRITTEN) /* the choice may miss the kink by the tolerance */
      excuse->fixed += 2 * judgement->terms[i] *
                       (tolerance * judgement->size[i] + GNEP_TERM_ROUNDING * fabs(system->z[i]));
  }
  for (int k = 0; k < examiner->constraint_count; k++) {
    int i = examiner->constraints[k].multiplier;
    excuse->fixed += fabs(system->z[i]) * judgement->rounding[i];
    excuse->complete &= gnep_judged_error(judgement, i) <= judgement->tolerance;
  }
  /* Where no equilibrium can be claimed anyway, a slight gain is better reported as an inaccuracy. */
  if (!gnep_conditions_hold(judgement)) {
    int first = examiner->view->first;
    double by_slopes = gnep_dot(judgement->scale + first, judgement->size + first, examiner->count);
    excuse->stake = gnep_min(by_slopes, examiner->magnitude);
  }
  return excuse;
}

bool gnep_is_stationary(gnep_examiner *examiner) {
  return excuse_of(examiner)->complete && !excuse_of(examiner)->vast;
}

bool gnep_has_vast_multipliers(gnep_examiner *examiner) {
  return excuse_of(examiner)->vast;
}

double gnep_excused_gain(gnep_examiner *examiner, const double *lengths) {
  if (excuse_of(examiner)->vast)
    return 0;
  return examiner->excuse->fixed + gnep_dot(examiner->excuse->slope, lengths, examiner->count);
}

/* Through a long recursion intervals grow without bound, and would hide any gain. There, and where they are
 * infinite, rounding is taken to be this share of the payoff's terms. */
static double rounding_at(gnep_examiner *examiner, const double *y, double moved) {
  enum { DEEPEST = 40 };
  const double assumed = 1e-11;
  const gnep_game *game = examiner->system->game;
  gnep_interval cost = gnep_enclose_cost_at(examiner, y);
  double width = cost.high - cost.low;
  bool deep = game->level.at[game->objective.at[examiner->view->player]] > DEEPEST;
  return deep || !isfinite(width) ? gnep_min(width, assumed * (examiner->magnitude + moved)) : width;
}

double gnep_examiner_offer(gnep_examiner *examiner, const double *y) {
  y = gnep_examiner_complete(examiner, y);
  double cost = gnep_examiner_try(examiner, y);
  if (isinf(examiner->cost) && cost < INFINITY) { /* any feasible choice beats an infeasible one */
    examiner->cost = cost;
    gnep_copy(examiner->best, y, examiner->count);
  }
  double gain = examiner->cost - cost;
  if (!(gain > 0) || (gnep_examiner_refuted(examiner) && gain <= examiner->gain))
    return cost;
  double moved = examiner->moved[examiner->objective];
  double real = gain - gnep_excused_gain(examiner, examiner->moved);
  double whole = gnep_max(moved, excuse_of(examiner)->stake);
  double least = examiner->control->gain_tolerance * whole;
  if (real > least)
    real -= rounding_at(examiner, examiner->x, 0) + rounding_at(examiner, y, moved);
  if (real > least || (gain > examiner->gain && !gnep_examiner_refuted(examiner))) {
    examiner->gain = gain;
    examiner->relative = real > 0 ? real / gnep_max(whole, real) : 0;
    gnep_copy(examiner->best, y, examiner->count);
  }
  return cost;
}
