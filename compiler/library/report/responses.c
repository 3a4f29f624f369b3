/* A best-response curve. Where neighbouring responses lie far apart, the gap between them is halved until
 * they close up, or else the curve jumps there. It is then broken, unless every choice along the jump is as
 * good, as at a mixed equilibrium. */
#include "compiler/library/report/plane.h"

#include <stdlib.h>

enum { MOST_HALVINGS = 20, HALVINGS_FOR_EACH_STEP = 12, TIE_STEPS = 7 };

static const double CLOSE = 0.012; /* as a share of the window */

typedef struct {
  double rival, own;
} response;

typedef struct {
  gnep_plane *plane;
  int player;
  int budget; /* of halvings, lest a player who is indifferent take for ever */
} tracer;

double *gnep_plane_point(const gnep_plane *plane, int player, double own, double rival) {
  plane->point[player] = own;
  plane->point[1 - player] = rival;
  gnep_scene_follow(plane->scene, plane->point);
  return plane->point;
}

double gnep_plane_response(const gnep_plane *plane, int player, double rival) {
  const gnep_result *result = plane->scene->view->result;
  double own = gnep_result_values(result, GNEP_VARIABLES)[player];
  own = fmin(plane->window[player].high, fmax(plane->window[player].low, own));
  double *best = plane->response;
  gnep_need(
      gnep_best_response(plane->scene->model, player, gnep_plane_point(plane, player, own, rival), best));
  return best[player];
}

static response respond(const tracer *self, double rival) {
  return (response){rival, gnep_plane_response(self->plane, self->player, rival)};
}

static void draw_to(const tracer *self, response to) {
  gnep_path_to(&self->plane->plot, self->player ? to.rival : to.own, self->player ? to.own : to.rival);
}

static bool can_join(const tracer *self, response from, response to) {
  gnep_extent view = self->player ? self->plane->plot.y.span : self->plane->plot.x.span;
  return (isnan(from.own) && isnan(to.own)) || fabs(to.own - from.own) <= CLOSE * gnep_extent_width(view) ||
         (from.own < view.low && to.own < view.low) || (from.own > view.high && to.own > view.high);
}

/* NaN if the choice breaks a constraint. */
static double objective(const tracer *self, double own, double rival, bool heeds_constraints) {
  const gnep_scene *scene = self->plane->scene;
  int count = heeds_constraints ? gnep_layout_count(scene->view->items.layout, GNEP_CONSTRAINTS) : 0;
  double objectives[2], *slacks = self->plane->slacks;
  const double *x = gnep_plane_point(self->plane, self->player, own, rival);
  gnep_need(gnep_evaluate(scene->model, GNEP_PLAYERS, x, objectives));
  if (count)
    gnep_need(gnep_evaluate(scene->model, GNEP_CONSTRAINTS, x, slacks));
  for (int i = 0; i < count; i++)
    if (!(slacks[i] >= -1e-7) &&
        gnep_layout_owner(scene->view->items.layout, GNEP_CONSTRAINTS, i) != 1 - self->player)
      objectives[self->player] = NAN;
  return objectives[self->player];
}

/* A difference is measured against the one between the jump's ends once the rival has moved a little. */
static bool is_indifferent(const tracer *self, response from, response to) {
  if (isnan(from.own) || isnan(to.own))
    return false;
  double stake = 0, step = 0.05 * gnep_extent_width(self->plane->window[1 - self->player]);
  for (int side = -1; side <= 1; side += 2)
    stake = fmax(stake, fabs(objective(self, to.own, from.rival + side * step, false) -
                             objective(self, from.own, from.rival + side * step, false)));
  double best = objective(self, from.own, from.rival, false);
  for (int i = 1; i < TIE_STEPS; i++)
    if (!(fabs(objective(self, from.own + (to.own - from.own) * i / TIE_STEPS, from.rival, true) - best) <=
          1e-3 * stake))
      return false;
  return true;
}

static void trace(tracer *self, response from, response to, int halvings) {
  if (!can_join(self, from, to)) {
    if (halvings < MOST_HALVINGS && self->budget-- > 0) {
      response middle = respond(self, (from.rival + to.rival) / 2);
      trace(self, from, middle, halvings + 1);
      trace(self, middle, to, halvings + 1);
      return;
    }
    if (!is_indifferent(self, from, to))
      gnep_path_break(&self->plane->plot);
    draw_to(self, to); /* twice, so that a lone point shows */
  }
  draw_to(self, to);
}

void gnep_plane_draw_response(gnep_plane *plane, int player) {
  int steps = 2 * plane->steps;
  tracer self = {plane, player, HALVINGS_FOR_EACH_STEP * steps};
  gnep_ink ink = gnep_series_ink("line", player);
  response last = respond(&self, plane->window[1 - player].low);
  bool exists = !isnan(last.own);
  gnep_path_begin(&plane->plot, ink.text);
  draw_to(&self, last);
  for (int i = 1; i <= steps; i++) {
    response next = respond(&self, gnep_extent_at(plane->window[1 - player], (double)i / steps));
    trace(&self, last, next, 0);
    exists |= !isnan(next.own);
    last = next;
  }
  gnep_path_end(&plane->plot);
  gnep_plot_key(&plane->plot, ink.text, exists ? "best response of %s" : "%s has no best response here",
                gnep_listing_name(&plane->scene->view->items, GNEP_PLAYERS, player));
}
