/* Splits a draft into tables and paragraphs. A column with nothing in it is left out. */
#include "compiler/library/write/typeset.h"

#include "compiler/library/write/grid.h"

#include <string.h>

typedef GNEP_VECTOR(char *) strings;

static int count_cells(const char *line) {
  int count = 0;
  for (; *line; line++)
    count += *line == '\t';
  return count;
}

static gnep_sheet read_table(gnep_pool *pool, char **rest) {
  strings lines = {0};
  gnep_sheet table = {0};
  while (gnep_is_row_of_cells(*rest)) {
    char *line = strsep(rest, "\n") + 1;
    GNEP_PUSH(pool, lines, line);
    table.columns = count_cells(line) > table.columns ? count_cells(line) : table.columns;
  }
  table.rows = lines.count;
  table.cells = GNEP_NEW(pool, const char *, (size_t)table.rows *table.columns);
  table.alignments = GNEP_NEW(pool, char, table.columns + 1);
  for (int row = 0; row < table.rows; row++)
    for (int column = 0; column < table.columns; column++) {
      const char *cell = strsep(&lines.at[row], "\t");
      bool has_text = cell && cell[0] && cell[1];
      table.cells[(size_t)row * table.columns + column] = has_text ? cell + 1 : "";
      if (has_text)
        table.alignments[column] = cell[0];
    }
  return table;
}

static void drop_empty_columns(gnep_sheet *table) {
  size_t cells = (size_t)table->rows * table->columns, kept = 0;
  for (size_t cell = 0; cell < cells; cell++)
    if (table->alignments[cell % table->columns])
      table->cells[kept++] = table->cells[cell];
  int columns = 0;
  for (int column = 0; column < table->columns; column++)
    if (table->alignments[column])
      table->alignments[columns++] = table->alignments[column];
  table->alignments[columns] = '\0';
  table->columns = columns;
}

static void write_table(gnep_stream *out, char **rest) {
  gnep_sheet table = read_table(out->pool, rest);
  drop_empty_columns(&table);
  if (out->format == GNEP_FORMAT_LATEX)
    gnep_latex_table(out, &table);
  else
    gnep_markdown_table(out, &table);
}

static void write_paragraph(gnep_stream *out, char **rest) {
  bool is_titled = **rest == CELLS_TITLE;
  while (*rest && **rest && **rest != '\n' && !gnep_is_row_of_cells(*rest)) {
    const char *line = strsep(rest, "\n");
    bool is_title = *line == CELLS_TITLE;
    if (out->format == GNEP_FORMAT_LATEX)
      gnep_latex_line(out, line + is_title, is_titled);
    else
      gnep_markdown_line(out, line + is_title, is_title);
  }
}

void gnep_typeset(gnep_stream *out, gnep_stream *draft) {
  char *rest = gnep_draft_text(draft);
  for (bool is_first = true; rest; is_first = false) {
    rest += strspn(rest, "\n");
    if (!*rest)
      return;
    gnep_put(out, is_first ? "" : "\n");
    if (gnep_is_row_of_cells(rest))
      write_table(out, &rest);
    else
      write_paragraph(out, &rest);
  }
}
