/* What lies under the curves of the plane: the feasible set, the constraints' edges, and contours of a merit.
 *
 * The merit is the Nikaido-Isoda gap, the sum of what each player gains by their best response, which on the
 * feasible set is 0 at the equilibria and nowhere else. Where that has no meaning, it is the residual. */
#include "compiler/library/report/field.h"
#include "compiler/library/report/plane.h"
#include "runtime/base/numeric.h"

#include <stdlib.h>

enum { MOST_EDGES = 12, LEVELS = 7 };

typedef struct {
  const gnep_plane *plane;
  gnep_model *model;
  const gnep_layout *layout;
  int variables, multipliers; /* without those of equations */
  double *z, *F;              /* scratch, with the result's multipliers in z */
  double *best[2];            /* each player's least cost against each of the rival's values on the grid */
  gnep_extent area[2];        /* what is sampled */
  int edge;                   /* the multiplier whose constraint is being drawn */
} ground;

static bool is_equality(const ground *self, int multiplier) {
  return gnep_layout_property(self->layout, GNEP_CONSTRAINTS,
                              gnep_layout_constraint(self->layout, multiplier), GNEP_PROPERTY_EQUALITY) == 1;
}

/* One for each multiplier; an equality's has a sign. */
static const double *slacks_at(ground *self, gnep_xy at) {
  self->z[0] = at.x;
  self->z[1] = at.y;
  gnep_scene_follow(self->plane->scene, self->z);
  gnep_need(gnep_evaluate_conditions(self->model, self->z, self->F, NULL));
  return self->F + self->variables;
}

static double edge_slack(void *context, gnep_xy at) {
  ground *self = context;
  return slacks_at(self, at)[self->edge];
}

static double feasibility(void *context, gnep_xy at) {
  ground *self = context;
  const double *slacks = slacks_at(self, at);
  for (int i = 0; i < self->multipliers; i++)
    if (!is_equality(self, i) && !(slacks[i] >= 0))
      return -1;
  return 1;
}

static double cost(const ground *self, int player, const double *x) {
  double values[2];
  gnep_need(gnep_evaluate(self->model, GNEP_PLAYERS, gnep_plane_point(self->plane, 0, x[0], x[1]), values));
  bool maximizes = gnep_layout_property(self->layout, GNEP_PLAYERS, player, GNEP_PROPERTY_MAXIMIZES) == 1;
  return maximizes ? -values[player] : values[player];
}

/* Returns whether the player ever has a best response. */
static bool find_best_costs(ground *self, int player) {
  const gnep_plane *plane = self->plane;
  bool is_any = false;
  self->best[player] = gnep_alloc(plane->plot.out->pool, plane->steps + 1, sizeof(double));
  for (int i = 0; i <= plane->steps; i++) {
    double x[2];
    x[1 - player] = gnep_extent_at(plane->window[1 - player], (double)i / plane->steps);
    x[player] = gnep_plane_response(plane, player, x[1 - player]);
    self->best[player][i] = isnan(x[player]) ? NAN : cost(self, player, x);
    is_any |= isfinite(self->best[player][i]);
  }
  return is_any;
}

/* Only at the grid's nodes. */
static double gap(void *context, gnep_xy at) {
  const ground *self = context;
  double x[] = {at.x, at.y}, sum = 0;
  for (int player = 0; player < 2; player++) {
    gnep_extent rival = self->plane->window[1 - player];
    long index = lround((x[1 - player] - rival.low) / gnep_extent_width(rival) * self->plane->steps);
    sum += cost(self, player, x) - self->best[player][index];
  }
  return sum;
}

/* The length of z - clip(z - F). The residual that statuses use is scaled afresh at each point, which creases
 * its contours. */
static double residual(void *context, gnep_xy at) {
  ground *self = context;
  slacks_at(self, at);
  double length = 0;
  for (int i = 0; i < self->variables + gnep_layout_count(self->layout, GNEP_MULTIPLIERS); i++) {
    gnep_kind kind = i < self->variables ? GNEP_VARIABLES : GNEP_MULTIPLIERS;
    int index = i < self->variables ? i : i - self->variables;
    double most = self->z[i] - gnep_layout_property(self->layout, kind, index, GNEP_PROPERTY_LOWER);
    double least = self->z[i] - gnep_layout_property(self->layout, kind, index, GNEP_PROPERTY_UPPER);
    length = hypot(length, gnep_clip(self->F[i], least, most));
  }
  return length;
}

static gnep_field sample(ground *self, gnep_field_function function) {
  gnep_field field = {self->area[0], self->area[1], self->plane->steps, function, self, NULL};
  gnep_field_sample(self->plane->plot.out->pool, &field);
  return field;
}

