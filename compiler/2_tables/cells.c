/* What a cell means: a number, a word or a fault. A cell such as 1,234 is read only when the rest of the
 * table shows which way; docs/files.md has the rules. */
#include "compiler/2_tables/grid.h"

#include "compiler/2_tables/numeral.h"
#include "compiler/2_tables/records.h"
#include "runtime/base/text.h"

#include <math.h>
#include <string.h>

/* Up to here, a double holds every integer and a spreadsheet keeps every digit. */
static const double LARGEST_KEY = 1e15;

/* A cell under each decimal mark. One with neither a point nor a comma is read once. */
typedef struct {
  const char *text;
  bool quoted, valid[2];
  gnep_numeral as[2];
} reading;

static bool read_cell(const gnep_table *table, int row, int column, reading *cell) {
  gnep_entry entry = table->entries.at[(size_t)row * (size_t)table->columns.count + (size_t)column];
  cell->text = table->text + entry.offset;
  cell->quoted = entry.quoted;
  const char *end = cell->text + strlen(cell->text);
  cell->valid[GNEP_DECIMAL_POINT] = gnep_numeral_read(cell->text, end, GNEP_DECIMAL_POINT, cell->as);
  cell->valid[GNEP_DECIMAL_COMMA] = (!cell->valid[GNEP_DECIMAL_POINT] || cell->as->has_mark) &&
                                    gnep_numeral_read(cell->text, end, GNEP_DECIMAL_COMMA, cell->as + 1);
  return cell->valid[GNEP_DECIMAL_POINT] || cell->valid[GNEP_DECIMAL_COMMA];
}

static gnep_decimal_mark first_valid(const reading *cell) {
  return cell->valid[GNEP_DECIMAL_POINT] ? GNEP_DECIMAL_POINT : GNEP_DECIMAL_COMMA;
}

static bool is_among(const char *text, const char *const *words) {
  for (; *words; words++)
    if (*text == **words && !strcmp(text, *words))
      return true;
  return false;
}

/* What programs write for a value that they lack, and nobody would choose as a name. */
static bool is_void(const char *text) {
  static const char *const words[] = {"",        "NaN",   "nan",    "<NA>",  "#N/A",   "#DIV/0!",
                                      "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", NULL};
  return is_among(text, words);
}

/* The same, or else a name: NA is also North America. */
static bool may_be_void(const char *text) {
  static const char *const words[] = {"NA", "N/A", "n/a", "n.a.", "NULL", "null", "None",
                                      "-",  "–",   "—",   ".",    "..",   "?",    NULL};
  return is_among(text, words);
}

static const gnep_census *census_of(gnep_table *table, int column) {
  gnep_census *census = &table->columns.at[column].census;
  for (int row = 0; !census->counted && row < gnep_table_rows(table); row++) {
    reading cell;
    if (read_cell(table, row, column, &cell)) {
      gnep_decimal_mark mark = first_valid(&cell);
      census->numbers++;
      if (cell.as[mark].has_mark && !cell.valid[!mark] && !census->proof[mark])
        census->proof[mark] = row + 1;
      if (!census->currency)
        census->currency = cell.as[mark].currency;
    } else if (!is_void(cell.text) && !may_be_void(cell.text)) {
      census->words++;
      census->quoted_words += cell.quoted;
    }
  }
  census->counted = true;
  return census;
}

/* Whether the table's columns of numbers prove this mark and not the other. */
static bool table_proves(gnep_table *table, gnep_decimal_mark mark) {
  for (int column = 0; !table->all_counted && column < table->columns.count; column++) {
    const gnep_census *census = census_of(table, column);
    for (int each = 0; each < 2; each++)
      table->proven[each] |= !census->words && census->proof[each];
  }
  table->all_counted = true;
  return table->proven[mark] && !table->proven[!mark];
}

static _Noreturn void refuse(const gnep_table *table, int row, int column, const char *text,
                             const char *problem, const char *hint) {
  gnep_table_fail(table, row, column,
                  gnep_format(table->pool, "'%s' %s", gnep_table_excerpt(table, text), problem), hint);
}

static double number_of(const gnep_numeral *numeral) {
  double number = NAN;
  gnep_parse_number(numeral->plain, &number);
  return number;
}

