/* The planner's optimum in text: its verdict, the loss of efficiency, and its point beside the equilibrium.
 */
#include "compiler/library/api/internal.h"
#include "compiler/library/results/result.h"

#include <math.h>

enum { MOST_ROWS = 100 };

static const char *grounds_of(const gnep_result *planner) {
  gnep_status status = gnep_result_status(planner);
  if (status == GNEP_STATIONARY)
    return "stationary: the optimality conditions hold; other choices were not tested";
  if (status == GNEP_UNBOUNDED)
    return "unbounded: they have no best choice";
  if (status == GNEP_LOCAL_EQUILIBRIUM)
    return "a local optimum: a large move does better";
  if (status != GNEP_EQUILIBRIUM)
    return NULL;
  return gnep_result_certificate(planner) == GNEP_CERTIFICATE_PROVED
             ? "optimum (proved): no choice does better"
             : "optimum (searched, not proved): no better choice was found, but a search is no proof";
}

void gnep_print_planner_verdict(gnep_stream *out, const gnep_result *planner) {
  const char *grounds = grounds_of(planner);
  gnep_print_title(out);
  gnep_paint(out, PAINT_BOLD);
  gnep_put(out, "Planner");
  gnep_paint(out, PAINT_PLAIN);
  if (grounds)
    gnep_print(out, ", %s.\n", grounds);
  else
    gnep_print(out, ", %s: no optimum was found.\n", gnep_status_name(gnep_result_status(planner)));
  gnep_print_paragraph(out, "", gnep_result_message(planner));
  if (planner->instance->game->leaders)
    gnep_put(out, "The planner makes the leaders' choices too, and the followers do not reply.\n");
}

static void print_loss(gnep_stream *out, const gnep_result *result, const gnep_result *planner) {
  const struct {
    const char *name;
    double value;
  } rows[] = {{"equilibrium", gnep_result_figure(result, GNEP_FIGURE_WELFARE)},
              {"planner", gnep_result_figure(planner, GNEP_FIGURE_WELFARE)},
              {"loss", gnep_result_figure(planner, GNEP_FIGURE_LOSS)},
              {"loss, per cent", 100 * gnep_result_figure(planner, GNEP_FIGURE_RELATIVE_LOSS)}};
  gnep_put_char(out, '\n');
  for (gnep_grid grid = gnep_grid_of(out, "lr"); gnep_grid_pass(&grid);) {
    grid.is_headings = true;
    gnep_grid_text(&grid, planner->welfare);
    gnep_grid_text(&grid, "value");
    gnep_grid_end_row(&grid);
    for (int i = 0; i < GNEP_LENGTH(rows) && !isnan(rows[i].value); i++) {
      gnep_grid_text(&grid, rows[i].name);
      gnep_grid_number(&grid, rows[i].value);
      gnep_grid_end_row(&grid);
    }
  }
}

/* Own constraints and equations have prices only on request. */
static bool is_listed(const gnep_listing *items, gnep_kind kind, int index) {
  if (kind != GNEP_MULTIPLIERS || items->is_filtered)
    return true;
  int constraint = gnep_layout_constraint(items->layout, index);
  return gnep_layout_owner(items->layout, GNEP_CONSTRAINTS, constraint) < 0 &&
         gnep_layout_property(items->layout, GNEP_CONSTRAINTS, constraint, GNEP_PROPERTY_EQUATION) != 1;
}

static void put_means(gnep_grid *grid, const gnep_exhibit *view, gnep_kind kind) {
  gnep_family families[2][MOST_FAMILIES];
  int count = 0;
  for (int side = 0; side < 2; side++) {
    gnep_facet facet = gnep_facet_of(view, side ? FACET_PLANNER : FACET_RESULT);
    count = gnep_families(view->items.layout, kind, gnep_facet_shown_values(grid->out->pool, facet, kind),
                          families[side]);
  }
  for (int i = 0; i < count; i++) {
    const gnep_family *family = &families[0][i];
    gnep_grid_text(grid,
                   family->count > 1 ? gnep_format(grid->out->pool, "mean %s", family->name) : family->name);
    gnep_grid_number(grid, gnep_family_mean(family));
    gnep_grid_number(grid, gnep_family_mean(&families[1][i]));
    gnep_grid_end_row(grid);
  }
}

static void put_items(gnep_grid *grid, gnep_exhibit *view, gnep_kind kind) {
  for (int i = -1; gnep_listing_next(&view->items, kind, &i) && !grid->out->has_failed;) {
    if (!is_listed(&view->items, kind, i))
      continue;
    gnep_grid_text(grid, gnep_listing_name(&view->items, kind, i));
    gnep_grid_value(grid, gnep_facet_of(view, FACET_RESULT), kind, i);
    gnep_grid_value(grid, gnep_facet_of(view, FACET_PLANNER), kind, i);
    gnep_grid_end_row(grid);
  }
}

static void print_side_by_side(gnep_stream *out, gnep_exhibit *view, gnep_kind kind) {
  int count = 0;
  for (int i = -1; gnep_listing_next(&view->items, kind, &i);)
    count += is_listed(&view->items, kind, i);
  if (!count)
    return;
  const char *noun = kind == GNEP_VARIABLES ? "variable" : gnep_kind_noun(kind);
  gnep_put_char(out, '\n');
  for (gnep_grid grid = gnep_grid_of(out, "lrr"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid, gnep_format(out->pool, "%s|equilibrium|planner", noun));
    if (count > MOST_ROWS && !view->items.is_filtered)
      put_means(&grid, view, kind);
    else
      put_items(&grid, view, kind);
  }
}

void gnep_print_planner_point(gnep_stream *out, gnep_exhibit *view) {
  static const gnep_kind kinds[] = {GNEP_VARIABLES, GNEP_PLAYERS, GNEP_MULTIPLIERS, GNEP_REPORTS};
  const gnep_result *planner = gnep_result_planner(view->result);
  if (!gnep_is_solved(gnep_result_status(planner)))
    return;
  if (gnep_is_solved(gnep_result_status(view->result))) {
    print_loss(out, view->result, planner);
    for (int i = 0; i < GNEP_LENGTH(kinds); i++)
      print_side_by_side(out, view, kinds[i]);
    return;
  }
  gnep_exhibit alone = {.result = planner, .items = view->items};
  gnep_print_point(out, &alone);
  view->items = alone.items; /* its buffer may have moved */
}
