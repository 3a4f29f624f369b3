/* A sweep's output: a CSV row, a JSON line or a line of text for each case. */
#include "compiler/library/studies/sweep.h"

#include <math.h>
#include <string.h>

enum { MOST_TEXT_COLUMNS = 10 };

const char *gnep_case_message(const gnep_exhibit *view, const char *reason) {
  const char *message = view ? gnep_result_message(view->result) : reason;
  for (int i = 0; view && !*message && i < view->derivatives.count; i++)
    message = view->derivatives.at[i].warning;
  if (view && !*message && gnep_result_planner(view->result))
    message = gnep_result_message(gnep_result_planner(view->result));
  return message;
}

static void csv_value(gnep_csv *csv, gnep_datum value) {
  if (value.text)
    gnep_csv_text(csv, value.text);
  else
    gnep_csv_number(csv, value.number);
}

static void csv_head(const gnep_sweep *sweep, gnep_stream *out) {
  gnep_csv csv = {.out = out};
  gnep_csv_headings(&csv, sweep->cases.labels.listed ? "case,scenario" : "case");
  for (int i = 0; i < sweep->cases.factors.count; i++)
    gnep_csv_text(&csv, gnep_factor_heading(out->pool, &sweep->cases.factors.at[i]));
  gnep_csv_headings(&csv, "status,certificate,iterations,residual");
  for (int i = 0; i < sweep->columns.count; i++)
    gnep_csv_text(&csv, sweep->columns.at[i].heading);
  gnep_csv_headings(&csv, "message");
  gnep_csv_end_row(&csv);
}

static void csv_case(const gnep_sweep *sweep, gnep_stream *out, int index, const gnep_exhibit *view,
                     const char *reason) {
  gnep_csv csv = {.out = out};
  gnep_csv_number(&csv, index + 1.0);
  if (sweep->cases.labels.listed)
    csv_value(&csv, gnep_case_value(&sweep->cases.labels, index));
  for (int i = 0; i < sweep->cases.factors.count; i++)
    csv_value(&csv, gnep_case_value(&sweep->cases.factors.at[i], index));
  gnep_csv_text(&csv, gnep_status_or_error(view ? view->result : NULL));
  gnep_csv_text(&csv, view ? gnep_certificate_name(view->result) : "none");
  gnep_csv_number(&csv, view ? gnep_result_figure(view->result, GNEP_FIGURE_ITERATIONS) : NAN);
  gnep_csv_number(&csv, view ? gnep_result_figure(view->result, GNEP_FIGURE_RESIDUAL) : NAN);
  for (int i = 0; i < sweep->columns.count; i++)
    csv_value(&csv, gnep_column_value(&sweep->columns.at[i], view, true));
  gnep_csv_line(&csv, gnep_case_message(view, reason));
  gnep_csv_end_row(&csv);
}

static void json_case(const gnep_cases *cases, gnep_stream *out, int index, gnep_exhibit *view,
                      const char *reason) {
  gnep_json json = {.out = out, .one_line = true};
  gnep_json_begin(&json);
  gnep_json_figure(&json, "case", index + 1.0);
  if (cases->labels.listed)
    gnep_json_string(&json, "scenario", gnep_case_value(&cases->labels, index).text);
  gnep_json_open(&json, "params", '{');
  for (int i = 0; i < cases->factors.count; i++) {
    gnep_datum value = gnep_case_value(&cases->factors.at[i], index);
    if (value.text)
      gnep_json_string(&json, cases->factors.at[i].name, value.text);
    else
      gnep_json_figure(&json, cases->factors.at[i].name, value.number);
  }
  gnep_json_close(&json, '}');
  if (view)
    gnep_result_json(&json, view);
  else {
    gnep_json_string(&json, "status", gnep_status_or_error(NULL));
    gnep_json_string(&json, "message", reason);
  }
  gnep_json_close(&json, '}');
}

int gnep_sweep_few_columns(const gnep_sweep *sweep, int most, int *chosen) {
  static const int quota[KINDS] = {[GNEP_VARIABLES] = 3, [GNEP_REPORTS] = 3, [GNEP_MULTIPLIERS] = 2};
  int count = 0;
  for (int i = 0, rank = 0; i < sweep->columns.count; i++) {
    const gnep_sweep_column *column = &sweep->columns.at[i];
    rank = i && column[-1].kind == column->kind && column[-1].derivative == column->derivative ? rank + 1 : 0;
    bool is_leading =
        column->derivative == FACET_PLANNER ? column->part != PLAN_ITEM : rank < quota[column->kind];
    if (sweep->columns.count <= most || is_leading)
      chosen[count++] = i;
  }
  return count;
}

char *gnep_sweep_alignments(gnep_pool *pool, const gnep_cases *cases, int columns) {
  int status_column = cases->factors.count + (cases->labels.listed != NULL),
      width = status_column + 1 + columns;
  char *alignments = memset(GNEP_NEW(pool, char, width + 1), 'r', width);
  alignments[status_column] = alignments[cases->labels.listed ? 0 : status_column] = 'l';
  return alignments;
}

static void text_value(gnep_grid *grid, gnep_datum value) {
  if (value.text || isnan(value.number))
    gnep_grid_text(grid, value.text ? value.text : "-");
  else
    gnep_grid_number(grid, value.number);
}

