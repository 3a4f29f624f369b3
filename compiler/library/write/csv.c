/* The CSV writer. */
#include "compiler/library/write/csv.h"

#include "compiler/library/write/number.h"

#include <math.h>
#include <string.h>

static void begin_cell(gnep_csv *csv) {
  if (csv->has_cells)
    gnep_put_char(csv->out, ',');
  csv->has_cells = true;
}

static void write_text(gnep_csv *csv, const char *text, char line_break) {
  begin_cell(csv);
  char first = text[strspn(text, " ")];
  bool quoted = strpbrk(text, ",;\t\"\r\n"); /* a spreadsheet may also split at ; and tab */
  if (quoted)
    gnep_put_char(csv->out, '"');
  if (first && strchr("=+-@\t\r\n", first))
    gnep_put_char(csv->out, '\'');
  for (; *text; text++) {
    if (*text == '"')
      gnep_put_char(csv->out, '"');
    gnep_put_char(csv->out, *text == '\n' ? line_break : *text);
  }
  if (quoted)
    gnep_put_char(csv->out, '"');
}

void gnep_csv_text(gnep_csv *csv, const char *text) {
  write_text(csv, text, '\n');
}

void gnep_csv_line(gnep_csv *csv, const char *text) {
  write_text(csv, text, ' ');
}

void gnep_csv_headings(gnep_csv *csv, const char *headings) {
  begin_cell(csv);
  gnep_put(csv->out, headings);
}

void gnep_csv_number(gnep_csv *csv, double value) {
  char text[NUMBER_SIZE];
  begin_cell(csv);
  if (isfinite(value))
    gnep_put(csv->out, gnep_spell_number(value, text));
}

void gnep_csv_end_row(gnep_csv *csv) {
  gnep_put_char(csv->out, '\n');
  csv->has_cells = false;
}
