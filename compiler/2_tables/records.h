/* CSV's records and cells, found without copying or changing the text. */
#ifndef GNEP_RECORDS_H
#define GNEP_RECORDS_H

#include "runtime/base/memory.h"

#include <stdbool.h>

typedef enum { GNEP_UNQUOTED, GNEP_QUOTED, GNEP_QUOTE_UNCLOSED, GNEP_QUOTE_THEN_TEXT } gnep_quoting;

/* A cell's text without its quotes and outer spaces. Inside quotes, a quote is still doubled. */
typedef struct {
  const char *begin, *end;
  gnep_quoting quoting;
} gnep_cell;

/* Start one as {.pool, .at, .separator}. A separator of '\n' makes each line one cell. */
typedef struct {
  gnep_pool *pool;
  const char *at; /* the next record, in terminated text */
  char separator;
  int row; /* of the record last read, from 1 */
  GNEP_VECTOR(gnep_cell) cells;
  int width; /* up to the last cell that is not empty */
} gnep_records;

/* Reads the next record that is not empty, and returns false if there is none. */
bool gnep_records_next(gnep_records *records);

static inline bool gnep_cell_is_empty(gnep_cell cell) {
  return cell.begin == cell.end && cell.quoting <= GNEP_QUOTED;
}

/* Whether the cell spells `heading` but for letter case and spacing. */
bool gnep_cell_resembles(gnep_cell cell, const char *heading);

#endif
