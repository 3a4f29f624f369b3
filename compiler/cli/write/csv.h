/* CSV as RFC 4180 has it, with "\n" line ends, written as it is produced. */
#ifndef GNEP_CLI_CSV_H
#define GNEP_CLI_CSV_H

#include <stdbool.h>
#include <stdio.h>

/* Start one as {.out = stream}. */
typedef struct {
  FILE *out;
  bool has_cells; /* the current row does */
} cli_csv;

/* Text that a spreadsheet would run as a formula gets an apostrophe before it. */
void gnep_cli_csv_text(cli_csv *csv, const char *text);
/* The same with spaces for line breaks, so that the row stays one line. */
void gnep_cli_csv_line(cli_csv *csv, const char *text);
/* Cells that need no quotes, separated by commas. */
void gnep_cli_csv_headings(cli_csv *csv, const char *headings);
/* An empty cell if it is not finite. */
void gnep_cli_csv_number(cli_csv *csv, double value);
void gnep_cli_csv_end_row(cli_csv *csv);

#endif