/* Round numbers that share out the feasible area, closer together where the merit is small. */
static int choose_levels(gnep_pool *pool, const gnep_field *merit, const gnep_field *feasible,
                         double *levels) {
  int nodes = (merit->steps + 1) * (merit->steps + 1), count = 0, chosen = 0;
  double *sorted = gnep_alloc(pool, nodes, sizeof *sorted);
  for (int i = 0; i < nodes; i++)
    if (feasible->values[i] >= 0 && isfinite(merit->values[i]) && merit->values[i] > 0)
      sorted[count++] = merit->values[i];
  qsort(sorted, count, sizeof *sorted, gnep_by_size);
  for (int i = 1; i <= LEVELS && count; i++) {
    char rounded[16];
    gnep_print_into(rounded, sizeof rounded, "%.1e", sorted[(int)(count * pow(i / (LEVELS + 0.5), 2))]);
    gnep_parse_number(rounded, &levels[chosen]);
    chosen += !chosen || levels[chosen] > levels[chosen - 1];
  }
  return chosen;
}

static void draw_merit(ground *self, gnep_plot *plot, const gnep_field *feasible, bool has_equality,
                       gnep_stream *note) {
  bool has_gap = !has_equality;
  for (int player = 0; player < 2 && has_gap; player++)
    has_gap = !gnep_takes_as_given(self->plane->scene, player, self->plane->window[player]) &&
              find_best_costs(self, player);
  gnep_field merit = sample(self, has_gap ? gap : residual);
  double levels[LEVELS];
  int count = choose_levels(plot->out->pool, &merit, feasible, levels);
  for (int i = 0; i < count; i++) {
    gnep_path_begin(plot, "line merit");
    gnep_field_contour(&merit, plot, levels[i], feasibility);
    gnep_path_end(plot);
    gnep_print(note, "%s%g", i ? ", " : "The contours are at ", levels[i]);
  }
  if (count) {
    gnep_plot_key(plot, "line merit", "contours of the %s",
                  has_gap ? "Nikaido-Isoda gap" : "unscaled residual");
    if (has_gap)
      gnep_put(note, ". The gap is the sum of what each player would gain by their best response.");
    else
      gnep_put(note, self->multipliers ? ", with the prices held as in the result." : ".");
  }
}

/* Under --equilibrium=general, a constraint has a multiplier for each player. */
static void draw_edges(ground *self, gnep_plot *plot) {
  int drawn = 0, constraint = -1;
  for (self->edge = 0; self->edge < self->multipliers && drawn < MOST_EDGES; self->edge++) {
    if (gnep_layout_constraint(self->layout, self->edge) == constraint)
      continue;
    constraint = gnep_layout_constraint(self->layout, self->edge);
    gnep_field slack = sample(self, edge_slack);
    gnep_path_begin(plot, "line boundary");
    gnep_field_contour(&slack, plot, 0, NULL);
    gnep_path_end(plot);
    drawn++;
  }
  if (drawn)
    gnep_plot_key(plot, "line boundary", "%s binds",
                  drawn > 1 ? "a constraint"
                            : gnep_listing_name(&self->plane->scene->view->items, GNEP_CONSTRAINTS, 0));
}

/* With no feasible set to show, the bounds and the constraints are shown apart. */
static void draw_conflict(ground *self, gnep_plot *plot, gnep_stream *note) {
  gnep_path_begin(plot, "area infeasible");
  gnep_path_box(plot, self->area[0], self->area[1]);
  gnep_path_end(plot);
  gnep_plot_key(plot, "area infeasible", "within the bounds");
  self->area[0] = plot->x.span;
  self->area[1] = plot->y.span;
  gnep_field allowed = sample(self, feasibility);
  gnep_path_begin(plot, "area allowed");
  bool is_any = gnep_field_region(&allowed, plot);
  gnep_path_end(plot);
  if (is_any)
    gnep_plot_key(plot, "area allowed", "within the constraints");
  gnep_put(note, "No point that was sampled here meets both the bounds and all the constraints.");
}

char *gnep_plane_draw_ground(gnep_plane *plane) {
  const gnep_result *result = plane->scene->view->result;
  ground self = {.plane = plane,
                 .model = plane->scene->model,
                 .layout = gnep_result_layout(result),
                 .variables = gnep_layout_count(gnep_result_layout(result), GNEP_VARIABLES),
                 .area = {plane->window[0], plane->window[1]},
                 .z = gnep_point_of(plane->scene, true),
                 .F = gnep_point_of(plane->scene, false)};
  int constraints = gnep_count_constraints(self.layout);
  while (self.multipliers < gnep_layout_count(self.layout, GNEP_MULTIPLIERS) &&
         gnep_layout_constraint(self.layout, self.multipliers) < constraints)
    self.multipliers++;
  bool has_equality = false;
  for (int i = 0; i < self.multipliers; i++)
    has_equality |= is_equality(&self, i);
  gnep_stream note;
  gnep_draft_open(&note, plane->plot.out);
  gnep_field feasible = sample(&self, feasibility);
  gnep_path_begin(&plane->plot, "area feasible");
  bool is_any = gnep_field_region(&feasible, &plane->plot);
  gnep_path_end(&plane->plot);
  if (is_any) {
    gnep_plot_key(&plane->plot, "area feasible",
                  has_equality ? "feasible but for the equalities" : "feasible set");
    draw_merit(&self, &plane->plot, &feasible, has_equality, &note);
  } else
    draw_conflict(&self, &plane->plot, &note);
  draw_edges(&self, &plane->plot);
  return gnep_draft_text(&note);
}
