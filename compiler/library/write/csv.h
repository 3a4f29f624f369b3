/* CSV as RFC 4180 has it, with "\n" line ends, written as it is produced. */
#ifndef GNEP_CSV_H
#define GNEP_CSV_H

#include "compiler/library/write/stream.h"

/* Start one as {.out = stream}. */
typedef struct {
  gnep_stream *out;
  bool has_cells; /* the current row does */
} gnep_csv;

/* Text that a spreadsheet would run as a formula gets an apostrophe before it. */
void gnep_csv_text(gnep_csv *csv, const char *text);
/* The same with spaces for line breaks, so that the row stays one line. */
void gnep_csv_line(gnep_csv *csv, const char *text);
/* Cells that need no quotes, separated by commas. */
void gnep_csv_headings(gnep_csv *csv, const char *headings);
/* An empty cell if it is not finite. */
void gnep_csv_number(gnep_csv *csv, double value);
void gnep_csv_end_row(gnep_csv *csv);

#endif
