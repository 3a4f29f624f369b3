/* Each of the first rows, under each separator, is a candidate for the header. The one with the most wanted
 * headings wins; its shape decides between equals, and alone when no heading is known. */
#include "compiler/2_tables/layout.h"

#include "compiler/2_tables/numeral.h"

#include <string.h>

enum { ROWS_SEARCHED = 100 };
static const char SEPARATORS[] = "\t;,";

typedef struct {
  const char *at; /* reading from here, after `row` rows, finds it */
  int row, own_row;
  char separator;
  int matches, width;
  bool all_words, fits_next_row, touches_next_row;
} candidate;

static bool is_number(gnep_cell cell) {
  gnep_numeral numeral;
  return gnep_numeral_read(cell.begin, cell.end, GNEP_DECIMAL_POINT, &numeral) ||
         gnep_numeral_read(cell.begin, cell.end, GNEP_DECIMAL_COMMA, &numeral);
}

/* The first separator in a line that was read as one cell, or 0. The comma of a number is none. */
static char separator_within(gnep_cell cell) {
  if (cell.quoting == GNEP_QUOTED || is_number(cell))
    return '\0';
  for (const char *at = cell.begin; at < cell.end; at++)
    if (strchr(SEPARATORS, *at))
      return *at;
  return '\0';
}

static void judge_cells(candidate *row, const gnep_records *records, const char *const *wanted,
                        int wanted_count) {
  row->own_row = records->row;
  gnep_cell first = records->cells.at[0];
  bool only_separators = records->width == 1 && first.begin + strspn(first.begin, SEPARATORS) >= first.end;
  row->width = only_separators ? 0 : records->width;
  row->all_words = true;
  for (int i = 0; i < records->width; i++)
    row->all_words &= !is_number(records->cells.at[i]);
  for (int w = 0; w < wanted_count; w++) {
    bool found = false;
    for (int i = 0; i < records->width && !found; i++)
      found = gnep_cell_resembles(records->cells.at[i], wanted[w]);
    row->matches += found;
  }
}

static void judge_fit(candidate *row, const gnep_records *next) {
  bool row_name = next->width && next->cells.at[0].quoting == GNEP_QUOTED && row->width > 1;
  row->fits_next_row =
      !next->width || (next->cells.count >= row->width && next->width <= row->width + row_name);
  if (next->width && next->cells.count == 1 && separator_within(next->cells.at[0]))
    row->fits_next_row = false;
  row->touches_next_row = next->width && next->row == row->own_row + 1;
}

static bool is_better(const candidate *row, const candidate *best) {
  if (!best->width || row->matches != best->matches)
    return row->matches >= best->matches;
  if (!row->matches && row->all_words != best->all_words)
    return row->all_words;
  if (row->own_row == best->own_row && row->width != best->width && (row->width == 1 || best->width == 1))
    return row->width > 1;
  if (row->fits_next_row != best->fits_next_row)
    return row->fits_next_row;
  if (row->matches)
    return row->own_row < best->own_row;
  return row->width != best->width ? row->width > best->width
                                   : row->touches_next_row > best->touches_next_row;
}

static void search(gnep_records records, const char *const *wanted, int wanted_count, candidate *best) {
  candidate row = {0};
  for (int i = 0; i <= ROWS_SEARCHED; i++) {
    candidate next = {.at = records.at, .row = records.row, .separator = records.separator};
    bool more = gnep_records_next(&records);
    judge_fit(&row, &records);
    if (row.width && is_better(&row, best))
      *best = row;
    if (!more)
      return;
    judge_cells(&next, &records, wanted, wanted_count);
    row = next;
  }
}

/* Excel's first line, sep=; which may itself have been quoted or padded. */
static char declared_separator(const char *text) {
  text += *text == '"';
  if (strncmp(text, "sep=", 4) != 0 && strncmp(text, "SEP=", 4) != 0 && strncmp(text, "Sep=", 4) != 0)
    return '\0';
  if (!strncmp(text + 4, "\\t", 2))
    return '\t';
  return text[4] && strchr(",;\t|: ", text[4]) ? text[4] : '\0';
}

/* A header of one cell shows no separator. The lines are then whole cells if every comma in them is part of a
 * number; otherwise a separator in them is one, and the row will be refused as too long. */
static char separator_of_one_column(gnep_records lines) {
  for (lines.separator = '\n'; gnep_records_next(&lines);) {
    char found = separator_within(lines.cells.at[0]);
    if (found)
      return found;
  }
  return '\n';
}

gnep_records gnep_find_header(gnep_pool *pool, const char *text, const char *const *wanted,
                              int wanted_count) {
  char declared[] = {declared_separator(text), '\0'};
  gnep_records records = {.pool = pool, .at = text};
  if (*declared) {
    records.at += strcspn(text, "\n");
    records.at += *records.at != '\0';
    records.row = 1;
  }
  candidate best = {0};
  for (const char *separator = *declared ? declared : SEPARATORS; *separator; separator++) {
    records.separator = *separator;
    search(records, wanted, wanted_count, &best);
  }
  if (!best.width)
    return (gnep_records){0};
  records = (gnep_records){.pool = pool, .at = best.at, .separator = best.separator, .row = best.row};
  if (gnep_records_next(&records) && !*declared && records.cells.count == 1)
    records.separator = separator_of_one_column((gnep_records){.pool = pool, .at = records.at});
  return records;
}
