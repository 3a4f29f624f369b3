/* The payoff of each player who has one decision, and of each leader, as one decision alone changes. Every
 * point costs an evaluation of the whole game, so a larger game gets fewer players and fewer points. */
#include "compiler/library/report/sections.h"

#include <stdlib.h>
#include <string.h>

enum {
  MOST_PLAYERS = 12,
  MOST_STEPS = 160,
  LEAST_STEPS = 16,
  MOST_EXPANDED_VARIABLES = 300,
  MOST_EDGES = 16
};

/* Of solving the equations again, in evaluations. */
static const double COST_OF_SOLVING = 20;
/* Likewise, of solving the followers for a leader. */
static const double COST_OF_REPLYING = 100;
static const double TERMS_FOR_ALL_PLAYERS = 1e6, TERMS_FOR_ALL_STEPS = 1e7;

typedef struct {
  const gnep_scene *scene;
  const gnep_result *result;
  const gnep_layout *layout;
  int player, variable, steps;
  double *x, *values; /* scratch: the point; and a value for each player or constraint */
  bool leads;
  bool is_expanded; /* the payoff is taken from these derivatives */
  double slope, curvature;
} deviator;

static double chosen(const deviator *self) {
  return gnep_result_values(self->result, GNEP_VARIABLES)[self->variable];
}

static const double *evaluate(const deviator *self, gnep_kind kind, double choice) {
  self->x[self->variable] = choice;
  gnep_scene_follow(self->scene, self->x);
  gnep_need(gnep_evaluate(self->scene->model, kind, self->x, self->values));
  self->x[self->variable] = chosen(self);
  return self->values;
}

static double anticipated_payoff(const deviator *self, double choice) {
  double objective;
  self->x[self->variable] = choice;
  gnep_need(gnep_evaluate_deviation(self->scene->model, self->player,
                                    gnep_result_values(self->result, GNEP_VARIABLES), self->x, &objective));
  self->x[self->variable] = chosen(self);
  return objective;
}

static double payoff(const deviator *self, double choice) {
  if (self->leads || gnep_layout_anticipates(self->layout))
    return anticipated_payoff(self, choice);
  if (!self->is_expanded)
    return evaluate(self, GNEP_PLAYERS, choice)[self->player];
  double move = choice - chosen(self);
  return gnep_result_values(self->result, GNEP_PLAYERS)[self->player] +
         move * (self->slope + move * self->curvature / 2);
}

/* A rival's constraint does not bind the player, nor does a shared one that their choice leaves as it is. A
 * solution's own rounding error is forgiven. */
static bool is_allowed(const deviator *self, double choice) {
  gnep_extent bounds = gnep_scene_bounds(self->scene, self->variable);
  if (choice < bounds.low || choice > bounds.high)
    return false;
  if (self->leads)
    return isfinite(anticipated_payoff(self, choice));
  int count = gnep_count_constraints(self->layout);
  const double *before = gnep_result_values(self->result, GNEP_CONSTRAINTS);
  const double *slacks = count ? evaluate(self, GNEP_CONSTRAINTS, choice) : NULL;
  bool is_solved = gnep_is_solved(gnep_result_status(self->result));
  for (int i = 0; i < count; i++) {
    if (slacks[i] >= (is_solved ? fmin(0, before[i]) : 0))
      continue;
    int owner = gnep_layout_owner(self->layout, GNEP_CONSTRAINTS, i);
    if (owner == self->player || (owner < 0 && (slacks[i] != before[i] || choice == chosen(self))))
      return false;
  }
  return true;
}

static double find_edge(const deviator *self, gnep_extent between, bool low_is_allowed) {
  for (int steps = self->steps; steps < 2000; steps *= 2) {
    double middle = gnep_extent_at(between, 0.5);
    *(is_allowed(self, middle) == low_is_allowed ? &between.low : &between.high) = middle;
  }
  return gnep_extent_at(between, 0.5);
}

/* The samples lie between those of the curve, and so off the point itself, where an equality holds. */
static void shade_forbidden(const deviator *self, gnep_plot *plot, gnep_extent window) {
  double since = window.low, last = gnep_extent_at(window, 1e-4);
  bool was_allowed = is_allowed(self, last), is_shaded = !was_allowed;
  gnep_path_begin(plot, "area infeasible");
  for (int i = 1, edges = 0; i <= self->steps; i++) {
    double choice = gnep_extent_at(window, (double)i / self->steps - 1e-4);
    if (is_allowed(self, choice) != was_allowed) {
      double edge = edges++ < MOST_EDGES ? find_edge(self, (gnep_extent){last, choice}, was_allowed) : choice;
      if (!was_allowed)
        gnep_path_box(plot, (gnep_extent){since, edge}, plot->y.span);
      since = edge;
      was_allowed = !was_allowed;
      is_shaded = true;
    }
    last = choice;
  }
  if (!was_allowed)
    gnep_path_box(plot, (gnep_extent){since, window.high}, plot->y.span);
  gnep_path_end(plot);
  if (is_shaded)
    gnep_plot_key(plot, "area infeasible",
                  self->leads ? "breaks a constraint, or has no reply" : "breaks a constraint");
}

