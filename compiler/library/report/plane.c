/* The picture of a game of two players with one decision each, and the points that were found in it. */
#include "compiler/library/report/plane.h"

#include <stdlib.h>

enum { HEIGHT = 330, FINE_STEPS = 64, COARSE_STEPS = 24, MOST_TERMS_FINE = 1000, MOST_TERMS = 20000 };
enum { MOST_SPOTS = 60, MOST_NUMBERED = 30 };

static gnep_xy position_of(const gnep_result *result) {
  const double *x = gnep_result_values(result, GNEP_VARIABLES);
  return (gnep_xy){x[0], x[1]};
}

static gnep_extent within_bounds(const gnep_scene *scene, int player, gnep_extent span) {
  gnep_extent bounds = gnep_scene_bounds(scene, player);
  return (gnep_extent){fmax(span.low, bounds.low), fmin(span.high, bounds.high)};
}

/* Unless the value is so far off that the rest would be lost. */
static void take_in(gnep_extent *view, gnep_extent near, double value) {
  if (fabs(value - gnep_extent_at(near, 0.5)) < 3 * gnep_extent_width(near))
    gnep_extent_add(view, value);
}

/* The window and the iterates. Without a solution, also where the player would go; and without a feasible
 * point, what lies beyond the bounds. */
static gnep_extent choose_view(const gnep_plane *plane, int player) {
  gnep_extent near = plane->window[player], view = near;
  gnep_trail parts[2];
  for (int part = gnep_trail_parts(plane->scene->trail, parts); part--;)
    for (const gnep_iterate *each = parts[part].at; each < parts[part].at + parts[part].count; each++)
      take_in(&view, near, player ? each->y : each->x);
  gnep_status status = gnep_result_status(plane->scene->view->result);
  if (status == GNEP_INFEASIBLE)
    return (gnep_extent){gnep_extent_at(near, -1.5), gnep_extent_at(near, 2)};
  for (int i = 0; i <= 2 && !gnep_is_solved(status); i++)
    take_in(&view, near,
            gnep_plane_response(plane, player, gnep_extent_at(plane->window[1 - player], i / 2.0)));
  return view;
}

static void draw_runs(gnep_plot *plot, const gnep_trail *trail) {
  const gnep_iterate *end = GNEP_PAST(*trail);
  gnep_path_begin(plot, "line iterates");
  for (const gnep_iterate *each = trail->at; each < end; each++) {
    if (each > trail->at && each[-1].run != each->run)
      gnep_path_break(plot);
    gnep_path_to(plot, each->x, each->y);
  }
  gnep_path_end(plot);
  for (const gnep_iterate *each = trail->at; each < end; each++)
    if (each == trail->at || each[-1].run != each->run)
      gnep_plot_mark(plot, "ring iterates", each->x, each->y);
    else if (trail->count <= MOST_SPOTS)
      gnep_plot_mark(plot, "spot iterates", each->x, each->y);
}

static void draw_trail(gnep_plot *plot, const gnep_trail *trail) {
  gnep_trail parts[2];
  int count = gnep_trail_parts(trail, parts);
  if (!count)
    return;
  for (int i = 0; i < count; i++)
    draw_runs(plot, &parts[i]);
  gnep_plot_key(plot, "ring iterates", "start (%.4g, %.4g)%s", trail->at->x, trail->at->y,
                trail->at[trail->count - 1].run ? ", and later starts" : "");
  gnep_plot_key(plot, "line iterates", "%s",
                count > 1 ? "iterates of the first and last runs" : "path of the iterates");
}

static void draw_result(gnep_plot *plot, const gnep_result *result) {
  gnep_xy at = position_of(result);
  gnep_plot_mark(plot, gnep_point_ink(result), at.x, at.y);
  gnep_plot_key(plot, gnep_point_ink(result), "%s (%.4g, %.4g)", gnep_point_words(result), at.x + 0.0,
                at.y + 0.0);
  gnep_xy better = {gnep_deviation_of(result, 0), gnep_deviation_of(result, 1)};
  if (isnan(better.x) && isnan(better.y))
    return;
  better = (gnep_xy){isnan(better.x) ? at.x : better.x, isnan(better.y) ? at.y : better.y};
  gnep_plot_segment(plot, "line guide", at, better);
  gnep_plot_mark(plot, "diamond deviation", better.x, better.y);
  gnep_plot_key(plot, "diamond deviation", "a deviation that refutes it");
}

static bool are_best_responses(const gnep_plane *plane, gnep_xy at) {
  return fabs(gnep_plane_response(plane, 0, at.y) - at.x) <= 0.01 * gnep_extent_width(plane->window[0]) &&
         fabs(gnep_plane_response(plane, 1, at.x) - at.y) <= 0.01 * gnep_extent_width(plane->window[1]);
}

/* Samples come in no order along a curve, so two are joined only if the point between them is also an
 * equilibrium. */
