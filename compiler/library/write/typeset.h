/* Turns a draft of cells (see grid.h) into LaTeX or Markdown. Whatever comes from a model or its data is
 * escaped. */
#ifndef GNEP_TYPESET_H
#define GNEP_TYPESET_H

#include "compiler/library/write/stream.h"

/* In the format of `out`. */
void gnep_typeset(gnep_stream *out, gnep_stream *draft);

/* Between typeset.c and the two formats. */

typedef struct {
  int rows, columns;
  const char **cells; /* row by row; the first row has the headings */
  char *alignments;   /* 'l' or 'r' for each column */
} gnep_sheet;

void gnep_latex_table(gnep_stream *out, const gnep_sheet *table);
/* A line of a paragraph that has no title is a comment. */
void gnep_latex_line(gnep_stream *out, const char *line, bool is_titled);
void gnep_markdown_table(gnep_stream *out, const gnep_sheet *table);
void gnep_markdown_line(gnep_stream *out, const char *line, bool is_title);

#endif