/* All of the curve, unless a pole would flatten the rest of it. */
static gnep_extent span_of_curve(const gnep_xy *curve, int count) {
  double sorted[MOST_STEPS + 2];
  int finite = 0;
  for (int i = 0; i < count; i++)
    if (isfinite(curve[i].y))
      sorted[finite++] = curve[i].y;
  qsort(sorted, finite, sizeof *sorted, gnep_by_size);
  double bulk = finite ? sorted[finite - 1 - finite / 10] - sorted[finite / 10] : 0;
  gnep_extent span = EMPTY_SPAN;
  for (int i = 0; i < finite; i++)
    if (bulk == 0 || fabs(sorted[i] - sorted[finite / 2]) <= 4 * bulk)
      gnep_extent_add(&span, sorted[i]);
  return span;
}

/* Even steps, and the point itself, which may be a kink. */
static int sample_curve(const deviator *self, gnep_extent window, gnep_xy *curve) {
  int count = 0;
  for (int i = 0; i <= self->steps; i++) {
    double choice = gnep_extent_at(window, (double)i / self->steps);
    if (i && curve[count - 1].x < chosen(self) && chosen(self) < choice)
      curve[count++] = (gnep_xy){chosen(self), payoff(self, chosen(self))};
    curve[count++] = (gnep_xy){choice, payoff(self, choice)};
  }
  return count;
}

static bool is_only_decision(const gnep_layout *layout, int variable) {
  int owner = gnep_layout_owner(layout, GNEP_VARIABLES, variable);
  return owner >= 0 && gnep_layout_owner(layout, GNEP_VARIABLES, variable - 1) != owner &&
         gnep_layout_owner(layout, GNEP_VARIABLES, variable + 1) != owner;
}

static void draw(const deviator *self, gnep_extent window) {
  gnep_xy curve[MOST_STEPS + 2];
  int count = sample_curve(self, window, curve);
  double present = gnep_result_values(self->result, GNEP_PLAYERS)[self->player];
  double better =
      is_only_decision(self->layout, self->variable) ? gnep_deviation_of(self->result, self->variable) : NAN;
  double gain = gnep_result_figure(self->result, GNEP_FIGURE_GAIN);
  bool maximizes =
      gnep_layout_property(self->layout, GNEP_PLAYERS, self->player, GNEP_PROPERTY_MAXIMIZES) == 1;
  double change = maximizes ? gain : -gain;
  double improved = isnan(better) ? NAN : present + change;
  gnep_listing *items = &self->scene->view->items;
  char *decision =
      gnep_string_copy(self->scene->out->pool, gnep_listing_name(items, GNEP_VARIABLES, self->variable));
  gnep_plot plot = {.out = self->scene->out,
                    .kind = "payoff",
                    .x = {.title = decision, .span = window},
                    .y = {.title = maximizes ? "payoff" : "cost", .span = span_of_curve(curve, count)}};
  gnep_extent_add(&plot.y.span, present);
  gnep_extent_add(&plot.y.span, improved);
  gnep_plot_begin(&plot, "%s %s %s%s", self->leads ? "Leader" : "Player",
                  gnep_listing_name(items, GNEP_PLAYERS, self->player), maximizes ? "maximises" : "minimises",
                  self->leads ? ", as the followers respond" : "");
  gnep_plot_key(&plot, gnep_point_ink(self->result), "%s", gnep_point_words(self->result));
  shade_forbidden(self, &plot, window);
  gnep_plot_segment(&plot, "line guide", (gnep_xy){window.low, present}, (gnep_xy){window.high, present});
  gnep_path_begin(&plot, "line s0");
  for (int i = 0; i < count; i++)
    gnep_path_to(&plot, curve[i].x, curve[i].y);
  gnep_path_end(&plot);
  gnep_plot_mark(&plot, gnep_point_ink(self->result), chosen(self), present);
  gnep_plot_mark(&plot, "diamond deviation", better, improved);
  if (!isnan(better))
    gnep_plot_key(&plot, "diamond deviation", "a deviation that gains %.6g", gain);
  gnep_plot_end(&plot, self->is_expanded
                           ? "Drawn to second order about the point, with what the player takes as given "
                             "held fixed."
                           : NULL);
}

