/* A comparison's table in each format. Methods that were not run are left out of it, and listed after it. */
#include "compiler/cli/study/compare.h"
#include "compiler/cli/write/csv.h"
#include "compiler/cli/write/grid.h"
#include "compiler/cli/write/json.h"

#include <math.h>

enum { TEXT_WIDTH = 100 };

static void text_figure(cli_grid *grid, int decimals, double value) {
  if (isnan(value))
    gnep_cli_grid_text(grid, "-");
  else
    gnep_cli_grid_format(grid, "%.*f", decimals, value);
}

static void text_trial(cli_grid *grid, const cli_trial *trial) {
  gnep_cli_grid_text(grid, trial->status);
  text_figure(grid, 0, trial->iterations);
  text_figure(grid, 0, trial->polish_iterations);
  text_figure(grid, 0, trial->residual_evaluations);
  text_figure(grid, 0, trial->jacobian_evaluations);
  gnep_cli_grid_format(grid, "%.1e", trial->residual);
}

static void text_tally(cli_grid *grid, const cli_method_row *row) {
  gnep_cli_grid_format(grid, "%d/%d", row->solved, row->trial_count);
  gnep_cli_grid_format(grid, "%.1f%%", 100.0 * row->solved / row->trial_count);
  text_figure(grid, 0, row->least);
  text_figure(grid, row->median != floor(row->median), row->median);
  text_figure(grid, 0, row->greatest);
}

static void text_refusals(FILE *out, const cli_comparison *comparison) {
  int column = 0;
  for (const cli_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++) {
    if (!row->refusal)
      continue;
    if (comparison->were_named) {
      fprintf(out, "\n%s was not run:\n", row->method);
      gnep_cli_print_paragraph(out, "  ", row->refusal);
      continue;
    }
    if (!column)
      column = fprintf(out, "\nThese do not accept the game (--method=NAME says why):");
    else if (fputc(',', out) && column > TEXT_WIDTH - 20)
      column = fprintf(out, "\n ");
    column += 1 + fprintf(out, " %s", row->method);
  }
  if (column)
    fputs(".\n", out);
}

static void as_text(FILE *out, cli_format format, const cli_comparison *comparison) {
  bool is_tally = comparison->starts;
  for (cli_grid grid = gnep_cli_grid_in(format, out, is_tally ? "lrrrrrr" : "llrrrrrr");
       gnep_cli_grid_pass(&grid);) {
    gnep_cli_grid_headings(
        &grid, is_tally ? "method|solved|rate|least|median|greatest|seconds"
                        : "method|status|iterations|polish|F evaluations|Jacobians|residual|seconds");
    for (const cli_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count;
         row++) {
      if (!row->trial_count)
        continue;
      gnep_cli_grid_text(&grid, row->method);
      if (is_tally)
        text_tally(&grid, row);
      else
        text_trial(&grid, row->trials);
      text_figure(&grid, 5, row->seconds);
      gnep_cli_grid_end_row(&grid);
    }
  }
  if (is_tally)
    fputs("\nLeast, median and greatest are the iterations of the solved starts; seconds are for all the "
          "starts.\n",
          out);
  text_refusals(out, comparison);
}

static void json_trial(cli_json *json, const cli_trial *trial) {
  gnep_cli_json_string(json, "status", trial->status);
  gnep_cli_json_string(json, "message", trial->message);
  gnep_cli_json_number(json, "iterations", trial->iterations);
  gnep_cli_json_number(json, "polish_iterations", trial->polish_iterations);
  gnep_cli_json_open(json, "evaluations", '{');
  gnep_cli_json_number(json, "residual", trial->residual_evaluations);
  gnep_cli_json_number(json, "jacobian", trial->jacobian_evaluations);
  gnep_cli_json_close(json, '}');
  gnep_cli_json_number(json, "residual", trial->residual);
}

