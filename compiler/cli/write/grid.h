/* A table of aligned text that stores no cells: its rows are produced twice, to measure and then to print.
 *
 *     for (cli_grid grid = gnep_cli_grid(out, "lr"); gnep_cli_grid_pass(&grid);) {
 *       gnep_cli_grid_headings(&grid, "name|value");
 *       gnep_cli_grid_text(&grid, "x"), gnep_cli_grid_number(&grid, 1), gnep_cli_grid_end_row(&grid);
 *     } */
#ifndef GNEP_CLI_GRID_H
#define GNEP_CLI_GRID_H

#include "compiler/cli/request.h"

/* In FORMAT_CELLS, nothing is aligned. A row's line begins with one of the first two of these, and each cell
 * is its alignment, its text and a tab. The third begins a line of prose that is a title. No name can forge
 * them, as control characters are never printed. */
enum { CELLS_ROW = 0x1E, CELLS_HEADINGS = 0x1D, CELLS_TITLE = 0x1C };

typedef struct {
  FILE *out;
  const char *alignments; /* 'l' or 'r' for each column */
  int *widths;
  int pass, column;
  int owed; /* spaces to write before the next text, so that no line ends in them */
  bool as_cells;
  bool is_headings; /* the current row is */
} cli_grid;

cli_grid gnep_cli_grid(FILE *out, const char *alignments);
cli_grid gnep_cli_grid_in(cli_format format, FILE *out, const char *alignments);
/* True before measuring and before printing; then false, having freed the grid. */
bool gnep_cli_grid_pass(cli_grid *grid);
/* A whole row in bold, its cells separated by '|'. */
void gnep_cli_grid_headings(cli_grid *grid, const char *headings);
void gnep_cli_grid_text(cli_grid *grid, const char *text);
/* A short cell. */
PRINTF(2) void gnep_cli_grid_format(cli_grid *grid, const char *format, ...);
/* To eight significant digits. */
void gnep_cli_grid_number(cli_grid *grid, double value);
void gnep_cli_grid_end_row(cli_grid *grid);

/* Leaves a blank line, and begins a title. */
void gnep_cli_print_title(FILE *out, cli_format format);
/* Prints text from a model or its data, with '?' for each control character, which a terminal might obey. */
void gnep_cli_print_text(FILE *out, const char *text);
/* Likewise, as whole lines, each after the margin. "" prints nothing. */
void gnep_cli_print_paragraph(FILE *out, const char *margin, const char *text);

#endif
