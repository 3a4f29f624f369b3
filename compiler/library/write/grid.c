/* Aligned text. */
#include "compiler/library/write/grid.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <utf8proc.h>

enum { MEASURING = 1, PRINTING, GAP = 2, USUAL_DIGITS = 8 };

static void print_part(gnep_stream *out, const char *text, size_t length) {
  for (const unsigned char *each = (const unsigned char *)text, *end = each + length; each < end; each++) {
    bool is_c1 = each[0] == 0xC2 && each[1] >= 0x80 && each[1] < 0xA0;
    gnep_put_char(out, is_c1 || *each == 0x7F || *each < ' ' ? '?' : *each);
    each += is_c1;
  }
}

void gnep_print_title(gnep_stream *out) {
  gnep_put_char(out, '\n');
  if (gnep_is_in_cells(out))
    gnep_put_char(out, CELLS_TITLE);
}

void gnep_print_text(gnep_stream *out, const char *text) {
  print_part(out, text, strlen(text));
}

void gnep_print_paragraph(gnep_stream *out, const char *margin, const char *text) {
  for (size_t length; *text; text += length + (text[length] != '\0')) {
    length = strcspn(text, "\n");
    gnep_put(out, margin);
    print_part(out, text, length);
    gnep_put_char(out, '\n');
  }
}

/* In columns of a terminal. A byte that is not UTF-8 takes one, as does a control character. */
static int width_of(const char *text) {
  int width = 0;
  while (*text) {
    utf8proc_int32_t character = 0;
    int size = *text & 0x80 ? (int)utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &character) : 0;
    width += size > 0 && character >= 0xA0 ? utf8proc_charwidth(character) : 1;
    text += size > 0 ? size : 1;
  }
  return width;
}

gnep_grid gnep_grid_of(gnep_stream *out, const char *alignments) {
  return (gnep_grid){.out = out,
                     .alignments = alignments,
                     .widths = GNEP_NEW(out->pool, int, strlen(alignments)),
                     .pass = gnep_is_in_cells(out) ? MEASURING : 0,
                     .as_cells = gnep_is_in_cells(out)};
}

bool gnep_grid_pass(gnep_grid *grid) {
  return ++grid->pass <= PRINTING;
}

static void put_cell(gnep_grid *grid, const char *text) {
  if (!grid->column)
    gnep_put_char(grid->out, grid->is_headings ? CELLS_HEADINGS : CELLS_ROW);
  gnep_put_char(grid->out, grid->alignments[grid->column++]);
  gnep_print_text(grid->out, text);
  gnep_put_char(grid->out, '\t');
}

void gnep_grid_text(gnep_grid *grid, const char *text) {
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
  {
    before += 1 - grid->owed;
    grid->owed = 1;
  }
  for (; *text && grid->owed > 0; grid->owed--)
    gnep_put_char(grid->out, ' ');
  gnep_print_text(grid->out, text);
  grid->owed += spare - before + GAP;
}

void gnep_grid_format(gnep_grid *grid, const char *format, ...) {
  char text[80];
  va_list arguments;
  va_start(arguments, format);
  gnep_vprint_into(text, sizeof text, format, arguments);
  va_end(arguments);
  gnep_grid_text(grid, text);
}

/* Few digits do not push an everyday number into an exponent: to two, 1234 is 1200. */
void gnep_grid_number(gnep_grid *grid, double value) {
  int digits = grid->out->digits ? grid->out->digits : USUAL_DIGITS;
  char text[40];
  gnep_print_into(text, sizeof text, "%.*g", digits, value + 0.0); /* the sum is never -0 */
  if (digits < USUAL_DIGITS && gnep_parse_number(text, &value))
    gnep_print_into(text, sizeof text, "%.*g", USUAL_DIGITS, value);
  gnep_grid_text(grid, isnan(value) ? "undefined" : text);
}

void gnep_grid_end_row(gnep_grid *grid) {
  if (grid->pass == PRINTING)
    gnep_put_char(grid->out, '\n');
  grid->column = grid->owed = 0;
  grid->is_headings = false;
}

void gnep_grid_headings(gnep_grid *grid, const char *headings) {
  grid->is_headings = true;
  if (grid->pass == PRINTING)
    gnep_paint(grid->out, PAINT_BOLD);
  for (int length;; headings += length + 1) {
    length = (int)strcspn(headings, "|");
    gnep_grid_format(grid, "%.*s", length, headings);
    if (!headings[length])
      break;
  }
  if (grid->pass == PRINTING)
    gnep_paint(grid->out, PAINT_PLAIN);
  gnep_grid_end_row(grid);
}