/* For a cell that is valid both ways, and so has one point or one comma, three digits from its end. */
static gnep_decimal_mark settle_mark(gnep_table *table, int row, int column, const reading *cell) {
  const int *proof = census_of(table, column)->proof;
  if (!proof[GNEP_DECIMAL_POINT] != !proof[GNEP_DECIMAL_COMMA])
    return proof[GNEP_DECIMAL_POINT] ? GNEP_DECIMAL_POINT : GNEP_DECIMAL_COMMA;
  gnep_decimal_mark written = strchr(cell->text, '.') ? GNEP_DECIMAL_POINT : GNEP_DECIMAL_COMMA,
                    other = !written;
  if (table_proves(table, written))
    return written;
  bool customary = table->separator != (other == GNEP_DECIMAL_POINT ? ';' : ',');
  if (table_proves(table, other) && customary)
    return other;
  if (written == GNEP_DECIMAL_POINT && table->separator != ';' && !table_proves(table, other))
    return written;
  double fraction = number_of(&cell->as[written]), thousands = number_of(&cell->as[other]);
  refuse(table, row, column, cell->text,
         gnep_format(table->pool, "could mean %.15g or %.15g", fraction, thousands),
         "save the numbers without thousands separators or, if this is a fraction, with a fourth decimal");
}

static gnep_decimal_mark mark_for(gnep_table *table, int row, int column, const reading *cell) {
  bool both = cell->valid[GNEP_DECIMAL_POINT] && cell->valid[GNEP_DECIMAL_COMMA];
  return both ? settle_mark(table, row, column, cell) : first_valid(cell);
}

static void refuse_if_missing(gnep_table *table, int row, int column, const reading *cell, bool is_key) {
  if (!*cell->text)
    gnep_table_fail(table, row, column, is_key ? "a key is empty" : "a value is empty",
                    "fill in the cell, or remove the row");
  if (!is_void(cell->text) && !may_be_void(cell->text))
    return;
  const gnep_census *census = census_of(table, column);
  /* R quotes every word and leaves NA bare. */
  bool is_name = census->words && (cell->quoted || (is_key && census->quoted_words < census->words));
  if (is_void(cell->text) || !is_name)
    refuse(table, row, column, cell->text, is_key ? "marks a missing key" : "marks a missing value",
           "fill in the cell, or remove the row");
}

/* The share by which a printed table's total may differ from the sum of its rounded parts. */
static const double SUM_ROUNDING = 1e-3;

typedef enum { NO_FIGURE, UNRELATED, THE_MEAN, THE_SUM } last_cell;

/* What the column's last cell is to the numbers above it. */
static last_cell judge_last_cell(gnep_table *table, int column) {
  gnep_decimal_mark usual =
      census_of(table, column)->proof[GNEP_DECIMAL_COMMA] ? GNEP_DECIMAL_COMMA : GNEP_DECIMAL_POINT;
  double sum = 0, last = 0;
  for (int row = 0; row < gnep_table_rows(table); row++) {
    reading cell;
    if (!read_cell(table, row, column, &cell))
      return NO_FIGURE;
    sum += last;
    last = number_of(&cell.as[cell.valid[usual] ? usual : !usual]);
  }
  if (fabs(sum - last) < SUM_ROUNDING * fabs(last))
    return THE_SUM;
  return fabs(sum / (gnep_table_rows(table) - 1) - last) <= SUM_ROUNDING * fabs(last) ? THE_MEAN : UNRELATED;
}

static bool says_total(const char *text) {
  static const char *const words[] = {"total", "totals", "total:", "grand total", "sum",
                                      "summe", "gesamt", "totale", "totaal"};
  bool labelled = false;
  for (int i = 0; i < GNEP_LENGTH(words); i++)
    labelled |= gnep_cell_resembles((gnep_cell){text, text + strlen(text), GNEP_UNQUOTED}, words[i]);
  return labelled;
}

/* A row of totals would be read as one more firm. The word alone is no proof, since Total is also a firm; nor
 * is one column that adds up, if another has a number of its own. */
static void refuse_if_total(gnep_table *table, int row, int column, const char *text) {
  if (row < 2 || row < gnep_table_rows(table) - 1 || !says_total(text))
    return;
  int counts[THE_SUM + 1] = {0};
  for (int each = 0; each < table->columns.count; each++)
    counts[judge_last_cell(table, each)]++;
  if (counts[THE_SUM] && !counts[UNRELATED])
    refuse(table, row, column, text, "labels a row that adds up the others", "remove the row");
  if (!counts[THE_SUM])
    return;
  const char *message =
      gnep_format(table->pool, "'%s' is read as a key, although part of row %d of '%s' adds up the others",
                  text, gnep_table_row_number(table, row), table->name);
  gnep_note_add(table->notes, false, (gnep_span){0}, message, "if that is a row of totals, remove it");
}

