/* What the plots of a game share: where to look, and how to mark the result. */
#include "compiler/library/report/sections.h"

#include <stdlib.h>
#include <string.h>

const char *gnep_point_ink(const gnep_result *result) {
  return gnep_is_solved(gnep_result_status(result)) ? "dot equilibrium" : "cross failed";
}

const char *gnep_point_words(const gnep_result *result) {
  gnep_status status = gnep_result_status(result);
  if (gnep_is_solved(status))
    return status == GNEP_EQUILIBRIUM ? "equilibrium" : "stationary point";
  return gnep_is_verification(result) ? "the point tested" : "the point reached";
}

double gnep_deviation_of(const gnep_result *result, int variable) {
  int first, count;
  const double *deviation = gnep_result_deviation(result, &first, &count);
  return deviation && variable >= first && variable < first + count ? deviation[variable - first] : NAN;
}

double *gnep_point_of(const gnep_scene *scene, bool with_multipliers) {
  const gnep_result *result = scene->view->result;
  const gnep_layout *layout = gnep_result_layout(result);
  int variables = gnep_layout_count(layout, GNEP_VARIABLES),
      prices = gnep_layout_count(layout, GNEP_MULTIPLIERS);
  double *z = gnep_alloc(scene->out->pool, variables + prices, sizeof *z);
  memcpy(z, gnep_result_values(result, GNEP_VARIABLES), variables * sizeof *z);
  if (with_multipliers && prices)
    memcpy(z + variables, gnep_result_values(result, GNEP_MULTIPLIERS), prices * sizeof *z);
  return z;
}

static gnep_extent points_of_interest(const gnep_scene *scene, int variable) {
  gnep_extent span = EMPTY_SPAN;
  gnep_extent_add(&span, gnep_result_values(scene->view->result, GNEP_VARIABLES)[variable]);
  gnep_extent_add(&span, gnep_deviation_of(scene->view->result, variable));
  for (int i = 0; scene->survey && i < gnep_survey_count(scene->survey); i++)
    for (int sample = 0; sample < gnep_survey_sample_count(scene->survey, i); sample++)
      gnep_extent_add(
          &span, gnep_result_values(gnep_survey_sample(scene->survey, i, sample), GNEP_VARIABLES)[variable]);
  return span.low <= span.high ? span : (gnep_extent){0, 0};
}

/* A variable at 0 has no size of its own, and borrows that of its bounds or of the other variables. */
static double size_of(const gnep_result *result, gnep_extent points, gnep_extent bounds) {
  gnep_extent all = {0, 0};
  for (int i = 0; i < gnep_layout_count(gnep_result_layout(result), GNEP_VARIABLES); i++)
    gnep_extent_add(&all, gnep_result_values(result, GNEP_VARIABLES)[i]);
  double own = fmax(fabs(points.low), fabs(points.high)), others = fmax(-all.low, all.high);
  double room = gnep_extent_width(bounds);
  const double noise = 1e-7; /* what a solve may leave of 0 */
  const double vast = 1e6;   /* bounds this far apart are mere big numbers */
  if (own > noise * fmin(1, room))
    return own;
  if (room < vast)
    return room;
  return others > noise ? others : 1;
}

gnep_extent gnep_scene_bounds(const gnep_scene *scene, int variable) {
  const gnep_layout *layout = scene->view->items.layout;
  return (gnep_extent){gnep_layout_property(layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_LOWER),
                       gnep_layout_property(layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_UPPER)};
}

gnep_extent gnep_scene_window(const gnep_scene *scene, int variable) {
  gnep_extent bounds = gnep_scene_bounds(scene, variable);
  gnep_extent points = points_of_interest(scene, variable);
  double size = size_of(scene->view->result, points, bounds);
  double reach = fmax(size - gnep_extent_width(points) / 2, size / 2);
  gnep_extent window = {points.low - reach, points.high + reach};
  if (bounds.low > points.low - 4 * size)
    window.low = fmin(bounds.low, points.low);
  if (bounds.high < points.high + 4 * size)
    window.high = fmax(bounds.high, points.high);
  return window;
}

