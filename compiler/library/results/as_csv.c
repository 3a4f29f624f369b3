/* A result as CSV: a row for each fact, with its kind, name and value. */
#include "compiler/library/results/result.h"

void gnep_result_csv_headings(gnep_result_rows *rows) {
  gnep_csv_headings(&rows->csv, "kind,name,value");
  gnep_csv_end_row(&rows->csv);
}

void gnep_result_csv_row(gnep_result_rows *rows, const char *kind, const char *name, const char *text,
                         double number) {
  for (int i = 0; i < rows->lead_count; i++)
    gnep_csv_number(&rows->csv, rows->lead[i]);
  char prefixed[32];
  if (rows->prefix)
    gnep_print_into(prefixed, sizeof prefixed, "%s%s", rows->prefix, kind);
  gnep_csv_text(&rows->csv, rows->prefix ? prefixed : kind);
  gnep_csv_text(&rows->csv, name);
  if (text)
    gnep_csv_text(&rows->csv, text);
  else
    gnep_csv_number(&rows->csv, number);
  gnep_csv_end_row(&rows->csv);
}

static void write_figure(gnep_result_rows *rows, const char *name, const gnep_result *result,
                         gnep_figure figure) {
  gnep_result_csv_row(rows, "result", name, NULL, gnep_result_figure(result, figure));
}

static void write_verdict(gnep_result_rows *rows, gnep_exhibit *view) {
  const gnep_result *result = view->result;
  gnep_result_csv_row(rows, "result", "status", gnep_status_name(gnep_result_status(result)), 0);
  if (*gnep_result_message(result))
    gnep_result_csv_row(rows, "result", "message", gnep_result_message(result), 0);
  gnep_result_csv_row(rows, "result", "certificate", gnep_certificate_name(result), 0);
  gnep_result_csv_row(rows, "result", "method", gnep_result_method(result), 0);
  write_figure(rows, "iterations", result, GNEP_FIGURE_ITERATIONS);
  write_figure(rows, "residual", result, GNEP_FIGURE_RESIDUAL);
  if (gnep_is_verification(result)) {
    write_figure(rows, "variational", result, GNEP_FIGURE_VARIATIONAL);
    write_figure(rows, "nikaido_isoda_gap", result, GNEP_FIGURE_NI_GAP);
    write_figure(rows, "variational_inequality_gap", result, GNEP_FIGURE_VI_GAP);
  }
  int player = gnep_result_deviator(result), first, count;
  if (player < 0)
    return;
  gnep_result_csv_row(rows, "gain", gnep_listing_name(&view->items, GNEP_PLAYERS, player), NULL,
                      gnep_result_figure(result, GNEP_FIGURE_GAIN));
  const double *deviation = gnep_result_deviation(result, &first, &count);
  for (int i = 0; deviation && i < count; i++)
    gnep_result_csv_row(rows, "deviation", gnep_listing_name(&view->items, GNEP_VARIABLES, first + i), NULL,
                        deviation[i]);
  const double *reply = gnep_result_reply(result);
  const gnep_layout *layout = view->items.layout;
  for (int j = gnep_count_led(layout); reply && j < gnep_layout_count(layout, GNEP_VARIABLES); j++)
    gnep_result_csv_row(rows, "reply", gnep_listing_name(&view->items, GNEP_VARIABLES, j), NULL, reply[j]);
}

static void write_items(gnep_result_rows *rows, gnep_listing *items, gnep_facet source, gnep_kind kind) {
  const double *values = gnep_facet_values(source, kind);
  const char *noun = gnep_kind_name(kind);
  const char *label = source.derivative
                          ? gnep_format(rows->csv.out->pool, "d(%s)/d(%s)", noun, source.derivative->param)
                          : NULL;
  for (int i = -1; values && gnep_listing_next(items, kind, &i) && !rows->csv.out->has_failed;)
    gnep_result_csv_row(rows, label ? label : noun, gnep_listing_name(items, kind, i),
                        gnep_facet_string(source, kind, i), values[i]);
}

static void write_planner(gnep_result_rows *rows, gnep_exhibit *view) {
  const gnep_result *planner = gnep_result_planner(view->result);
  const struct {
    const char *name;
    double value;
  } figures[] = {{"equilibrium", gnep_result_figure(view->result, GNEP_FIGURE_WELFARE)},
                 {"planner", gnep_result_figure(planner, GNEP_FIGURE_WELFARE)},
                 {"loss", gnep_result_figure(planner, GNEP_FIGURE_LOSS)},
                 {"relative_loss", gnep_result_figure(planner, GNEP_FIGURE_RELATIVE_LOSS)}};
  for (int i = 0; i < GNEP_LENGTH(figures); i++)
    gnep_result_csv_row(rows, "welfare", figures[i].name, NULL, figures[i].value);
  gnep_exhibit own = {.result = planner, .items = view->items};
  rows->prefix = "planner:";
  gnep_result_csv(rows, &own);
  rows->prefix = NULL;
  view->items = own.items; /* its buffer may have moved */
}

void gnep_result_csv(gnep_result_rows *rows, gnep_exhibit *view) {
  static const gnep_kind order[] = {GNEP_VARIABLES,   GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS, GNEP_UPPER_BOUNDS,
                                    GNEP_CONSTRAINTS, GNEP_PLAYERS,     GNEP_REPORTS};
  write_verdict(rows, view);
  for (int derivative = -1; derivative < view->derivatives.count; derivative++) {
    gnep_facet source = gnep_facet_of(view, derivative);
    if (source.derivative && *source.derivative->warning)
      gnep_result_csv_row(rows, "warning", source.derivative->param, source.derivative->warning, 0);
    for (int i = 0; i < GNEP_LENGTH(order); i++)
      write_items(rows, &view->items, source, order[i]);
  }
  if (gnep_result_planner(view->result))
    write_planner(rows, view);
}
