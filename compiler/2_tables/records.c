/* RFC 4180, with spaces allowed around a cell. A badly quoted cell is marked and not refused, because the
 * same text is tried with several separators, and a title may hold anything. */
#include "compiler/2_tables/records.h"

#include "lang/characters.h"

#include <string.h>
#include <utf8proc.h>

static bool is_blank(char byte) {
  return byte == ' ' || byte == '\t' || byte == '\n';
}

static bool ends_cell(char byte, char separator) {
  return !byte || byte == '\n' || byte == separator;
}

static const char *skip_spaces(const char *at, char separator) {
  while (is_blank(*at) && !ends_cell(*at, separator))
    at++;
  return at;
}

static const char *closing_quote(const char *at) {
  while ((at = strchr(at, '"')) && at[1] == '"')
    at += 2;
  return at;
}

static gnep_cell trimmed(gnep_cell cell) {
  while (cell.begin < cell.end && is_blank(*cell.begin))
    cell.begin++;
  while (cell.begin < cell.end && is_blank(cell.end[-1]))
    cell.end--;
  return cell;
}

/* Leaves `at` on the byte that ends the cell. */
static gnep_cell read_cell(gnep_records *records) {
  const char *at = skip_spaces(records->at, records->separator);
  gnep_cell cell = {at, at, GNEP_UNQUOTED};
  const char *open = at + (*at == '='); /* ="007" is how programs make Excel keep the zeros */
  if (*open == '"') {
    const char *close = closing_quote(open + 1),
               *after = close ? skip_spaces(close + 1, records->separator) : NULL;
    if (close && ends_cell(*after, records->separator)) {
      records->at = after;
      return trimmed((gnep_cell){open + 1, close, GNEP_QUOTED});
    }
    bool closed_on_line = close && !memchr(open, '\n', (size_t)(close - open));
    cell.quoting = closed_on_line ? GNEP_QUOTE_THEN_TEXT : GNEP_QUOTE_UNCLOSED;
  }
  while (!ends_cell(*cell.end, records->separator))
    cell.end++;
  records->at = cell.end;
  return trimmed(cell);
}

bool gnep_records_next(gnep_records *records) {
  for (records->width = 0; !records->width && *records->at; records->row++) {
    records->cells.count = 0;
    for (bool more = true; more; records->at += *records->at != '\0') {
      gnep_cell cell = read_cell(records);
      GNEP_PUSH(records->pool, records->cells, cell);
      if (!gnep_cell_is_empty(cell))
        records->width = records->cells.count;
      more = *records->at && *records->at != '\n';
    }
  }
  return records->width > 0;
}

/* The next character without its case; a run of blanks reads as one space, and the end as 0. */
static int next_plain(gnep_cell *cell) {
  if (cell->begin >= cell->end)
    return 0;
  if (!is_blank(*cell->begin))
    return utf8proc_tolower(utf8proc_toupper(gnep_next_character(&cell->begin)));
  *cell = trimmed(*cell);
  return ' ';
}

bool gnep_cell_resembles(gnep_cell cell, const char *heading) {
  gnep_cell other = trimmed((gnep_cell){heading, heading + strlen(heading), GNEP_UNQUOTED});
  for (int character; (character = next_plain(&cell)) == next_plain(&other);)
    if (!character)
      return true;
  return false;
}
