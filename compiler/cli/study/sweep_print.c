/* A sweep's output: a CSV row, a JSON line or a line of text for each case. */
#include "compiler/cli/study/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TEXT_COLUMNS = 10 };

const char *gnep_cli_case_message(const cli_view *view, const char *reason) {
  const char *message = view ? gnep_result_message(view->result) : reason;
  for (int i = 0; view && !*message && i < view->derivatives.count; i++)
    message = view->derivatives.at[i].warning;
  return message;
}

static void csv_value(cli_csv *csv, cli_value value) {
  if (value.text)
    gnep_cli_csv_text(csv, value.text);
  else
    gnep_cli_csv_number(csv, value.number);
}

static void csv_head(const cli_sweep *sweep, FILE *out) {
  cli_csv csv = {.out = out};
  gnep_cli_csv_headings(&csv, sweep->cases.labels.listed ? "case,scenario" : "case");
  for (int i = 0; i < sweep->cases.factor_count; i++) {
    char *heading = gnep_cli_factor_heading(&sweep->cases.factors[i]);
    gnep_cli_csv_text(&csv, heading);
    free(heading);
  }
  gnep_cli_csv_headings(&csv, "status,certificate,iterations,residual");
  for (int i = 0; i < sweep->column_count; i++)
    gnep_cli_csv_text(&csv, sweep->columns[i].heading);
  gnep_cli_csv_headings(&csv, "message");
  gnep_cli_csv_end_row(&csv);
}

static void csv_case(const cli_sweep *sweep, FILE *out, int index, const cli_view *view, const char *reason) {
  cli_csv csv = {.out = out};
  gnep_cli_csv_number(&csv, index + 1.0);
  if (sweep->cases.labels.listed)
    csv_value(&csv, gnep_cli_case_value(&sweep->cases.labels, index));
  for (int i = 0; i < sweep->cases.factor_count; i++)
    csv_value(&csv, gnep_cli_case_value(&sweep->cases.factors[i], index));
  gnep_cli_csv_text(&csv, gnep_cli_status_or_error(view ? view->result : NULL));
  gnep_cli_csv_text(&csv, view ? gnep_cli_certificate_name(view->result) : "none");
  gnep_cli_csv_number(&csv, view ? gnep_result_figure(view->result, GNEP_FIGURE_ITERATIONS) : NAN);
  gnep_cli_csv_number(&csv, view ? gnep_result_figure(view->result, GNEP_FIGURE_RESIDUAL) : NAN);
  for (int i = 0; i < sweep->column_count; i++)
    csv_value(&csv, gnep_cli_column_value(&sweep->columns[i], view));
  gnep_cli_csv_line(&csv, gnep_cli_case_message(view, reason));
  gnep_cli_csv_end_row(&csv);
}

static void json_case(const cli_cases *cases, FILE *out, int index, cli_view *view, const char *reason) {
  cli_json json = {.out = out, .one_line = true};
  gnep_cli_json_begin(&json);
  gnep_cli_json_number(&json, "case", index + 1.0);
  if (cases->labels.listed)
    gnep_cli_json_string(&json, "scenario", gnep_cli_case_value(&cases->labels, index).text);
  gnep_cli_json_open(&json, "params", '{');
  for (int i = 0; i < cases->factor_count; i++) {
    cli_value value = gnep_cli_case_value(&cases->factors[i], index);
    if (value.text)
      gnep_cli_json_string(&json, cases->factors[i].name, value.text);
    else
      gnep_cli_json_number(&json, cases->factors[i].name, value.number);
  }
  gnep_cli_json_close(&json, '}');
  if (view)
    gnep_cli_result_json(&json, view);
  else {
    gnep_cli_json_string(&json, "status", gnep_cli_status_or_error(NULL));
    gnep_cli_json_string(&json, "message", reason);
  }
  gnep_cli_json_close(&json, '}');
}

int gnep_cli_sweep_few_columns(const cli_sweep *sweep, int most, int *chosen) {
  static const int quota[KINDS] = {[GNEP_VARIABLES] = 3, [GNEP_REPORTS] = 3, [GNEP_MULTIPLIERS] = 2};
  int count = 0;
  for (int i = 0, rank = 0; i < sweep->column_count; i++) {
    const cli_column *column = &sweep->columns[i];
    rank = i && column[-1].kind == column->kind && column[-1].derivative == column->derivative ? rank + 1 : 0;
    if (sweep->column_count <= most || rank < quota[column->kind])
      chosen[count++] = i;
  }
  return count;
}

char *gnep_cli_sweep_alignments(const cli_cases *cases, int columns) {
  int status_column = cases->factor_count + (cases->labels.listed != NULL),
      width = status_column + 1 + columns;
  char *alignments = memset(gnep_cli_zeroed(width + 1, 1), 'r', width);
  alignments[status_column] = alignments[cases->labels.listed ? 0 : status_column] = 'l';
  return alignments;
}

static void text_value(cli_grid *grid, cli_value value) {
  if (value.text || isnan(value.number))
    gnep_cli_grid_text(grid, value.text ? value.text : "-");
  else
    gnep_cli_grid_number(grid, value.number);
}

