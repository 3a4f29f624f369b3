/* Faults and warnings as data. A diagnostic owns copies of all its text, so it outlives its source. */
#ifndef GNEP_DIAGNOSTICS_H
#define GNEP_DIAGNOSTICS_H

#include "lang/source.h"

#include <stdbool.h>

/* Lines and columns count from 1, columns in characters, end exclusive; 0 where there is no place. In a table
 * they are the row and the column of a cell. */
typedef struct gnep_note {
  bool is_error;
  const char *file, *message, *hint; /* "" when absent */
  int line, column, end_line, end_column;
  const char *rendered; /* as the command prints it, without colour, ending in a newline */
  struct gnep_note *next;
} gnep_note;

/* Start one as {.memory = ...}. A repeat of a note at the same place is dropped, and so is everything after
 * the first GNEP_MOST_NOTES errors (or warnings); `errors` counts dropped ones too. */
typedef struct {
  gnep_allocator memory;
  gnep_note *first, *last;
  int count, errors, warnings;
} gnep_notes;

enum { GNEP_MOST_NOTES = 20 };

/* `hint` may be NULL. */
void gnep_note_add(gnep_notes *notes, bool is_error, gnep_span span, const char *message, const char *hint);
void gnep_note_cell(gnep_notes *notes, const char *file, int row, int column, const char *message,
                    const char *hint);
/* The line and column at which a span begins. */
void gnep_span_locate(gnep_span span, int *line, int *column);

/* Looks for what a mistyped word meant. Start one as {.word = word} and offer every candidate; `best` stays
 * NULL unless one is close. */
typedef struct {
  const char *word, *best;
  int distance;
} gnep_guess;

void gnep_guess_offer(gnep_guess *guess, const char *candidate);

#endif