static void draw_continuum(gnep_plane *plane, int index) {
  const gnep_survey *survey = plane->scene->survey;
  int count = gnep_survey_sample_count(survey, index);
  gnep_path_begin(&plane->plot, "line continuum");
  gnep_xy last = position_of(gnep_survey_sample(survey, index, 0));
  for (int i = 0; i < count && gnep_survey_dimension(survey, index) == 1; i++) {
    gnep_xy at = position_of(gnep_survey_sample(survey, index, i));
    if (!are_best_responses(plane, (gnep_xy){(last.x + at.x) / 2, (last.y + at.y) / 2}))
      gnep_path_break(&plane->plot);
    gnep_path_to(&plane->plot, at.x, at.y);
    last = at;
  }
  gnep_path_end(&plane->plot);
  for (int i = 0; i < count; i++) {
    gnep_xy at = position_of(gnep_survey_sample(survey, index, i));
    gnep_plot_mark(&plane->plot, "spot continuum", at.x, at.y);
  }
}

/* Beside the point, where the curves are least likely to be. */
static void draw_number(gnep_plane *plane, gnep_xy at, int number) {
  double other = gnep_plane_response(plane, 1, at.x + 0.03 * gnep_extent_width(plane->plot.x.span));
  at.y += (other < at.y ? 0.03 : -0.03) * gnep_extent_width(plane->plot.y.span);
  gnep_plot_label(&plane->plot, at, "%d", number);
}

static void draw_survey(gnep_plane *plane) {
  const gnep_survey *survey = plane->scene->survey;
  int count = gnep_survey_count(survey), continua = 0, curves = 0;
  for (int i = 0; i < count; i++) {
    gnep_xy at = position_of(gnep_survey_sample(survey, i, gnep_survey_sample_count(survey, i) / 2));
    if (gnep_survey_dimension(survey, i)) {
      draw_continuum(plane, i);
      continua++;
    } else
      gnep_plot_mark(&plane->plot, "dot equilibrium", at.x, at.y);
    curves += gnep_survey_dimension(survey, i) == 1;
    if (count > 1 && count <= MOST_NUMBERED)
      draw_number(plane, at, i + 1);
  }
  if (count > continua)
    gnep_plot_key(&plane->plot, "dot equilibrium", "isolated %s",
                  gnep_point_words(plane->scene->view->result));
  if (curves)
    gnep_plot_key(&plane->plot, "line continuum", "continuum");
  if (continua)
    gnep_plot_key(&plane->plot, "spot continuum", "sample of a continuum");
}

static void draw(gnep_plane *plane) {
  const gnep_scene *scene = plane->scene;
  char *across =
      gnep_string_copy(scene->out->pool, gnep_listing_name(&scene->view->items, GNEP_VARIABLES, 0));
  char *up = gnep_string_copy(scene->out->pool, gnep_listing_name(&scene->view->items, GNEP_VARIABLES, 1));
  plane->plot = (gnep_plot){.out = scene->out,
                            .kind = "plane",
                            .x = {.title = across, .span = choose_view(plane, 0)},
                            .y = {.title = up, .span = choose_view(plane, 1)},
                            .height = HEIGHT};
  gnep_plot_begin(&plane->plot, "An equilibrium lies on both curves");
  plane->window[0] = within_bounds(scene, 0, plane->plot.x.span);
  plane->window[1] = within_bounds(scene, 1, plane->plot.y.span);
  char *note = gnep_plane_draw_ground(plane);
  gnep_plane_draw_response(plane, 0);
  gnep_plane_draw_response(plane, 1);

  draw_trail(&plane->plot, scene->trail);
  if (scene->survey && gnep_survey_count(scene->survey))
    draw_survey(plane);
  else
    draw_result(&plane->plot, scene->view->result);
  gnep_plot_end(&plane->plot, note);
}

static bool is_planar(const gnep_layout *layout) {
  int count = gnep_layout_count(layout, GNEP_VARIABLES);
  for (int j = 2; j < count; j++)
    if (gnep_layout_property(layout, GNEP_VARIABLES, j, GNEP_PROPERTY_ANTICIPATED) != 1)
      return false;
  return count >= 2;
}

void gnep_section_plane(const gnep_scene *scene) {
  const gnep_layout *layout = scene->view->items.layout;
  if (!scene->model || gnep_layout_count(layout, GNEP_PLAYERS) != 2 || !is_planar(layout) ||
      gnep_count_leaders(layout) || gnep_layout_owner(layout, GNEP_VARIABLES, 0) != 0 ||
      gnep_layout_owner(layout, GNEP_VARIABLES, 1) != 1)
    return;
  long terms = gnep_model_statistic(scene->model, GNEP_STATISTIC_TERMS);
  bool is_cheap = terms <= MOST_TERMS_FINE && !gnep_layout_anticipates(layout);
  gnep_plane plane = {.scene = scene,
                      .window = {within_bounds(scene, 0, gnep_scene_window(scene, 0)),
                                 within_bounds(scene, 1, gnep_scene_window(scene, 1))},
                      .steps = is_cheap ? FINE_STEPS : COARSE_STEPS};
  if (!(gnep_extent_width(plane.window[0]) > 0 && gnep_extent_width(plane.window[1]) > 0))
    return;
  gnep_html_element(scene->out, "h2", "Best responses");
  plane.point = gnep_point_of(scene, false);
  plane.response = gnep_point_of(scene, false);
  plane.slacks = GNEP_NEW(scene->out->pool, double, gnep_layout_count(layout, GNEP_CONSTRAINTS));
  if (terms <= MOST_TERMS)
    draw(&plane);
  else
    gnep_html_element(scene->out, "p class=\"note\"", "Not drawn, as the game has more than %d terms.",
                      MOST_TERMS);
}