void gnep_sweep_factors(gnep_grid *grid, const gnep_cases *cases, int index) {
  if (cases->labels.listed)
    text_value(grid, gnep_case_value(&cases->labels, index));
  for (int i = 0; i < cases->factors.count; i++)
    text_value(grid, gnep_case_value(&cases->factors.at[i], index));
}

void gnep_sweep_factor_headings(gnep_grid *grid, const gnep_cases *cases) {
  if (cases->labels.listed)
    gnep_grid_text(grid, "scenario");
  for (int i = 0; i < cases->factors.count; i++)
    gnep_grid_text(grid, cases->factors.at[i].name);
}

static void text_headings(gnep_sweep_printer *self) {
  self->grid.is_headings = true;
  gnep_sweep_factor_headings(&self->grid, &self->sweep->cases);
  gnep_grid_text(&self->grid, "status");
  for (int i = 0; i < self->printed_count; i++)
    gnep_grid_text(&self->grid, self->sweep->columns.at[self->printed[i]].heading);
  gnep_grid_end_row(&self->grid);
}

/* The answers are not known yet, so their columns are measured on typical contents. */
static void text_head(gnep_sweep_printer *self) {
  enum { MOST_CASES_MEASURED = 1000 };
  const gnep_cases *cases = &self->sweep->cases;
  int columns = self->sweep->columns.count;
  self->printed = gnep_alloc(self->out->pool, columns, sizeof *self->printed);
  self->printed_count =
      gnep_sweep_few_columns(self->sweep, self->is_filtered ? columns : MOST_TEXT_COLUMNS, self->printed);
  self->grid = gnep_grid_of(self->out, gnep_sweep_alignments(self->out->pool, cases, self->printed_count));
  gnep_grid_pass(&self->grid);
  text_headings(self);
  gnep_draft_open(&self->messages, self->out);
  if (self->grid.as_cells)
    return;
  for (int index = 0; index < cases->count && index < MOST_CASES_MEASURED; index++) {
    gnep_sweep_factors(&self->grid, &self->sweep->cases, index);
    gnep_grid_text(&self->grid, gnep_status_name(GNEP_LOCAL_EQUILIBRIUM));
    for (int i = 0; i < self->printed_count; i++)
      gnep_grid_text(&self->grid, "-0.12345678");
    gnep_grid_end_row(&self->grid);
  }
  gnep_grid_pass(&self->grid);
  gnep_paint(self->out, PAINT_BOLD);
  text_headings(self);
  gnep_paint(self->out, PAINT_PLAIN);
}

static void text_case(gnep_sweep_printer *self, int index, const gnep_exhibit *view, const char *reason) {
  gnep_sweep_factors(&self->grid, &self->sweep->cases, index);
  gnep_grid_text(&self->grid, gnep_status_or_error(view ? view->result : NULL));
  for (int i = 0; view && i < self->printed_count; i++)
    text_value(&self->grid, gnep_column_value(&self->sweep->columns.at[self->printed[i]], view, false));
  gnep_grid_end_row(&self->grid);
  const char *message = gnep_case_message(view, reason);
  if (!self->grid.as_cells)
    gnep_print_paragraph(self->out, "    ", message);
  else if (*message)
    gnep_print_paragraph(&self->messages, "",
                         gnep_format(self->out->pool, "Case %d: %s", index + 1, message));
}

void gnep_sweep_print_tally(gnep_stream *out, const gnep_sweep *sweep) {
  gnep_print(out, "%d case%s", sweep->rows.count, gnep_plural(sweep->rows.count));
  const char *separator = ": ";
  for (int status = GNEP_EQUILIBRIUM; status <= GNEP_UNPROVED + 1; status++) {
    const char *name = status <= GNEP_UNPROVED ? gnep_status_name(status) : gnep_status_or_error(NULL);
    int count = 0;
    for (int i = 0; i < sweep->rows.count; i++)
      count += !strcmp(sweep->rows.at[i].status, name);
    if (count) {
      gnep_print(out, "%s%d %s", separator, count, name);
      separator = ", ";
    }
  }
  gnep_put(out, ".\n");
}

static void text_foot(gnep_sweep_printer *self) {
  const gnep_sweep *sweep = self->sweep;
  gnep_put_char(self->out, '\n');
  gnep_sweep_print_tally(self->out, sweep);
  gnep_put(self->out, gnep_draft_text(&self->messages));
  if (sweep->is_abridged || self->printed_count < sweep->columns.count)
    gnep_put(self->out,
             "Some columns are left out. --show=NAME,... chooses them; --format=csv has them all.\n");
}

void gnep_sweep_print_head(gnep_sweep_printer *printer) {
  if (printer->out->format == GNEP_FORMAT_CSV)
    csv_head(printer->sweep, printer->out);
  else if (printer->out->format != GNEP_FORMAT_JSON)
    text_head(printer);
}

void gnep_sweep_print_case(gnep_sweep_printer *printer, int index, gnep_exhibit *view, const char *reason) {
  if (printer->out->format == GNEP_FORMAT_CSV)
    csv_case(printer->sweep, printer->out, index, view, reason);
  else if (printer->out->format == GNEP_FORMAT_JSON)
    json_case(&printer->sweep->cases, printer->out, index, view, reason);
  else
    text_case(printer, index, view, reason);
}

void gnep_sweep_print_foot(gnep_sweep_printer *printer) {
  if (printer->out->format == GNEP_FORMAT_TEXT || gnep_is_in_cells(printer->out))
    text_foot(printer);
}