void gnep_cli_sweep_factors(cli_grid *grid, const cli_cases *cases, int index) {
  if (cases->labels.listed)
    text_value(grid, gnep_cli_case_value(&cases->labels, index));
  for (int i = 0; i < cases->factor_count; i++)
    text_value(grid, gnep_cli_case_value(&cases->factors[i], index));
}

void gnep_cli_sweep_factor_headings(cli_grid *grid, const cli_cases *cases) {
  if (cases->labels.listed)
    gnep_cli_grid_text(grid, "scenario");
  for (int i = 0; i < cases->factor_count; i++)
    gnep_cli_grid_text(grid, cases->factors[i].name);
}

static void text_headings(cli_sweep_printer *self) {
  gnep_cli_sweep_factor_headings(&self->grid, &self->sweep->cases);
  gnep_cli_grid_text(&self->grid, "status");
  for (int i = 0; i < self->printed_count; i++)
    gnep_cli_grid_text(&self->grid, self->sweep->columns[self->printed[i]].heading);
  gnep_cli_grid_end_row(&self->grid);
}

/* The answers are not known yet, so their columns are measured on typical contents. */
static void text_head(cli_sweep_printer *self) {
  enum { MOST_CASES_MEASURED = 1000 };
  const cli_cases *cases = &self->sweep->cases;
  int columns = self->sweep->column_count;
  self->printed = gnep_cli_zeroed(columns, sizeof *self->printed);
  self->printed_count =
      gnep_cli_sweep_few_columns(self->sweep, self->is_filtered ? columns : MOST_TEXT_COLUMNS, self->printed);
  self->alignments = gnep_cli_sweep_alignments(cases, self->printed_count);
  self->grid = gnep_cli_grid(self->out, self->alignments);
  gnep_cli_grid_pass(&self->grid);
  text_headings(self);
  for (int index = 0; index < cases->count && index < MOST_CASES_MEASURED; index++) {
    gnep_cli_sweep_factors(&self->grid, &self->sweep->cases, index);
    gnep_cli_grid_text(&self->grid, gnep_status_name(GNEP_LOCAL_EQUILIBRIUM));
    for (int i = 0; i < self->printed_count; i++)
      gnep_cli_grid_text(&self->grid, "-0.12345678");
    gnep_cli_grid_end_row(&self->grid);
  }
  gnep_cli_grid_pass(&self->grid);
  gnep_cli_paint(self->out, PAINT_BOLD);
  text_headings(self);
  gnep_cli_paint(self->out, PAINT_PLAIN);
}

static void text_case(cli_sweep_printer *self, int index, const cli_view *view, const char *reason) {
  gnep_cli_sweep_factors(&self->grid, &self->sweep->cases, index);
  gnep_cli_grid_text(&self->grid, gnep_cli_status_or_error(view ? view->result : NULL));
  for (int i = 0; view && i < self->printed_count; i++)
    text_value(&self->grid, gnep_cli_column_value(&self->sweep->columns[self->printed[i]], view));
  gnep_cli_grid_end_row(&self->grid);
  gnep_cli_print_paragraph(self->out, "    ", gnep_cli_case_message(view, reason));
}

void gnep_cli_sweep_print_tally(FILE *out, const cli_sweep *sweep) {
  fprintf(out, "%d case%s", sweep->row_count, gnep_cli_plural(sweep->row_count));
  const char *separator = ": ";
  for (int status = GNEP_EQUILIBRIUM; status <= GNEP_UNPROVED + 1; status++) {
    const char *name = status <= GNEP_UNPROVED ? gnep_status_name(status) : gnep_cli_status_or_error(NULL);
    int count = 0;
    for (int i = 0; i < sweep->row_count; i++)
      count += !strcmp(sweep->rows[i].status, name);
    if (count) {
      fprintf(out, "%s%d %s", separator, count, name);
      separator = ", ";
    }
  }
  fputs(".\n", out);
}

static void text_foot(cli_sweep_printer *self) {
  const cli_sweep *sweep = self->sweep;
  fputc('\n', self->out);
  gnep_cli_sweep_print_tally(self->out, sweep);
  if (sweep->is_abridged || self->printed_count < sweep->column_count)
    fputs("Some columns are left out. --show=NAME,... chooses them; --format=csv has them all.\n", self->out);
  gnep_cli_grid_pass(&self->grid);
  free(self->alignments);
  free(self->printed);
}

void gnep_cli_sweep_print_head(cli_sweep_printer *printer) {
  if (printer->format == FORMAT_CSV)
    csv_head(printer->sweep, printer->out);
  else if (printer->format == FORMAT_TEXT)
    text_head(printer);
}

void gnep_cli_sweep_print_case(cli_sweep_printer *printer, int index, cli_view *view, const char *reason) {
  if (printer->format == FORMAT_CSV)
    csv_case(printer->sweep, printer->out, index, view, reason);
  else if (printer->format == FORMAT_JSON)
    json_case(&printer->sweep->cases, printer->out, index, view, reason);
  else
    text_case(printer, index, view, reason);
}

void gnep_cli_sweep_print_foot(cli_sweep_printer *printer) {
  if (printer->format == FORMAT_TEXT)
    text_foot(printer);
}