static void json_tally(cli_json *json, const cli_method_row *row) {
  gnep_cli_json_number(json, "starts", row->trial_count);
  gnep_cli_json_number(json, "solved", row->solved);
  gnep_cli_json_number(json, "solve_rate", (double)row->solved / row->trial_count);
  gnep_cli_json_open(json, "iterations", '{');
  gnep_cli_json_number(json, "least", row->least);
  gnep_cli_json_number(json, "median", row->median);
  gnep_cli_json_number(json, "greatest", row->greatest);
  gnep_cli_json_close(json, '}');
}

static void json_rows(cli_json *json, const cli_comparison *comparison, bool refused) {
  gnep_cli_json_open(json, refused ? "refused" : "methods", '[');
  for (const cli_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++) {
    if (refused ? !row->refusal : !row->trial_count)
      continue;
    gnep_cli_json_open(json, NULL, '{');
    gnep_cli_json_string(json, "method", row->method);
    if (refused)
      gnep_cli_json_string(json, "message", row->refusal);
    else if (comparison->starts)
      json_tally(json, row);
    else
      json_trial(json, row->trials);
    if (!refused)
      gnep_cli_json_number(json, "seconds", row->seconds);
    gnep_cli_json_close(json, '}');
  }
  gnep_cli_json_close(json, ']');
}

static void as_json(FILE *out, const cli_comparison *comparison) {
  cli_json json = {.out = out};
  gnep_cli_json_begin(&json);
  json_rows(&json, comparison, false);
  json_rows(&json, comparison, true);
  gnep_cli_json_close(&json, '}');
}

static void csv_figures(cli_csv *csv, const double *figures, int count, bool were_measured) {
  for (int i = 0; i < count; i++)
    gnep_cli_csv_number(csv, were_measured ? figures[i] : NAN);
}

static void csv_row(cli_csv *csv, const cli_method_row *row, bool is_tally) {
  const cli_trial refused = {.status = "refused", .message = row->refusal},
                  *trial = row->refusal ? &refused : row->trials;
  gnep_cli_csv_text(csv, row->method);
  if (is_tally) {
    double figures[] = {row->trial_count, row->solved, row->solved / fmax(1, row->trial_count),
                        row->least,       row->median, row->greatest,
                        row->seconds};
    csv_figures(csv, figures, LENGTH(figures), !row->refusal);
  } else {
    double figures[] = {trial->iterations,           trial->polish_iterations, trial->residual_evaluations,
                        trial->jacobian_evaluations, trial->residual,          trial->seconds};
    gnep_cli_csv_text(csv, trial->status);
    csv_figures(csv, figures, LENGTH(figures), !row->refusal);
  }
  gnep_cli_csv_line(csv, is_tally && !row->refusal ? "" : trial->message);
  gnep_cli_csv_end_row(csv);
}

/* CSV has no room after its table, so a method that was named and refused has a row. */
static void as_csv(FILE *out, const cli_comparison *comparison) {
  cli_csv csv = {.out = out};
  gnep_cli_csv_headings(
      &csv,
      comparison->starts
          ? "method,starts,solved,solve_rate,least_iterations,median_iterations,greatest_iterations"
          : "method,status,iterations,polish_iterations,residual_evaluations,jacobian_evaluations,residual");
  gnep_cli_csv_headings(&csv, "seconds,message");
  gnep_cli_csv_end_row(&csv);
  for (const cli_method_row *row = comparison->rows; row < comparison->rows + comparison->row_count; row++)
    if (row->trial_count || (row->refusal && comparison->were_named))
      csv_row(&csv, row, comparison->starts);
}

void gnep_cli_print_comparison(FILE *out, cli_format format, const cli_comparison *comparison) {
  if (format == FORMAT_JSON || format == FORMAT_CSV)
    (format == FORMAT_JSON ? as_json : as_csv)(out, comparison);
  else
    as_text(out, format, comparison);
}
