/* The CSV writer. */
#include "compiler/cli/write/csv.h"

#include "compiler/cli/write/number.h"

#include <math.h>
#include <string.h>

static void begin_cell(cli_csv *csv) {
  if (csv->has_cells)
    putc_unlocked(',', csv->out);
  csv->has_cells = true;
}

static void write_text(cli_csv *csv, const char *text, char line_break) {
  begin_cell(csv);
  char first = text[strspn(text, " ")];
  bool quoted = strpbrk(text, ",;\t\"\r\n"); /* a spreadsheet may also split at ; and tab */
  if (quoted)
    putc_unlocked('"', csv->out);
  if (first && strchr("=+-@\t\r\n", first))
    putc_unlocked('\'', csv->out);
  for (; *text; text++) {
    if (*text == '"')
      putc_unlocked('"', csv->out);
    putc_unlocked(*text == '\n' ? line_break : *text, csv->out);
  }
  if (quoted)
    putc_unlocked('"', csv->out);
}

void gnep_cli_csv_text(cli_csv *csv, const char *text) {
  write_text(csv, text, '\n');
}

void gnep_cli_csv_line(cli_csv *csv, const char *text) {
  write_text(csv, text, ' ');
}

void gnep_cli_csv_headings(cli_csv *csv, const char *headings) {
  begin_cell(csv);
  fputs_unlocked(headings, csv->out);
}

void gnep_cli_csv_number(cli_csv *csv, double value) {
  char text[NUMBER_SIZE];
  begin_cell(csv);
  if (isfinite(value))
    fputs_unlocked(gnep_cli_spell_number(value, text), csv->out);
}

void gnep_cli_csv_end_row(cli_csv *csv) {
  putc_unlocked('\n', csv->out);
  csv->has_cells = false;
}
