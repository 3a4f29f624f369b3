/* The picture of a game of two players with one decision each, and the points that were found in it. */
#include "compiler/cli/report/plane.h"

#include <stdlib.h>

enum { HEIGHT = 330, FINE_STEPS = 64, COARSE_STEPS = 24, MOST_TERMS_FINE = 1000, MOST_TERMS = 20000 };
enum { MOST_SPOTS = 60, MOST_NUMBERED = 30 };

static cli_xy position_of(const gnep_result *result) {
  const double *x = gnep_result_values(result, GNEP_VARIABLES);
  return (cli_xy){x[0], x[1]};
}

static cli_span within_bounds(const cli_scene *scene, int player, cli_span span) {
  cli_span bounds = gnep_cli_bounds(scene, player);
  return (cli_span){fmax(span.low, bounds.low), fmin(span.high, bounds.high)};
}

/* Unless the value is so far off that the rest would be lost. */
static void take_in(cli_span *view, cli_span near, double value) {
  if (fabs(value - gnep_cli_span_at(near, 0.5)) < 3 * gnep_cli_span_width(near))
    gnep_cli_span_add(view, value);
}

/* The window and the iterates. Without a solution, also where the player would go; and without a feasible
 * point, what lies beyond the bounds. */
static cli_span choose_view(const cli_plane *plane, int player) {
  cli_span near = plane->window[player], view = near;
  cli_trail parts[2];
  for (int part = gnep_cli_trail_parts(plane->scene->trail, parts); part--;)
    for (const cli_iterate *each = parts[part].at; each < parts[part].at + parts[part].count; each++)
      take_in(&view, near, player ? each->y : each->x);
  gnep_status status = gnep_result_status(plane->scene->view->result);
  if (status == GNEP_INFEASIBLE)
    return (cli_span){gnep_cli_span_at(near, -1.5), gnep_cli_span_at(near, 2)};
  for (int i = 0; i <= 2 && !gnep_cli_is_solved(status); i++)
    take_in(&view, near,
            gnep_cli_plane_response(plane, player, gnep_cli_span_at(plane->window[1 - player], i / 2.0)));
  return view;
}

static void draw_runs(cli_plot *plot, const cli_trail *trail) {
  const cli_iterate *end = trail->at + trail->count;
  gnep_cli_path_begin(plot, "line iterates");
  for (const cli_iterate *each = trail->at; each < end; each++) {
    if (each > trail->at && each[-1].run != each->run)
      gnep_cli_path_break(plot);
    gnep_cli_path_to(plot, each->x, each->y);
  }
  gnep_cli_path_end(plot);
  for (const cli_iterate *each = trail->at; each < end; each++)
    if (each == trail->at || each[-1].run != each->run)
      gnep_cli_plot_mark(plot, "ring iterates", each->x, each->y);
    else if (trail->count <= MOST_SPOTS)
      gnep_cli_plot_mark(plot, "spot iterates", each->x, each->y);
}

static void draw_trail(cli_plot *plot, const cli_trail *trail) {
  cli_trail parts[2];
  int count = gnep_cli_trail_parts(trail, parts);
  if (!count)
    return;
  for (int i = 0; i < count; i++)
    draw_runs(plot, &parts[i]);
  gnep_cli_plot_key(plot, "ring iterates", "start (%.4g, %.4g)%s", trail->at->x, trail->at->y,
                    trail->at[trail->count - 1].run ? ", and later starts" : "");
  gnep_cli_plot_key(plot, "line iterates", "%s",
                    count > 1 ? "iterates of the first and last runs" : "path of the iterates");
}

static void draw_result(cli_plot *plot, const gnep_result *result) {
  cli_xy at = position_of(result);
  gnep_cli_plot_mark(plot, gnep_cli_point_ink(result), at.x, at.y);
  gnep_cli_plot_key(plot, gnep_cli_point_ink(result), "%s (%.4g, %.4g)", gnep_cli_point_words(result),
                    at.x + 0.0, at.y + 0.0);
  cli_xy better = {gnep_cli_deviation_of(result, 0), gnep_cli_deviation_of(result, 1)};
  if (isnan(better.x) && isnan(better.y))
    return;
  better = (cli_xy){isnan(better.x) ? at.x : better.x, isnan(better.y) ? at.y : better.y};
  gnep_cli_plot_segment(plot, "line guide", at, better);
  gnep_cli_plot_mark(plot, "diamond deviation", better.x, better.y);
  gnep_cli_plot_key(plot, "diamond deviation", "a deviation that refutes it");
}

static bool are_best_responses(const cli_plane *plane, cli_xy at) {
  return fabs(gnep_cli_plane_response(plane, 0, at.y) - at.x) <=
             0.01 * gnep_cli_span_width(plane->window[0]) &&
         fabs(gnep_cli_plane_response(plane, 1, at.x) - at.y) <= 0.01 * gnep_cli_span_width(plane->window[1]);
}

/* Samples come in no order along a curve, so two are joined only if the point between them is also an
 * equilibrium. */
