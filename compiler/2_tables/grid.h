/* The inside of a table, shared by table.c, which fills it, and cells.c, which interprets it. */
#ifndef GNEP_GRID_H
#define GNEP_GRID_H

#include "compiler/2_tables/table.h"

#include <stdint.h>

/* What a column holds, counted the first time that a cell of it is asked for. */
typedef struct {
  bool counted;
  int numbers, words, quoted_words;
  int proof[2]; /* for each decimal mark, 1 + the first row that can be read only with it, or 0 */
  int currency;
} gnep_census;

typedef struct {
  const char *heading;
  int position; /* among the file's columns, from 0 */
  gnep_census census;
} gnep_column;

typedef struct {
  uint32_t offset : 31, quoted : 1; /* into the table's text, where the cell is terminated */
} gnep_entry;

struct gnep_table {
  gnep_pool *pool;
  gnep_notes *notes;
  const char *name;
  char *text;
  char separator;
  int header_row;
  GNEP_VECTOR(gnep_column) columns;
  gnep_ints row_numbers;
  GNEP_VECTOR(gnep_entry) entries; /* row by row */
  bool all_counted, proven[2];     /* the decimal marks that some column of numbers proves */
};

/* Short enough to quote in a message. */
const char *gnep_table_excerpt(const gnep_table *table, const char *text);

#endif
