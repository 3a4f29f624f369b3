/* A result as CSV: a row for each fact, with its kind, name and value. */
#include "compiler/cli/result/result.h"

#include <stdlib.h>

void gnep_cli_result_csv_headings(cli_result_rows *rows) {
  gnep_cli_csv_headings(&rows->csv, "kind,name,value");
  gnep_cli_csv_end_row(&rows->csv);
}

void gnep_cli_result_csv_row(cli_result_rows *rows, const char *kind, const char *name, const char *text,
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
  gnep_cli_result_csv_row(rows, "result", name, NULL, gnep_result_figure(result, figure));
}

static void write_verdict(cli_result_rows *rows, cli_view *view) {
  const gnep_result *result = view->result;
  gnep_cli_result_csv_row(rows, "result", "status", gnep_status_name(gnep_result_status(result)), 0);
  if (*gnep_result_message(result))
    gnep_cli_result_csv_row(rows, "result", "message", gnep_result_message(result), 0);
  gnep_cli_result_csv_row(rows, "result", "certificate", gnep_cli_certificate_name(result), 0);
  gnep_cli_result_csv_row(rows, "result", "method", gnep_result_method(result), 0);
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
  gnep_cli_result_csv_row(rows, "gain", gnep_cli_name(&view->items, GNEP_PLAYERS, player), NULL,
                          gnep_result_figure(result, GNEP_FIGURE_GAIN));
  const double *deviation = gnep_result_deviation(result, &first, &count);
  for (int i = 0; deviation && i < count; i++)
    gnep_cli_result_csv_row(rows, "deviation", gnep_cli_name(&view->items, GNEP_VARIABLES, first + i), NULL,
                            deviation[i]);
}

static void write_items(cli_result_rows *rows, cli_items *items, cli_source source, gnep_kind kind) {
  const double *values = gnep_cli_values(source, kind);
  const char *noun = gnep_cli_kind_name(kind);
  char *label = source.derivative ? gnep_cli_format("d(%s)/d(%s)", noun, source.derivative->param) : NULL;
  for (int i = -1; values && gnep_cli_next(items, kind, &i) && !ferror_unlocked(rows->csv.out);)
    gnep_cli_result_csv_row(rows, label ? label : noun, gnep_cli_name(items, kind, i),
                            gnep_cli_string(source, kind, i), values[i]);
  free(label);
}

void gnep_cli_result_csv(cli_result_rows *rows, cli_view *view) {
  static const gnep_kind order[] = {GNEP_VARIABLES,   GNEP_MULTIPLIERS, GNEP_LOWER_BOUNDS, GNEP_UPPER_BOUNDS,
                                    GNEP_CONSTRAINTS, GNEP_PLAYERS,     GNEP_REPORTS};
  write_verdict(rows, view);
  for (int derivative = -1; derivative < view->derivatives.count; derivative++) {
    cli_source source = gnep_cli_source(view, derivative);
    if (source.derivative && *source.derivative->warning)
      gnep_cli_result_csv_row(rows, "warning", source.derivative->param, source.derivative->warning, 0);
    for (int i = 0; i < LENGTH(order); i++)
      write_items(rows, &view->items, source, order[i]);
  }
}