static void draw_continuum(cli_plane *plane, int index) {
  const gnep_survey *survey = plane->scene->survey;
  int count = gnep_survey_sample_count(survey, index);
  gnep_cli_path_begin(&plane->plot, "line continuum");
  cli_xy last = position_of(gnep_survey_sample(survey, index, 0));
  for (int i = 0; i < count && gnep_survey_dimension(survey, index) == 1; i++) {
    cli_xy at = position_of(gnep_survey_sample(survey, index, i));
    if (!are_best_responses(plane, (cli_xy){(last.x + at.x) / 2, (last.y + at.y) / 2}))
      gnep_cli_path_break(&plane->plot);
    gnep_cli_path_to(&plane->plot, at.x, at.y);
    last = at;
  }
  gnep_cli_path_end(&plane->plot);
  for (int i = 0; i < count; i++) {
    cli_xy at = position_of(gnep_survey_sample(survey, index, i));
    gnep_cli_plot_mark(&plane->plot, "spot continuum", at.x, at.y);
  }
}

/* Beside the point, where the curves are least likely to be. */
static void draw_number(cli_plane *plane, cli_xy at, int number) {
  double other = gnep_cli_plane_response(plane, 1, at.x + 0.03 * gnep_cli_span_width(plane->plot.x.span));
  at.y += (other < at.y ? 0.03 : -0.03) * gnep_cli_span_width(plane->plot.y.span);
  gnep_cli_plot_label(&plane->plot, at, "%d", number);
}

static void draw_survey(cli_plane *plane) {
  const gnep_survey *survey = plane->scene->survey;
  int count = gnep_survey_count(survey), continua = 0, curves = 0;
  for (int i = 0; i < count; i++) {
    cli_xy at = position_of(gnep_survey_sample(survey, i, gnep_survey_sample_count(survey, i) / 2));
    if (gnep_survey_dimension(survey, i))
      draw_continuum(plane, i), continua++;
    else
      gnep_cli_plot_mark(&plane->plot, "dot equilibrium", at.x, at.y);
    curves += gnep_survey_dimension(survey, i) == 1;
    if (count > 1 && count <= MOST_NUMBERED)
      draw_number(plane, at, i + 1);
  }
  if (count > continua)
    gnep_cli_plot_key(&plane->plot, "dot equilibrium", "isolated %s",
                      gnep_cli_point_words(plane->scene->view->result));
  if (curves)
    gnep_cli_plot_key(&plane->plot, "line continuum", "continuum");
  if (continua)
    gnep_cli_plot_key(&plane->plot, "spot continuum", "sample of a continuum");
}

static void draw(cli_plane *plane) {
  const cli_scene *scene = plane->scene;
  char *across = gnep_cli_format("%s", gnep_cli_name(&scene->view->items, GNEP_VARIABLES, 0));
  char *up = gnep_cli_format("%s", gnep_cli_name(&scene->view->items, GNEP_VARIABLES, 1));
  plane->plot = (cli_plot){.out = scene->out,
                           .kind = "plane",
                           .x = {.title = across, .span = choose_view(plane, 0)},
                           .y = {.title = up, .span = choose_view(plane, 1)},
                           .height = HEIGHT};
  gnep_cli_plot_begin(&plane->plot, "An equilibrium lies on both curves");
  plane->window[0] = within_bounds(scene, 0, plane->plot.x.span);
  plane->window[1] = within_bounds(scene, 1, plane->plot.y.span);
  char *note = gnep_cli_plane_draw_ground(plane);
  gnep_cli_plane_draw_response(plane, 0);
  gnep_cli_plane_draw_response(plane, 1);

  draw_trail(&plane->plot, scene->trail);
  if (scene->survey && gnep_survey_count(scene->survey))
    draw_survey(plane);
  else
    draw_result(&plane->plot, scene->view->result);
  gnep_cli_plot_end(&plane->plot, note);
  free(note);
  free(up);
  free(across);
}

static bool is_planar(const gnep_layout *layout) {
  int count = gnep_layout_count(layout, GNEP_VARIABLES);
  for (int j = 2; j < count; j++)
    if (gnep_layout_property(layout, GNEP_VARIABLES, j, GNEP_PROPERTY_ANTICIPATED) != 1)
      return false;
  return count >= 2;
}

void gnep_cli_section_plane(const cli_scene *scene) {
  const gnep_layout *layout = scene->view->items.layout;
  if (gnep_layout_count(layout, GNEP_PLAYERS) != 2 || !is_planar(layout) ||
      gnep_layout_owner(layout, GNEP_VARIABLES, 0) != 0 || gnep_layout_owner(layout, GNEP_VARIABLES, 1) != 1)
    return;
  long terms = gnep_model_statistic(scene->model, GNEP_STATISTIC_TERMS);
  bool is_cheap = terms <= MOST_TERMS_FINE && !gnep_cli_anticipates(layout);
  cli_plane plane = {.scene = scene,
                     .window = {within_bounds(scene, 0, gnep_cli_window(scene, 0)),
                                within_bounds(scene, 1, gnep_cli_window(scene, 1))},
                     .steps = is_cheap ? FINE_STEPS : COARSE_STEPS};
  if (!(gnep_cli_span_width(plane.window[0]) > 0 && gnep_cli_span_width(plane.window[1]) > 0))
    return;
  gnep_cli_html_element(scene->out, "h2", "Best responses");
  plane.point = gnep_cli_point_of(scene->view->result, false);
  if (terms <= MOST_TERMS)
    draw(&plane);
  else
    gnep_cli_html_element(scene->out, "p class=\"note\"", "Not drawn, as the game has more than %d terms.",
                          MOST_TERMS);
  free(plane.point);
}
