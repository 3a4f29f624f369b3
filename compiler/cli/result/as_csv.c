/* A result as CSV: a row for each fact, with its kind, name and value. */
#include "compiler/cli/result/result.h"

const char *gnep_cli_kind_name(gnep_kind kind) {
  static const char *const names[KINDS] = {"objective",  "variable",   "slack",  "multiplier",
                                           "multiplier", "multiplier", "report", "param"};
  return names[kind];
}

void gnep_cli_result_csv_headings(cli_result_rows *rows) {
  gnep_cli_csv_text(&rows->csv, "kind");
  gnep_cli_csv_text(&rows->csv, "name");
  gnep_cli_csv_text(&rows->csv, "value");
  gnep_cli_csv_end_row(&rows->csv);
}

/* The value is `text`, unless that is NULL. */
static void write_row(cli_result_rows *rows, const char *kind, const char *name, const char *text,
                      double number) {
  for (int i = 0; i < rows->lead_count; i++)
    gnep_cli_csv_number(&rows->csv, rows->lead[i]);
  gnep_cli_csv_text(&rows->csv, kind);
  gnep_cli_csv_text(&rows->csv, name);
  if (text)
    gnep_cli_csv_text(&rows->csv, text);
  else
    gnep_cli_csv_number(&rows->csv, number);
  gnep_cli_csv_end_row(&rows->csv);
}

static void write_figure(cli_result_rows *rows, const char *name, const gnep_result *result,
                         gnep_figure figure) {
  write_row(rows, "result", name, NULL, gnep_result_figure(result, figure));
}

static void write_verdict(cli_result_rows *rows, cli_view *view) {
  const gnep_result *result = view->result;
  write_row(rows, "result", "status", gnep_status_name(gnep_result_status(result)), 0);
  if (*gnep_result_message(result))
    write_row(rows, "result", "message", gnep_result_message(result), 0);
  write_row(rows, "result", "certificate", gnep_cli_certificate_name(result), 0);
  write_row(rows, "result", "method", gnep_result_method(result), 0);
  write_figure(rows, "iterations", result, GNEP_FIGURE_ITERATIONS);
  write_figure(rows, "residual", result, GNEP_FIGURE_RESIDUAL);
  if (gnep_cli_is_verification(result)) {
    write_figure(rows, "variational", result, GNEP_FIGURE_VARIATIONAL);
    write_figure(rows, "nikaido_isoda_gap", result, GNEP_FIGURE_NI_GAP);
    write_figure(rows, "variational_inequality_gap", result, GNEP_FIGURE_VI_GAP);
  }
  int player = gnep_result_deviator(result), first, count;
  if (player < 0)
    return;
  write_row(rows, "gain", gnep_cli_name(&view->items, GNEP_PLAYERS, player), NULL,
            gnep_result_figure(result, GNEP_FIGURE_GAIN));
  const double *deviation = gnep_result_deviation(result, &first, &count);
  for (int i = 0; deviation && i < count; i++)
    write_row(rows, "deviation", gnep_cli_name(&view->items, GNEP_VARIABLES, first + i), NULL, deviation[i]);
}

void gnep_cli_result_csv(cli_result_rows *rows, cli_view *view) {
  static const gnep_kind order[] = {GNEP_VARIABLES,   GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS, GNEP_UPPER_BOUNDS,
                                    GNEP_CONSTRAINTS, GNEP_PLAYERS,     GNEP_REPORTS};
  write_verdict(rows, view);
  cli_items *items = &view->items;
  for (const gnep_kind *kind = order; kind < order + LENGTH(order); kind++) {
    const double *values = gnep_result_values(view->result, *kind);
    for (int i = -1; gnep_cli_next(items, *kind, &i) && !ferror_unlocked(rows->csv.out);)
      write_row(rows, gnep_cli_kind_name(*kind), gnep_cli_name(items, *kind, i),
                *kind == GNEP_REPORTS ? gnep_layout_string(items->layout, *kind, i) : NULL, values[i]);
  }
}
