/* The table of a sweep's cases, and why those that failed did. */
#include "compiler/library/report/sections.h"

#include <string.h>

enum {
  MOST_ROWS = 41,
  MOST_COLUMNS = 24,
  TABLE_CHARACTERS = 80,
  NUMBER_CHARACTERS = 9,
  MOST_REASONS = 10,
  TABLE_DIGITS = 6
};

typedef struct {
  const gnep_sweep *sweep;
  int *columns, column_count;
  int rows;
} table;

static void put_headings(const table *self, gnep_grid *grid) {
  const gnep_cases *cases = &self->sweep->cases;
  grid->is_headings = true;
  gnep_grid_text(grid, "case");
  gnep_sweep_factor_headings(grid, cases);
  gnep_grid_text(grid, "status");
  for (int i = 0; i < self->column_count; i++)
    gnep_grid_text(grid, self->sweep->columns.at[self->columns[i]].heading);
  gnep_grid_end_row(grid);
}

static void put_row(const table *self, gnep_grid *grid, const gnep_case_row *row) {
  gnep_grid_format(grid, "%d", row->index + 1);
  gnep_sweep_factors(grid, &self->sweep->cases, row->index);
  gnep_grid_text(grid, row->status);
  for (int i = 0; i < self->column_count; i++) {
    int slot = self->sweep->columns.at[self->columns[i]].slot;
    if (row->is_solved && slot >= 0 && !isnan(row->values[slot]))
      gnep_grid_number(grid, row->values[slot]);
    else
      gnep_grid_text(grid, "-");
  }
  gnep_grid_end_row(grid);
}

/* Of many cases, some evenly spread. */
static void put_rows(table *self, gnep_grid *grid) {
  const gnep_sweep *sweep = self->sweep;
  int kept = 0, seen = 0;
  for (int i = 0; i < sweep->rows.count; i++)
    kept += sweep->rows.at[i].values != NULL;
  int stride = (kept - 1) / MOST_ROWS + 1;
  self->rows = 0;
  for (int i = 0; i < sweep->rows.count; i++)
    if (sweep->rows.at[i].values && (seen++ % stride == 0 || seen == kept)) {
      put_row(self, grid, &sweep->rows.at[i]);
      self->rows++;
    }
}

static void write_reasons(gnep_stream *out, const gnep_sweep *sweep) {
  int count = 0;
  for (const gnep_case_row *row = sweep->rows.at; row < GNEP_PAST(sweep->rows); row++)
    if (row->message && count++ < MOST_REASONS)
      gnep_html_element(out, "p", "Case %d: %s", row->index + 1, row->message);
  if (count > MOST_REASONS)
    gnep_html_element(out, "p class=\"note\"", "--format=csv has the messages of the other cases.");
}

/* How many of these columns fit on a printed page; at least one, if there is any. */
static int count_fitting(const gnep_sweep *sweep, const int *columns, int count) {
  double room = TABLE_CHARACTERS - NUMBER_CHARACTERS * sweep->cases.factors.count;
  for (int i = 0; i < count; i++)
    if ((room -= fmax(NUMBER_CHARACTERS, (double)strlen(sweep->columns.at[columns[i]].heading))) < 0 && i)
      return i;
  return count;
}

static void put_table(table *self, gnep_stream *cells) {
  char *alignments = gnep_sweep_alignments(cells->pool, &self->sweep->cases, self->column_count);
  const char *numbered = gnep_format(cells->pool, "r%s", alignments);
  gnep_put_char(cells, '\n');
  for (gnep_grid grid = gnep_grid_of(cells, numbered); gnep_grid_pass(&grid);) {
    put_headings(self, &grid);
    put_rows(self, &grid);
  }
}

void gnep_section_cases(gnep_stream *out, const gnep_sweep *sweep) {
  int *columns = gnep_alloc(out->pool, sweep->columns.count, sizeof *columns);
  int count = gnep_sweep_few_columns(sweep, MOST_COLUMNS, columns);
  table self = {.sweep = sweep, .columns = columns};
  gnep_stream draft;
  gnep_draft_open(&draft, out);
  draft.digits = draft.digits ? draft.digits : TABLE_DIGITS;
  do {
    self.column_count = count_fitting(sweep, self.columns, (int)(columns + count - self.columns));
    put_table(&self, &draft);
  } while ((self.columns += self.column_count) < columns + count);
  gnep_html_element(out, "h2", "Cases");
  gnep_html_cells(out, &draft);
  if (self.rows < sweep->rows.count || count < sweep->columns.count || sweep->is_abridged)
    gnep_html_element(out, "p class=\"note\"", "Some %s are left out; --format=csv has them all.",
                      self.rows < sweep->rows.count ? "cases" : "columns");
  write_reasons(out, sweep);
}
