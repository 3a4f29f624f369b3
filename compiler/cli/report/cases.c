/* The table of a sweep's cases, and why those that failed did. */
#include "compiler/cli/report/sections.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROWS = 41, MOST_COLUMNS = 24, TABLE_CHARACTERS = 80, NUMBER_CHARACTERS = 9, MOST_REASONS = 10 };

typedef struct {
  const cli_sweep *sweep;
  int *columns, column_count;
  int rows;
} table;

static void put_headings(const table *self, cli_grid *grid) {
  const cli_cases *cases = &self->sweep->cases;
  grid->is_headings = true;
  gnep_cli_grid_text(grid, "case");
  gnep_cli_sweep_factor_headings(grid, cases);
  gnep_cli_grid_text(grid, "status");
  for (int i = 0; i < self->column_count; i++)
    gnep_cli_grid_text(grid, self->sweep->columns[self->columns[i]].heading);
  gnep_cli_grid_end_row(grid);
}

static void put_row(const table *self, cli_grid *grid, const cli_case_row *row) {
  gnep_cli_grid_format(grid, "%d", row->index + 1);
  gnep_cli_sweep_factors(grid, &self->sweep->cases, row->index);
  gnep_cli_grid_text(grid, row->status);
  for (int i = 0; i < self->column_count; i++) {
    int slot = self->sweep->columns[self->columns[i]].slot;
    if (row->is_solved && slot >= 0 && !isnan(row->values[slot]))
      gnep_cli_grid_format(grid, "%.6g", row->values[slot] + 0.0);
    else
      gnep_cli_grid_text(grid, "-");
  }
  gnep_cli_grid_end_row(grid);
}

/* Of many cases, some evenly spread. */
static void put_rows(table *self, cli_grid *grid) {
  const cli_sweep *sweep = self->sweep;
  int kept = 0, seen = 0;
  for (int i = 0; i < sweep->row_count; i++)
    kept += sweep->rows[i].values != NULL;
  int stride = (kept - 1) / MOST_ROWS + 1;
  self->rows = 0;
  for (int i = 0; i < sweep->row_count; i++)
    if (sweep->rows[i].values && (seen++ % stride == 0 || seen == kept))
      put_row(self, grid, &sweep->rows[i]), self->rows++;
}

static void write_reasons(FILE *out, const cli_sweep *sweep) {
  int count = 0;
  for (const cli_case_row *row = sweep->rows; row < sweep->rows + sweep->row_count; row++)
    if (row->message && count++ < MOST_REASONS)
      gnep_cli_html_element(out, "p", "Case %d: %s", row->index + 1, row->message);
  if (count > MOST_REASONS)
    gnep_cli_html_element(out, "p class=\"note\"", "--format=csv has the messages of the other cases.");
}

/* How many of these columns fit on a printed page; at least one, if there is any. */
static int count_fitting(const cli_sweep *sweep, const int *columns, int count) {
  double room = TABLE_CHARACTERS - NUMBER_CHARACTERS * sweep->cases.factor_count;
  for (int i = 0; i < count; i++)
    if ((room -= fmax(NUMBER_CHARACTERS, (double)strlen(sweep->columns[columns[i]].heading))) < 0 && i)
      return i;
  return count;
}

static void put_table(table *self, FILE *cells) {
  char *alignments = gnep_cli_sweep_alignments(&self->sweep->cases, self->column_count);
  char *numbered = gnep_cli_format("r%s", alignments);
  fputc('\n', cells);
  for (cli_grid grid = gnep_cli_grid_in(FORMAT_CELLS, cells, numbered); gnep_cli_grid_pass(&grid);) {
    put_headings(self, &grid);
    put_rows(self, &grid);
  }
  free(numbered);
  free(alignments);
}

void gnep_cli_section_cases(FILE *out, const cli_sweep *sweep) {
  int *columns = gnep_cli_zeroed(sweep->column_count, sizeof *columns);
  int count = gnep_cli_sweep_few_columns(sweep, MOST_COLUMNS, columns);
  table self = {.sweep = sweep, .columns = columns};
  cli_draft draft;
  gnep_cli_draft_open(&draft);
  do {
    self.column_count = count_fitting(sweep, self.columns, (int)(columns + count - self.columns));
    put_table(&self, draft.stream);
  } while ((self.columns += self.column_count) < columns + count);
  gnep_cli_html_element(out, "h2", "Cases");
  gnep_cli_html_cells(out, &draft);
  if (self.rows < sweep->row_count || count < sweep->column_count || sweep->is_abridged)
    gnep_cli_html_element(out, "p class=\"note\"", "Some %s are left out; --format=csv has them all.",
                          self.rows < sweep->row_count ? "cases" : "columns");
  write_reasons(out, sweep);
  free(columns);
}
