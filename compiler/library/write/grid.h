/* A table of aligned text that stores no cells: its rows are produced twice, to measure and then to print.
 *
 *     for (gnep_grid grid = gnep_grid_of(out, "lr"); gnep_grid_pass(&grid);) {
 *       gnep_grid_headings(&grid, "name|value");
 *       gnep_grid_text(&grid, "x"), gnep_grid_number(&grid, 1), gnep_grid_end_row(&grid);
 *     } */
#ifndef GNEP_WRITE_GRID_H
#define GNEP_WRITE_GRID_H

#include "compiler/library/write/stream.h"

/* In LaTeX, Markdown and HTML, text is first drafted as cells, and nothing is aligned. A row's line begins
 * with one of the first two of these, and each cell is its alignment, its text and a tab. The third begins a
 * line of prose that is a title. No name can forge them, as control characters are never printed. */
enum { CELLS_ROW = 0x1E, CELLS_HEADINGS = 0x1D, CELLS_TITLE = 0x1C };

static inline bool gnep_is_in_cells(const gnep_stream *out) {
  return out->format > GNEP_FORMAT_CSV;
}

/* `line` may be NULL. */
static inline bool gnep_is_row_of_cells(const char *line) {
  return line && (*line == CELLS_ROW || *line == CELLS_HEADINGS);
}

typedef struct {
  gnep_stream *out;
  const char *alignments; /* 'l' or 'r' for each column */
  int *widths;
  int pass, column;
  int owed; /* spaces to write before the next text, so that no line ends in them */
  bool as_cells;
  bool is_headings; /* the current row is */
} gnep_grid;

gnep_grid gnep_grid_of(gnep_stream *out, const char *alignments);
/* True before measuring and before printing; then false. */
bool gnep_grid_pass(gnep_grid *grid);
/* A whole row in bold, its cells separated by '|'. */
void gnep_grid_headings(gnep_grid *grid, const char *headings);
void gnep_grid_text(gnep_grid *grid, const char *text);
/* A short cell. */
PRINTF(2) void gnep_grid_format(gnep_grid *grid, const char *format, ...);
/* To the stream's significant digits, or else eight. */
void gnep_grid_number(gnep_grid *grid, double value);
void gnep_grid_end_row(gnep_grid *grid);

/* Leaves a blank line, and begins a title. */
void gnep_print_title(gnep_stream *out);
/* Prints text from a model or its data, with '?' for each control character, which a terminal might obey. */
void gnep_print_text(gnep_stream *out, const char *text);
/* Likewise, as whole lines, each after the margin. "" prints nothing. */
void gnep_print_paragraph(gnep_stream *out, const char *margin, const char *text);

#endif