/* Whether the first row's last number is the sum of some that stand directly before it. */
static bool row_ends_in_its_sum(gnep_table *table) {
  double sum = 0, last = NAN;
  for (int column = table->columns.count - 1; column >= 0; column--) {
    reading cell;
    double number = read_cell(table, 0, column, &cell) ? number_of(&cell.as[first_valid(&cell)]) : 0;
    if (isnan(last))
      last = number;
    else
      sum += number;
    if (fabs(sum - last) < SUM_ROUNDING * fabs(last))
      return true;
  }
  return false;
}

const char *gnep_table_heading_key(gnep_table *table, int column, double *integer) {
  const char *text = gnep_table_heading(table, column), *digits = text + (*text == '-');
  if (column == table->columns.count - 1 && gnep_table_rows(table) && says_total(text) &&
      row_ends_in_its_sum(table))
    gnep_table_fail(table, 0, column, "this column adds up the others", "remove the column");
  bool is_integer = !digits[strspn(digits, "0123456789")] && (*digits != '0' || !strcmp(text, "0"));
  return is_integer && gnep_parse_number(text, integer) && fabs(*integer) < LARGEST_KEY ? NULL : text;
}

bool gnep_table_has_words(gnep_table *table, int column) {
  const gnep_census *census = census_of(table, column);
  return census->words > census->numbers;
}

bool gnep_table_is_empty(const gnep_table *table, int row, int column) {
  return !table->text[table->entries.at[(size_t)row * table->columns.count + column].offset];
}

/* The integer that the cell spells under this mark, or NaN. */
static double integer_of(const reading *cell, gnep_decimal_mark mark) {
  double number = cell->valid[mark] && cell->as[mark].is_count ? number_of(&cell->as[mark]) : NAN;
  return fabs(number) < LARGEST_KEY && number == floor(number) ? number + 0.0 : NAN; /* -0 is the key 0 */
}

const char *gnep_table_key(gnep_table *table, int row, int column, double *integer) {
  reading cell;
  if (!read_cell(table, row, column, &cell)) {
    refuse_if_missing(table, row, column, &cell, true);
    refuse_if_total(table, row, column, cell.text);
    return cell.text;
  }
  double as[] = {integer_of(&cell, GNEP_DECIMAL_POINT), integer_of(&cell, GNEP_DECIMAL_COMMA)};
  double number = isnan(as[0]) && isnan(as[1]) ? NAN : as[mark_for(table, row, column, &cell)];
  if (isnan(number))
    return cell.text;
  *integer = number;
  return NULL;
}

static void check_agreement(gnep_table *table, int row, int column, const reading *cell,
                            gnep_decimal_mark mark) {
  const gnep_census *census = census_of(table, column);
  const gnep_numeral *numeral = &cell->as[mark];
  int rival = census->proof[!mark];
  if (numeral->has_mark && rival && rival <= row)
    refuse(table, row, column, cell->text,
           gnep_format(table->pool, "needs a decimal %s, but row %d needs a decimal %s",
                       mark ? "comma" : "point", gnep_table_row_number(table, rival - 1),
                       mark ? "point" : "comma"),
           "write the whole column one way");
  if (numeral->currency && numeral->currency != census->currency)
    refuse(table, row, column, cell->text, "is in another currency than the rows above", NULL);
}

const char *gnep_table_value(gnep_table *table, int row, int column, double *number) {
  bool of_words = gnep_table_has_words(table, column);
  reading cell;
  if (!read_cell(table, row, column, &cell)) {
    refuse_if_missing(table, row, column, &cell, false);
    if (!of_words)
      refuse(table, row, column, cell.text, "is not a number", NULL);
    return cell.text;
  }
  if (of_words)
    return gnep_table_key(table, row, column, number);
  gnep_decimal_mark mark = mark_for(table, row, column, &cell);
  check_agreement(table, row, column, &cell, mark);
  *number = number_of(&cell.as[mark]);
  if (isnan(*number))
    refuse(table, row, column, cell.text, "is too large a number", NULL);
  return NULL;
}
