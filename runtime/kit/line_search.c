#include "runtime/kit/line_search.h"

#include "runtime/base/numeric.h"
#include "runtime/kit/bounds.h"

/* Dennis and Schnabel's limits on an interpolated step, as shares of the one that failed. */
static const double DEEPEST_CUT = 0.1;
static const double MILDEST_CUT = 0.5;
/* Keeps the logarithm finite where a merit is 0 or infinite. */
static const double WIDEST_RATIO = 1e100;
/* A new best merit is lower by this much in its logarithm, so that creeping is no progress. */
static const double CLEAR_FALL = 0.05;

double gnep_interpolate_cut(double slope, double bend) {
  return gnep_clip(-slope / (2 * bend), DEEPEST_CUT, MILDEST_CUT);
}

double gnep_backtrack(const gnep_line *line, gnep_backtrack_kind kind) {
  double t = line->first;
  while (t >= line->least) {
    double merit = line->merit_at(line->context, t);
    if (kind == GNEP_BACKTRACK_NONE ? merit < INFINITY
                                    : merit <= line->reference + GNEP_ARMIJO * t * line->slope)
      return t;
    double bend = merit - line->merit - t * line->slope; /* of the parabola through what is known */
    if (kind == GNEP_BACKTRACK_QUADRATIC && bend > 0 && bend < INFINITY)
      t *= gnep_interpolate_cut(t * line->slope, bend);
    else
      t /= 2;
  }
  return 0;
}

gnep_step_fit gnep_goldstein(double c, double t, double slope, double decrease) {
  if (!(decrease >= -c * t * slope))
    return GNEP_STEP_LONG;
  return decrease <= -(1 - c) * t * slope ? GNEP_STEP_FITS : GNEP_STEP_SHORT;
}

bool gnep_mwwp_decreases(const gnep_mwwp *rule, double t, double decrease) {
  return -decrease <= rule->c * t * rule->slope +
                          t * gnep_min(-rule->c1 * rule->slope, rule->c * t * rule->squared_length / 2);
}

bool gnep_mwwp_flattens(const gnep_mwwp *rule, double t, double slope_at_t) {
  return slope_at_t >=
         rule->c2 * rule->slope + gnep_min(-rule->c1 * rule->slope, rule->c * t * rule->squared_length);
}

gnep_grid_step gnep_search_grid(gnep_step_fit (*fit)(void *, double), void *context, double first) {
  enum { MOST_HALVINGS = 200, MOST_BISECTIONS = 30 };
  double low = first;
  gnep_step_fit verdict = fit(context, low);
  for (int i = 0; verdict == GNEP_STEP_LONG; i++) {
    if (i == MOST_HALVINGS)
      return (gnep_grid_step){0, false};
    low /= 2;
    verdict = fit(context, low);
  }
  if (verdict == GNEP_STEP_FITS || low == first)
    return (gnep_grid_step){low, verdict != GNEP_STEP_FITS};
  double high = 2 * low;
  for (int i = 0; i < MOST_BISECTIONS; i++) {
    double middle = (low + high) / 2;
    verdict = fit(context, middle);
    if (verdict == GNEP_STEP_FITS)
      return (gnep_grid_step){middle, true};
    if (verdict == GNEP_STEP_LONG)
      high = middle;
    else
      low = middle;
  }
  fit(context, low);
  return (gnep_grid_step){low, true};
}

double gnep_projected_merit(void *path, double t) {
  const gnep_projected_path *along = path;
  gnep_system *system = along->system;
  gnep_project_step(system, along->from, t, along->direction, along->to);
  gnep_system_evaluate(system, along->to);
  return gnep_equations_compute(along->equations, system);
}

void gnep_history_add(gnep_history *history, double before, double after) {
  double change = log(gnep_clip(after / before, 1 / WIDEST_RATIO, WIDEST_RATIO));
  for (int k = GNEP_MEMORY - 1; k > 0; k--)
    history->recent[k] = history->recent[k - 1] - change;
  history->best -= change;
  history->since_best++;
  if (history->best > CLEAR_FALL) {
    history->best = 0;
    history->since_best = 0;
  }
}

double gnep_history_reference(const gnep_history *history, double merit) {
  double highest = 0;
  for (int k = 0; k < GNEP_MEMORY; k++)
    highest = gnep_max(highest, history->recent[k]);
  return merit * exp(gnep_min(highest, log(GNEP_MOST_RISE)));
}

bool gnep_pace_is_lost(gnep_pace *pace, double measure, int patience) {
  if (pace->since == 0 || measure < pace->mark / 2)
    *pace = (gnep_pace){.mark = measure};
  return pace->since++ >= patience;
}