int gnep_count_constraints(const gnep_layout *layout) {
  int count = gnep_layout_count(layout, GNEP_CONSTRAINTS);
  while (count && gnep_layout_property(layout, GNEP_CONSTRAINTS, count - 1, GNEP_PROPERTY_EQUATION) == 1)
    count--;
  return count;
}

bool gnep_layout_anticipates(const gnep_layout *layout) {
  for (int j = gnep_layout_count(layout, GNEP_VARIABLES) - 1;
       j >= 0 && gnep_layout_owner(layout, GNEP_VARIABLES, j) < 0; j--)
    if (gnep_layout_property(layout, GNEP_VARIABLES, j, GNEP_PROPERTY_ANTICIPATED) == 1)
      return true;
  return false;
}

void gnep_scene_follow(const gnep_scene *scene, double *x) {
  const gnep_layout *layout = scene->view->items.layout;
  if (!gnep_layout_anticipates(layout))
    return;
  for (int j = 0; j < gnep_layout_count(layout, GNEP_VARIABLES); j++)
    if (gnep_layout_owner(layout, GNEP_VARIABLES, j) < 0)
      x[j] = gnep_result_values(scene->view->result, GNEP_VARIABLES)[j];
  gnep_need(gnep_solve_equations(scene->model, x, x));
}

/* A deviation holds given(...) fixed, and an evaluation does not. */
static bool ignores_an_effect(const gnep_scene *scene, int variable, gnep_extent window) {
  const gnep_layout *layout = scene->view->items.layout;
  int player = gnep_layout_owner(layout, GNEP_VARIABLES, variable);
  const double *present = gnep_result_values(scene->view->result, GNEP_VARIABLES);
  double *x = gnep_point_of(scene, false);
  double *payoffs = gnep_alloc(scene->out->pool, gnep_layout_count(layout, GNEP_PLAYERS), sizeof *payoffs);
  double expected;
  x[variable] = gnep_extent_at(window, 0.571);
  gnep_scene_follow(scene, x);
  gnep_need(gnep_evaluate(scene->model, GNEP_PLAYERS, x, payoffs));
  gnep_need(gnep_evaluate_deviation(scene->model, player, present, x, &expected));
  bool differs = !(fabs(payoffs[player] - expected) <= 1e-6 * fabs(expected));
  return differs;
}

/* The conditions hold given(...) fixed and an evaluation does not, so their slopes then differ. One place
 * where they do may be a kink, so it takes two. */
bool gnep_takes_as_given(const gnep_scene *scene, int variable, gnep_extent window) {
  static const double shares[] = {0.137, 0.571, 0.893};
  const gnep_layout *layout = scene->view->items.layout;
  if (gnep_layout_anticipates(layout))
    return ignores_an_effect(scene, variable, window);
  int player = gnep_layout_owner(layout, GNEP_VARIABLES, variable), differences = 0;
  double *z = gnep_point_of(scene, false), *F = gnep_point_of(scene, false);
  double *payoffs = gnep_alloc(scene->out->pool, gnep_layout_count(layout, GNEP_PLAYERS), sizeof *payoffs);
  double sign = gnep_layout_property(layout, GNEP_PLAYERS, player, GNEP_PROPERTY_MAXIMIZES) == 1 ? -1 : 1;
  double step = 1e-5 * gnep_extent_width(window);
  for (int i = 0; i < GNEP_LENGTH(shares); i++) {
    double centre = z[variable] = gnep_extent_at(window, shares[i]), ends[2];
    gnep_need(gnep_evaluate_conditions(scene->model, z, F, NULL));
    for (int side = 0; side < 2; side++) {
      z[variable] = centre + (side ? step : -step);
      gnep_need(gnep_evaluate(scene->model, GNEP_PLAYERS, z, payoffs));
      ends[side] = sign * payoffs[player];
    }
    double slope = (ends[1] - ends[0]) / (2 * step), rounding = 1e-12 * fabs(ends[0]) / step;
    differences += fabs(slope - F[variable]) > 1e-3 * fabs(slope) + rounding;
  }
  return differences > 1;
}
