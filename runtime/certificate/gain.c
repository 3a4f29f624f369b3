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
  bool settled;  /* and by their slopes' terms alone, with no appeal to curvature */
  bool vast;     /* the multipliers are */
  enum { UNTESTED, REGULAR, POLE } place;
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
                                 .settled = true,
                                 .vast = gnep_multipliers_are_vast(examiner)};
  for (int j = 0, i = examiner->view->first; j < examiner->count; j++, i++) {
    double slope = fabs(system->F[i]);
    if (gnep_is_pressed(system, i)) {
      double bound = system->F[i] > 0 ? system->lower[i] : system->upper[i];
      excuse->fixed += slope * fabs(system->z[i] - bound) / STEEPEST_ROOT;
    } else if (slope <= tolerance * judgement->scale[i] + judgement->rounding[i]) {
      excuse->slope[j] = slope;
      excuse->settled &= slope <= tolerance * judgement->terms[i];
    } else {
      excuse->complete = false;
    }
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

static double lagrangian_at(gnep_examiner *examiner, const double *y) {
  gnep_examiner_try(examiner, y);
  double value = examiner->node[examiner->objective];
  for (int k = 0; k < examiner->constraint_count; k++) {
    double price = examiner->system->z[examiner->constraints[k].multiplier];
    value += price != 0 ? price * examiner->node[examiner->constraints[k].row] : 0;
  }
  return value;
}

/* The judge lets a slope pass if the curvature would cancel it within the tolerance. Beside a pole that is
 * so, but the slope only fades: far past that distance the cost has fallen, by much less than the slope says.
 * At a minimum it has risen, and along a straight line it has fallen in full. */
static bool is_beside_pole(gnep_examiner *examiner) {
  const double far_past = 1000;
  const gnep_judgement *judgement = examiner->judgement;
  double *y = GNEP_NEW(examiner->pool, double, examiner->count);
  double promised = 0;
  for (int j = 0, i = examiner->view->first; j < examiner->count; j++, i++) {
    double x = examiner->x[j];
    double length = far_past * (judgement->tolerance * judgement->size[i] + DBL_EPSILON * fabs(x));
    bool by_curvature = examiner->excuse->slope[j] > judgement->tolerance * judgement->terms[i];
    y[j] = by_curvature ? x - copysign(length, examiner->system->F[i]) : x;
    y[j] = gnep_clip(y[j], examiner->lower[j], examiner->upper[j]);
    promised += examiner->excuse->slope[j] * fabs(y[j] - x);
  }
  double fall = examiner->cost - lagrangian_at(examiner, y);
  return fall > 64 * DBL_EPSILON * examiner->magnitude + examiner->excuse->fixed && fall < promised / 4;
}

static bool is_excusable(gnep_examiner *examiner) {
  struct gnep_excuse *excuse = excuse_of(examiner);
  if (excuse->place == UNTESTED)
    excuse->place = !excuse->settled && examiner->objective >= 0 && is_beside_pole(examiner) ? POLE : REGULAR;
  return excuse->place == REGULAR && !excuse->vast;
}

bool gnep_is_stationary(gnep_examiner *examiner) {
  return excuse_of(examiner)->complete && is_excusable(examiner);
}

bool gnep_has_vast_multipliers(gnep_examiner *examiner) {
  return excuse_of(examiner)->vast;
}

double gnep_excused_gain(gnep_examiner *examiner, const double *lengths) {
  if (!is_excusable(examiner))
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
  is_excusable(examiner); /* its test overwrites the nodes, so it comes first */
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
  double whole = gnep_max(moved, examiner->excuse->stake);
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