/* Only derivatives hold given(...) fixed. Returns false if the game is too large for its Hessian. */
static bool expand(deviator *self) {
  int count = gnep_layout_count(self->layout, GNEP_VARIABLES);
  if (count > MOST_EXPANDED_VARIABLES)
    return false;
  double *gradient = gnep_alloc(self->scene->out->pool, count * (count + 1), sizeof *gradient),
         *hessian = gradient + count;
  gnep_need(gnep_evaluate_derivatives(self->scene->model, self->player, self->x, gradient, hessian));
  self->slope = gradient[self->variable];
  self->curvature = hessian[self->variable * (count + 1)];
  return true;
}

static void plot_player(deviator self, int variable) {
  self.variable = variable;
  self.player = gnep_layout_owner(self.layout, GNEP_VARIABLES, variable);
  gnep_extent window = gnep_scene_window(self.scene, variable);
  self.leads = self.player < gnep_count_leaders(self.layout);
  self.is_expanded = !self.leads && !gnep_layout_anticipates(self.layout) &&
                     gnep_takes_as_given(self.scene, variable, window);
  if (!self.is_expanded || expand(&self))
    draw(&self, window);
  else
    gnep_html_element(self.scene->out, "p class=\"note\"",
                      "%s takes something as given, which cannot be drawn in a game of this size.",
                      gnep_listing_name(&self.scene->view->items, GNEP_PLAYERS, self.player));
}

static bool is_movable(const gnep_layout *layout, int variable) {
  return gnep_layout_property(layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_LOWER) <
         gnep_layout_property(layout, GNEP_VARIABLES, variable, GNEP_PROPERTY_UPPER);
}

/* Fills `variables` with the first `most` decisions to plot, that of a player who refutes the point always
 * among them, and returns how many there are in all. */
static int choose_decisions(const gnep_exhibit *view, int *variables, int most) {
  const gnep_layout *layout = view->items.layout;
  int count = 0;
  int led = gnep_count_led(layout);
  for (int i = 0; i < gnep_layout_count(layout, GNEP_VARIABLES); i++) {
    int owner = gnep_layout_owner(layout, GNEP_VARIABLES, i);
    bool refutes = owner == gnep_result_deviator(view->result);
    bool is_drawn = is_movable(layout, i) && (i < led || is_only_decision(layout, i));
    if (!is_drawn || !(refutes || gnep_listing_has(&view->items, GNEP_VARIABLES, i) ||
                       gnep_listing_has(&view->items, GNEP_PLAYERS, owner)))
      continue;
    if (count < most || refutes)
      variables[count < most ? count : most - 1] = i;
    count++;
  }
  return count;
}

void gnep_section_payoffs(const gnep_scene *scene) {
  const gnep_layout *layout = scene->view->items.layout;
  double terms = fmax(1, (double)gnep_model_statistic(scene->model, GNEP_STATISTIC_TERMS));
  if (gnep_count_leaders(layout))
    terms *= COST_OF_REPLYING;
  else if (gnep_layout_anticipates(layout))
    terms *= COST_OF_SOLVING;
  int variables[MOST_PLAYERS], most = (int)fmax(1, fmin(MOST_PLAYERS, TERMS_FOR_ALL_PLAYERS / terms));
  int count = choose_decisions(scene->view, variables, most);
  if (!count || !scene->model)
    return;
  deviator self = {.scene = scene,
                   .result = scene->view->result,
                   .layout = layout,
                   .steps = (int)fmax(LEAST_STEPS, fmin(MOST_STEPS, TERMS_FOR_ALL_STEPS / terms / most)),
                   .x = gnep_point_of(scene, false),
                   .values = gnep_alloc(scene->out->pool,
                                        gnep_layout_count(layout, GNEP_PLAYERS) +
                                            gnep_layout_count(layout, GNEP_CONSTRAINTS),
                                        sizeof(double))};
  gnep_figures_begin(scene->out, count <= 2 ? "figures pairs" : "figures",
                     scene->survey && gnep_survey_count(scene->survey) ? "Deviations from number 1"
                                                                       : "Deviations",
                     "Each player's objective as they alone change their decision. The dashed line is "
                     "what they have now.");
  for (int i = 0; i < count && i < most; i++)
    plot_player(self, variables[i]);
  gnep_figures_end(scene->out);
  if (count > most)
    gnep_html_element(scene->out, "p class=\"note\"", "%d of %d %s; --show=NAME chooses others.", most, count,
                      gnep_count_leaders(layout) ? "decisions" : "players");
}
