/* A comparison's table in each format. Methods that were not run are left out of it, and listed after it. */
#include "compiler/library/studies/compare.h"
#include "compiler/library/write/csv.h"
#include "compiler/library/write/grid.h"
#include "compiler/library/write/json.h"

#include <math.h>

enum { TEXT_WIDTH = 100 };

static void text_figure(gnep_grid *grid, int decimals, double value) {
  if (isnan(value))
    gnep_grid_text(grid, "-");
  else
    gnep_grid_format(grid, "%.*f", decimals, value);
}

static void text_trial(gnep_grid *grid, const gnep_method_trial *trial) {
  gnep_grid_text(grid, trial->status);
  text_figure(grid, 0, trial->iterations);
  text_figure(grid, 0, trial->polish_iterations);
  text_figure(grid, 0, trial->residual_evaluations);
  text_figure(grid, 0, trial->jacobian_evaluations);
  gnep_grid_format(grid, "%.1e", trial->residual);
}

static void text_tally(gnep_grid *grid, const gnep_method_row *row) {
  gnep_grid_format(grid, "%d/%d", row->solved, row->trials.count);
  gnep_grid_format(grid, "%.1f%%", 100.0 * row->solved / row->trials.count);
  text_figure(grid, 0, row->least);
  text_figure(grid, row->median != floor(row->median), row->median);
  text_figure(grid, 0, row->greatest);
}

static void text_refusals(gnep_stream *out, const gnep_method_table *comparison) {
  int column = 0;
  for (const gnep_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++) {
    if (!row->refusal)
      continue;
    if (comparison->were_named) {
      gnep_print(out, "\n%s was not run:\n", row->method);
      gnep_print_paragraph(out, "  ", row->refusal);
      continue;
    }
    if (!column)
      column = gnep_print(out, "\nThese do not accept the game (--method=NAME says why):");
    else if (column > TEXT_WIDTH - 20)
      column = gnep_print(out, ",\n ") - 1;
    else
      gnep_put_char(out, ',');
    column += 1 + gnep_print(out, " %s", row->method);
  }
  if (column)
    gnep_put(out, ".\n");
}

static void as_text(gnep_stream *out, const gnep_method_table *comparison) {
  bool is_tally = comparison->starts;
  for (gnep_grid grid = gnep_grid_of(out, is_tally ? "lrrrrrr" : "llrrrrrr"); gnep_grid_pass(&grid);) {
    gnep_grid_headings(&grid,
                       is_tally ? "method|solved|rate|least|median|greatest|seconds"
                                : "method|status|iterations|polish|F evaluations|Jacobians|residual|seconds");
    for (const gnep_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count;
         row++) {
      if (!row->trials.count)
        continue;
      gnep_grid_text(&grid, row->method);
      if (is_tally)
        text_tally(&grid, row);
      else
        text_trial(&grid, row->trials.at);
      text_figure(&grid, 5, row->seconds);
      gnep_grid_end_row(&grid);
    }
  }
  if (is_tally)
    gnep_put(out,
             "\nLeast, median and greatest are the iterations of the solved starts; seconds are for all the "
             "starts.\n");
  text_refusals(out, comparison);
}

static void json_trial(gnep_json *json, const gnep_method_trial *trial) {
  gnep_json_string(json, "status", trial->status);
  gnep_json_string(json, "message", trial->message);
  gnep_json_figure(json, "iterations", trial->iterations);
  gnep_json_figure(json, "polish_iterations", trial->polish_iterations);
  gnep_json_open(json, "evaluations", '{');
  gnep_json_figure(json, "residual", trial->residual_evaluations);
  gnep_json_figure(json, "jacobian", trial->jacobian_evaluations);
  gnep_json_close(json, '}');
  gnep_json_figure(json, "residual", trial->residual);
}

static void json_tally(gnep_json *json, const gnep_method_row *row) {
  gnep_json_figure(json, "starts", row->trials.count);
  gnep_json_figure(json, "solved", row->solved);
  gnep_json_figure(json, "solve_rate", (double)row->solved / row->trials.count);
  gnep_json_open(json, "iterations", '{');
  gnep_json_figure(json, "least", row->least);
  gnep_json_figure(json, "median", row->median);
  gnep_json_figure(json, "greatest", row->greatest);
  gnep_json_close(json, '}');
}

static void json_rows(gnep_json *json, const gnep_method_table *comparison, bool refused) {
  gnep_json_open(json, refused ? "refused" : "methods", '[');
  for (const gnep_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++) {
    if (refused ? !row->refusal : !row->trials.count)
      continue;
    gnep_json_open(json, NULL, '{');
    gnep_json_string(json, "method", row->method);
    if (refused)
      gnep_json_string(json, "message", row->refusal);
    else if (comparison->starts)
      json_tally(json, row);
    else
      json_trial(json, row->trials.at);
    if (!refused)
      gnep_json_figure(json, "seconds", row->seconds);
    gnep_json_close(json, '}');
  }
  gnep_json_close(json, ']');
}

static void as_json(gnep_stream *out, const gnep_method_table *comparison) {
  gnep_json json = {.out = out};
  gnep_json_begin(&json);
  json_rows(&json, comparison, false);
  json_rows(&json, comparison, true);
  gnep_json_close(&json, '}');
}

static void csv_figures(gnep_csv *csv, const double *figures, int count, bool were_measured) {
  for (int i = 0; i < count; i++)
    gnep_csv_number(csv, were_measured ? figures[i] : NAN);
}

static void csv_row(gnep_csv *csv, const gnep_method_row *row, bool is_tally) {
  const gnep_method_trial refused = {.status = "refused", .message = row->refusal},
                          *trial = row->refusal ? &refused : row->trials.at;
  gnep_csv_text(csv, row->method);
  if (is_tally) {
    double figures[] = {row->trials.count, row->solved, row->solved / fmax(1, row->trials.count),
                        row->least,        row->median, row->greatest,
                        row->seconds};
    csv_figures(csv, figures, GNEP_LENGTH(figures), !row->refusal);
  } else {
    double figures[] = {trial->iterations,           trial->polish_iterations, trial->residual_evaluations,
                        trial->jacobian_evaluations, trial->residual,          trial->seconds};
    gnep_csv_text(csv, trial->status);
    csv_figures(csv, figures, GNEP_LENGTH(figures), !row->refusal);
  }
  gnep_csv_line(csv, is_tally && !row->refusal ? "" : trial->message);
  gnep_csv_end_row(csv);
}

/* CSV has no room after its table, so a method that was named and refused has a row. */
static void as_csv(gnep_stream *out, const gnep_method_table *comparison) {
  gnep_csv csv = {.out = out};
  gnep_csv_headings(
      &csv,
      comparison->starts
          ? "method,starts,solved,solve_rate,least_iterations,median_iterations,greatest_iterations"
          : "method,status,iterations,polish_iterations,residual_evaluations,jacobian_evaluations,residual");
  gnep_csv_headings(&csv, "seconds,message");
  gnep_csv_end_row(&csv);
  for (const gnep_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++)
    if (row->trials.count || (row->refusal && comparison->were_named))
      csv_row(&csv, row, comparison->starts);
}

void gnep_print_comparison(gnep_stream *out, const gnep_method_table *comparison) {
  if (out->format == GNEP_FORMAT_JSON)
    as_json(out, comparison);
  else if (out->format == GNEP_FORMAT_CSV)
    as_csv(out, comparison);
  else
    as_text(out, comparison);
}
