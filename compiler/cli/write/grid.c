/* Aligned text. */
#include "compiler/cli/write/grid.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum { MEASURING = 1, PRINTING, GAP = 2 };

static void print_part(FILE *out, const char *text, size_t length) {
  for (const unsigned char *each = (const unsigned char *)text, *end = each + length; each < end; each++) {
    bool is_c1 = each[0] == 0xC2 && each[1] >= 0x80 && each[1] < 0xA0;
    putc_unlocked(is_c1 || *each == 0x7F || *each < ' ' ? '?' : *each, out);
    each += is_c1;
  }
}

void gnep_cli_print_title(FILE *out, cli_format format) {
  fputc('\n', out);
  if (format == FORMAT_CELLS)
    fputc(CELLS_TITLE, out);
}

void gnep_cli_print_text(FILE *out, const char *text) {
  print_part(out, text, strlen(text));
}

void gnep_cli_print_paragraph(FILE *out, const char *margin, const char *text) {
  for (size_t length; *text; text += length + (text[length] != '\0')) {
    length = strcspn(text, "\n");
    fputs(margin, out);
    print_part(out, text, length);
    fputc('\n', out);
  }
}

static int width_in_locale(const char *text) {
  int width = 0;
  mbstate_t state = {0};
  for (size_t left = strlen(text), size; left; text += size, left -= size) {
    wchar_t character;
    size = mbrtowc(&character, text, left, &state);
    if (size > left)
      return width + (int)left;
    width += abs(wcwidth(character));
  }
  return width;
}

/* In columns of a terminal. The locale is loaded only once some text needs it. */
static int width_of(const char *text) {
  static locale_t utf8;
  int length = 0;
  while (text[length] && !(text[length] & 0x80))
    length++;
  if (!text[length])
    return length;
  if (!utf8)
    utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  locale_t before = uselocale(utf8);
  int width = width_in_locale(text);
  uselocale(before);
  return width;
}

cli_grid gnep_cli_grid(FILE *out, const char *alignments) {
  return (cli_grid){
      .out = out, .alignments = alignments, .widths = gnep_cli_zeroed(strlen(alignments), sizeof(int))};
}

cli_grid gnep_cli_grid_in(cli_format format, FILE *out, const char *alignments) {
  cli_grid grid = gnep_cli_grid(out, alignments);
  grid.as_cells = format == FORMAT_CELLS;
  grid.pass = grid.as_cells ? MEASURING : 0;
  return grid;
}

bool gnep_cli_grid_pass(cli_grid *grid) {
  if (++grid->pass <= PRINTING)
    return true;
  free(grid->widths);
  return false;
}

static void put_cell(cli_grid *grid, const char *text) {
  if (!grid->column)
    fputc(grid->is_headings ? CELLS_HEADINGS : CELLS_ROW, grid->out);
  fputc(grid->alignments[grid->column++], grid->out);
  gnep_cli_print_text(grid->out, text);
  fputc('\t', grid->out);
}

void gnep_cli_grid_text(cli_grid *grid, const char *text) {
  if (grid->as_cells) {
    put_cell(grid, text);
    return;
  }
  int column = grid->column++, width = width_of(text), spare = grid->widths[column] - width;
  if (grid->pass == MEASURING) {
    grid->widths[column] -= spare < 0 ? spare : 0;
    return;
  }
  int before = grid->alignments[column] == 'r' ? spare : 0;
  grid->owed += before;
  if (*text && column && grid->owed < 1) /* a cell wider than was measured borrows from the gaps */
    before += 1 - grid->owed, grid->owed = 1;
  for (; *text && grid->owed > 0; grid->owed--)
    putc_unlocked(' ', grid->out);
  gnep_cli_print_text(grid->out, text);
  grid->owed += spare - before + GAP;
}

void gnep_cli_grid_format(cli_grid *grid, const char *format, ...) {
  char text[80];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  gnep_cli_grid_text(grid, text);
}

void gnep_cli_grid_number(cli_grid *grid, double value) {
  if (isnan(value))
    gnep_cli_grid_text(grid, "undefined");
  else
    gnep_cli_grid_format(grid, "%.8g", value + 0.0); /* the sum is never -0 */
}

void gnep_cli_grid_end_row(cli_grid *grid) {
  if (grid->pass == PRINTING)
    putc_unlocked('\n', grid->out);
  grid->column = grid->owed = 0;
  grid->is_headings = false;
}

void gnep_cli_grid_headings(cli_grid *grid, const char *headings) {
  grid->is_headings = true;
  if (grid->pass == PRINTING)
    gnep_cli_paint(grid->out, PAINT_BOLD);
  for (int length;; headings += length + 1) {
    length = (int)strcspn(headings, "|");
    gnep_cli_grid_format(grid, "%.*s", length, headings);
    if (!headings[length])
      break;
  }
  if (grid->pass == PRINTING)
    gnep_cli_paint(grid->out, PAINT_PLAIN);
  gnep_cli_grid_end_row(grid);
}
